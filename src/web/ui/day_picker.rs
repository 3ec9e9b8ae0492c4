//! Chooses the day that every view shows.

use crate::state::App;
use leptos::prelude::*;
use wardrop::{model::Day, present::day_label};

/// A list of the solved days with steps either way; nothing if the study has one day.
#[component]
pub fn DayPicker() -> impl IntoView {
    let App { runner, selection, .. } = App::get();
    let days: Memo<Vec<Option<Day>>> = Memo::new(move |_| {
        runner.results.with(|results| results.iter().flat_map(|r| &r.study.days).map(|day| day.day).collect())
    });
    let neighbour = move |step: isize| {
        let days = days.read();
        let at = days.iter().position(|&day| day == selection.date())?;
        days.get(at.checked_add_signed(step)?).copied()
    };
    let stepper = move |step, name: &'static str, sign: &'static str| {
        let go = move |_| neighbour(step).into_iter().for_each(|day| selection.select_day(day));
        view! { <button class="button" aria-label=name disabled=move || neighbour(step).is_none() on:click=go>{sign}</button> }
    };
    view! {
        <Show when=move || { days.read().len() > 1 }>
            <div class="day-picker">
                {stepper(-1, "Previous day", "‹")}
                <select aria-label="Day" on:change:target=move |event| selection.select_day(event.target().value().parse().ok())>
                    <For each=move || days.get() key=|&day| day let:day>
                        <option value=day.map(|day| day.to_string()) prop:selected=move || selection.date() == day>
                            {day_label(day)}
                        </option>
                    </For>
                </select>
                {stepper(1, "Next day", "›")}
            </div>
        </Show>
    }
}
