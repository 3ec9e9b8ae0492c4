//! Shows the progress of the draws that go on after a study's point estimates are shown.

use super::awaited::TimeLeft;
use crate::state::Runner;
use leptos::prelude::*;

/// It is shown only while the intervals are being refined.
#[component]
pub fn Refining(runner: Runner) -> impl IntoView {
    let text = move || {
        let (done, all) = runner.results.with(|results| results.as_ref()?.study.draws_done())?;
        Some(format!("Refining the intervals in the background: {done} of {all} draws. Figures may still move."))
    };
    let share = Signal::derive(move || runner.share_done(true));
    view! {
        <Show when=move || runner.is_refining()>
            <p class="refining">
                <span>{text}</span>
                <progress aria-label="Refining the intervals" max="1" value=share></progress>
                <TimeLeft share />
                <button class="button quiet" on:click:target=move |event| {
                    super::awaited::keep_focus_near(&event.target());
                    runner.cancel();
                }>"Stop refining"</button>
            </p>
        </Show>
    }
}
