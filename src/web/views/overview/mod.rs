//! The Overview: a study's answer, its key figures, and the charts behind them.

mod key_figures;
mod recipe;
mod report;

use crate::{
    state::{App, Source},
    ui::{Card, DayFigure, DayPicker, FigureCard, Notes, Pick, StudyFigure, TableCard, VerdictCard},
    views::{View, map::MapCard},
};
use key_figures::KeyFigures;
use leptos::prelude::*;
use recipe::RecipeChoice;
use report::ReportButton;
use wardrop_core::{
    model::{Level, Network, counted},
    study::{Study, Verdict},
};
use wardrop_view::{
    charts::{self, Figure},
    present,
};

#[component]
pub fn Overview() -> impl IntoView {
    let app = App::get();
    let headline = Memo::new(move |_| app.of_study(present::headline));
    let warnings = Memo::new(move |_| app.of_study(present::study_cautions).unwrap_or_default());
    let choices = Memo::new(move |_| {
        let notes = app.of_study(present::study_notes).into_iter().flatten();
        Vec::from_iter(notes.filter(|note| !warnings.read().contains(note)))
    });
    let suspects = Memo::new(move |_| {
        let table = app
            .of_study(|inputs, study| present::suspects_table(&inputs.network, &Verdict::of(inputs, study).suspects));
        table.unwrap_or_default()
    });
    let days = Memo::new(move |_| {
        app.of_study(|inputs, study| present::days_table(&inputs.network, &study.days)).unwrap_or_default()
    });
    let classes = Memo::new(move |_| {
        let table =
            app.of_study(|inputs, study| present::class_table(&inputs.network, &present::mean_by_class(&study.days)));
        table.unwrap_or_default()
    });
    let beside_curve = move || {
        let model_alone = app.of_study(|_, study| has_observed_days(study).then(|| charts::daily_poa_model(study)))?;
        model_alone.or_else(|| app.of_day(charts::link_flows))
    };
    let days_lead = move || {
        let unit = app.of_study(|inputs, _| inputs.network.total_time_label()).unwrap_or_default();
        format!("Total times are in {unit}. Select a day to see it in every view.")
    };
    view! {
        <div class="columns">
            <div class="answer">
                <h1>{move || headline.get().map(|headline| headline.answer)}</h1>
                <p>{move || headline.get().map(|headline| headline.detail)}</p>
                <Notes notes=warnings />
                <FileWarnings />
                <RecipeChoice />
                <ReportButton />
            </div>
            <StudyFigure draw=lead_figure />
        </div>
        <VerdictCard title="Verdict" results=app.runner.results />
        <KeyFigures />
        <MapCard />
        <div class="spread section">
            <h2>"Behind the answer"</h2>
            <DayPicker />
        </div>
        <div class="columns">
            <StudyFigure draw=charts::study_curve />
            <FigureCard draw=beside_curve />
        </div>
        <div class="columns">
            <DayFigure draw=charts::zone_costs />
            <DayFigure draw=charts::zone_savings />
        </div>
        <Show when=move || !classes.read().rows.is_empty()>
            <TableCard title="Vehicle classes" lead="Who gains and who loses under optimal routing, on an average day." table=classes />
        </Show>
        <TableCard title="Days" lead=Signal::derive(days_lead) table=days pick=Pick::Day />
        <Show when=move || !suspects.read().rows.is_empty()>
            <TableCard title="Suspect links and days" table=suspects pick=Pick::Link
                lead="They are still in the fit, a doubted count with little weight. Check them at the source, and blank any counts that are wrong." />
        </Show>
        <Show when=move || !choices.read().is_empty()>
            <Card title="How this was computed">
                <ul class="points">{move || choices.get().into_iter().map(|note| view! { <li>{note.text}</li> }).collect_view()}</ul>
            </Card>
        </Show>
    }
}

/// Links to the reader's warnings about the files behind these results.
#[component]
fn FileWarnings() -> impl IntoView {
    let app = App::get();
    move || {
        let count = app.data.report.read().notes().iter().filter(|note| note.level == Level::Warning).count();
        let is_theirs = matches!(app.data.source(), Some(Source::Files(_))) && !app.data.is_behind() && !app.is_stale();
        let link = view! { <a href=View::Data.href()>{counted(count, "warning")}</a> };
        (count > 0 && is_theirs)
            .then(|| view! { <div class="note warning">"The files were read with " {link} "."</div> })
    }
}

fn lead_figure(network: &Network, study: &Study) -> Figure {
    if study.plan.day_count() > 1 { charts::daily_poa(study) } else { charts::total_time(network, study) }
}

fn has_observed_days(study: &Study) -> bool {
    study.plan.day_count() > 1 && study.days.iter().any(|day| day.observed.is_some())
}
