//! The inputs in use, and the few settings that choose what to study.

use crate::{
    state::{App, Form},
    ui::{Card, SettingField},
    views::View,
};
use leptos::prelude::*;
use std::collections::BTreeSet;
use wardrop::{
    model::{Inputs, listed},
    present::number,
};

#[component]
pub fn Summary() -> impl IntoView {
    let app = App::get();
    let fact = |(name, value)| view! { <div><dt>{name}</dt><dd>{value}</dd></div> };
    let facts = move || app.data.inputs().map(|inputs| facts(&inputs).into_iter().map(fact).collect_view());
    let fields = || ["recipe", "period", "from", "to"].into_iter().filter_map(Form::field);
    view! {
        <Show when=move || app.data.inputs().is_some()>
            <Card title="In use" lead=Signal::derive(move || app.data.name())>
                <dl class="facts">{facts}</dl>
                <Show when=move || app.data.inputs().is_some_and(|inputs| !inputs.observations.records.is_empty())>
                    <div class="fields">{fields().map(|field| view! { <SettingField field /> }).collect_view()}</div>
                </Show>
                <div class="row">
                    <button class="button primary" disabled=move || app.data.is_loading() on:click=move |_| app.run()>"Run the study"</button>
                    <a class="button" href=View::Settings.href()>"All settings"</a>
                </div>
            </Card>
        </Show>
    }
}

fn facts(Inputs { network, demand, observations, landmarks }: &Inputs) -> Vec<(&'static str, String)> {
    let count = |count: usize| if count == 0 { "none".to_owned() } else { number(count as f64) };
    let days: BTreeSet<_> = observations.records.iter().map(|record| record.day).collect();
    let periods: BTreeSet<_> = observations.records.iter().filter_map(|record| record.period).collect();
    let mut facts = vec![
        ("Nodes", count(network.nodes.len())),
        ("Links", count(network.links.len())),
        ("Zones", count(network.zones.len())),
        ("Demand tables", count(demand.len())),
        ("Observed days", count(days.len())),
    ];
    facts.extend(
        days.first()
            .zip(days.last())
            .filter(|_| days.len() > 1)
            .map(|(first, last)| ("Span", format!("{first} to {last}"))),
    );
    facts.extend((!periods.is_empty()).then(|| ("Periods", listed(periods))));
    facts.extend((!landmarks.is_empty()).then(|| ("Landmarks", count(landmarks.len()))));
    facts
}
