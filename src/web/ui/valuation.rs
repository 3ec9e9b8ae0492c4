//! The controls that turn time into hours and money.

use super::Entry;
use crate::state::App;
use leptos::prelude::*;
use wardrop_core::model::TimeUnit;

/// The hours of a year that has a leap day.
const LONGEST_YEAR: f64 = 8784.0;

fn positive(label: &'static str, help: &'static str, value: RwSignal<f64>, most: f64) -> impl IntoView {
    let enter = move |text: String| match text.trim().parse::<f64>() {
        Ok(number) if number > most => Err(format!("Give a number up to {most}.")),
        Ok(number) if number > 0.0 => {
            value.set(number);
            Ok(())
        }
        _ => Err("Give a number above zero.".to_owned()),
    };
    view! { <Entry label help text=Signal::derive(move || value.get().to_string()) enter /> }
}

#[component]
pub fn ValueOfTime() -> impl IntoView {
    positive("Value of time", "Money per vehicle-hour, in any currency.", App::get().improve.value_of_time, 1e12)
}

#[component]
pub fn HoursAYear() -> impl IntoView {
    let help = "How many hours are like the modelled one. Two on each working day make 500.";
    positive("Hours a year", help, App::get().improve.hours_a_year, LONGEST_YEAR)
}

/// Lets the user state the unit of time. It is hidden if the network states one.
#[component]
pub fn TimeUnitChoice() -> impl IntoView {
    let app = App::get();
    let stated = app.improve.time_unit;
    let option = move |unit: Option<TimeUnit>| view! { <option prop:selected=move || stated.get() == unit>{unit.map_or("unknown", TimeUnit::name)}</option> };
    let text = move || match stated.get() {
        Some(_) => "The files do not state a unit of time, so yours is used.",
        None => "The files do not state a unit of time. Choose one to get hours and money.",
    };
    view! {
        <Show when=move || app.of_day(|network, _| network.time_unit.is_none()) == Some(true)>
            <div class="note spread unit" class:warning=move || stated.get().is_none()>
                <p>{text}</p>
                <select aria-label="Unit of time"
                    on:change:target=move |event| stated.set(TimeUnit::ALL.into_iter().find(|unit| unit.name() == event.target().value()))>
                    {[None].into_iter().chain(TimeUnit::ALL.map(Some)).map(option).collect_view()}
                </select>
            </div>
        </Show>
    }
}
