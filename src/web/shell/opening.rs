//! How the opening and the keeping of a study stand.

use crate::{
    sharing::{Keeping, Sharing},
    state::App,
    ui::{FaultBox, Working},
};
use leptos::prelude::*;

/// The strips below the tabs.
#[component]
pub fn Opening() -> impl IntoView {
    let Sharing { opener, keeper, .. } = Sharing::get();
    let progress = move || opener.progress.get().unwrap_or_default();
    let unkept = move || match keeper.state.get() {
        Keeping::Failed(reason) => Some(view! {
            <div class="run-state caution" role="status">
                <p class="centred">
                    "This browser could not keep your work (" {reason} "), so a reload would lose it. Save it with Share."
                </p>
            </div>
        }),
        _ => None,
    };
    view! {
        <Show when=move || opener.progress.read().is_some()>
            <div class="run-state">
                <div class="centred">
                    <Working label=Signal::derive(move || progress().0) share=Signal::derive(move || progress().1)
                        cancel=move |()| opener.cancel() />
                </div>
            </div>
        </Show>
        {unkept}
    }
}

#[component]
pub fn OpeningFault() -> impl IntoView {
    let (opener, data) = (Sharing::get().opener, App::get().data);
    move || {
        let fault = opener.fault.get()?;
        window().scroll_to_with_x_and_y(0.0, 0.0);
        Some(view! {
            <FaultBox title="The study could not be opened" fault>
                <button class="button" on:click=move |_| opener.fault.set(None)>"Dismiss"</button>
                <Show when=move || data.inputs().is_some()><span>"Your own work is as it was."</span></Show>
            </FaultBox>
        })
    }
}

/// Whether a reload is safe.
#[component]
pub fn KeepingState() -> impl IntoView {
    let state = Sharing::get().keeper.state;
    let text = move || match state.get() {
        Keeping::Storing => "Saving…",
        Keeping::Kept => "Kept in this browser",
        Keeping::Nothing | Keeping::Failed(_) => "",
    };
    view! { <span class="keeping">{text}</span> }
}
