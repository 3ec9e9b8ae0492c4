//! A lesson's controls, and the results of its experiment.

use super::address::{keep_in_address, values_in_address};
use crate::{
    state::{App, RunInputs, View, live},
    ui::{ButtonGroup, ErrorBox, FigureCard, Notes, Slider, picture, size_of},
};
use leptos::{html, prelude::*};
use std::sync::Arc;
use wardrop_jobs::RunLesson;
use wardrop_view::{
    charts::plot::Paint,
    edit::diagram::{Camera, Diagram, DiagramOptions, Traffic},
    lessons::{ControlRange, Fact, Lesson, LessonControl, LessonResult},
    map::Plane,
    present::number,
};

/// A network with more links than this is drawn without their labels.
const MOST_LABELLED: usize = 8;

#[component]
pub fn Experiment(lesson: Lesson) -> impl IntoView {
    let (app, script, values) = (App::get(), lesson.script(), RwSignal::new(values_in_address(lesson)));
    // Safari limits how often an address may change, so a slider is kept only once it is released.
    let keep = Callback::new(move |()| keep_in_address(lesson, &values.get_untracked()));
    let nothing = RunInputs::default();
    let (latest, busy) = live(move || (nothing.clone(), RunLesson(lesson, values.get())));
    let result = Signal::derive(move || latest.get()?.1.ok());
    let error = Memo::new(move |_| latest.get()?.1.err());
    let fact = |Fact { label, text, .. }: Fact| view! { <div role="group" aria-label=label.clone()><span>{label.clone()}</span><strong>{text}</strong></div> };
    let open = move |_| {
        if let Some(result) = result.get() {
            app.open_in_editor(script.title, result.inputs.clone(), format!("Opened {}", script.title));
            app.route.go(View::Editor);
        }
    };
    view! {
        <div class="experiment" aria-busy=move || busy.get().to_string()>
            <section class="card" aria-label="Try it">
                <h2>"Try it"</h2>
                <ol class="points">{script.steps.iter().map(|&step| view! { <li>{step}</li> }).collect_view()}</ol>
                <div class="dials">{script.controls.iter().enumerate().map(|(index, control)| control_view(control, index, values, keep)).collect_view()}</div>
                <div class="actions">
                    <button class="button" on:click=move |_| {
                        values.set(lesson.start());
                        keep.run(());
                    }>"Start again"</button>
                    <button class="button" title="Begins a new study. Undo in the editor brings yours back" on:click=open>
                        "Open in the editor"
                    </button>
                </div>
            </section>
            <section class="card" aria-label="What happens">
                <div class="readings">{move || result.get().map(|result| result.facts.iter().cloned().map(fact).collect_view())}</div>
                <Roads result />
                <Show when=move || result.get().is_some_and(|result| result.inputs.network.links.len() <= MOST_LABELLED)>
                    <p class="muted small">"Each road shows its drivers and its time. In a formula, x is its drivers."</p>
                </Show>
                <p class="says" role="status">{move || result.get().map_or("Solving…".to_owned(), |result| result.summary.clone())}</p>
                {move || error.get().map(|error| view! { <ErrorBox title="This could not be computed" error /> })}
                <Notes notes=Memo::new(move |_| result.get().map(|result| result.notes.clone()).unwrap_or_default()) />
            </section>
            <FigureCard draw=move || result.get().map(|result| result.chart.figure()) />
        </div>
    }
}

fn control_view(
    control: &'static LessonControl,
    index: usize,
    values: RwSignal<Vec<f64>>,
    keep: Callback<()>,
) -> AnyView {
    let (label, value) = (control.label, Memo::new(move |_| values.read()[index]));
    let (reading, input) = match control.range {
        ControlRange::Options(names) => {
            let choose = Callback::new(move |option: usize| {
                values.write()[index] = option as f64;
                keep.run(());
            });
            (
                None,
                view! { <ButtonGroup label names chosen=Signal::derive(move || value.get() as usize) choose /> }
                    .into_any(),
            )
        }
        ControlRange::Range([least, greatest], step, unit) => {
            let value_text =
                Signal::derive(move || format!("{}\u{a0}{unit}", number(value.get())).trim_end().to_owned());
            let slide = Callback::new(move |(value, is_released): (f64, bool)| {
                values.write()[index] = value;
                if is_released {
                    keep.run(());
                }
            });
            (
                Some(value_text),
                view! { <Slider label scale=Signal::stored([least, greatest, step]) value value_text slide /> }
                    .into_any(),
            )
        }
    };
    view! {
        <div class="dial" hidden=move || control.only_for.is_some_and(|option| values.read()[0] != option)>
            <p aria-hidden="true">{label}<strong>{reading}</strong></p>
            {input}
        </div>
    }
    .into_any()
}

#[component]
fn Roads(result: Signal<Option<Arc<LessonResult>>>) -> impl IntoView {
    let frame = NodeRef::<html::Div>::new();
    let size = size_of(frame);
    let draw = move || {
        let (result, size) = (result.get()?, size.get()?);
        let (network, LessonResult { flows, times, .. }) = (&result.inputs.network, &*result);
        let bare = network.links.len() > MOST_LABELLED;
        let trips = result.inputs.demand.iter().map(|table| table.demand.total()).sum();
        let full = if bare { flows.iter().copied().fold(0.0, f64::max) } else { trips };
        let camera = Camera::fitting(network, size);
        let options = DiagramOptions {
            traffic: Some(Traffic { flows, times, full, paint: Paint::User }),
            bare,
            ..DiagramOptions::default()
        };
        Some(Diagram { network, plane: &Plane::in_frame(network, camera.frame), camera }.drawing(&options))
    };
    let described = move || result.get().map_or("The network".to_owned(), |result| result.in_words());
    view! { <div class="diagram roads" role="img" aria-label=described node_ref=frame>{picture(draw)}</div> }
}
