//! The frame around the views.

mod masthead;
mod run_state;

use crate::{state::App, ui::files_dropped};
use leptos::{ev, html, prelude::*};
use masthead::Masthead;
use run_state::RunFault;
use web_sys::DragEvent;

/// The whole page.
#[component]
pub fn Shell() -> impl IntoView {
    let app = App::provide();
    let main = NodeRef::<html::Main>::new();
    let focus_main = move || _ = main.get_untracked().map(|main| main.focus());
    Effect::new(move |shown_before: Option<()>| {
        document().set_title(&format!("{} · Wardrop", app.route.view().title()));
        if shown_before.is_some() {
            // A link that led here may be gone, and keyboard and screen reader would lose their place.
            focus_main();
            window().scroll_to_with_x_and_y(0.0, 0.0);
        }
    });
    let dropping = take_drops(app);
    view! {
        <div class="shell" class:dropping=dropping>
            <button class="button skip" on:click=move |_| focus_main()>"Skip to content"</button>
            <Masthead />
            <main class="centred stack" class:stale=move || app.route.view().shows_results() && app.is_stale()
                tabindex="-1" node_ref=main>
                <RunFault />
                {move || {
                    let view = app.route.view();
                    untrack(|| view.render())
                }}
            </main>
            <footer class="colophon">
                <p class="centred">
                    "Wardrop " {env!("CARGO_PKG_VERSION")} " computes in this browser; your data stay on this machine. \
                     The method follows Zhang, Pourazarm, Cassandras and Paschalidis, "
                    <cite>"The Price of Anarchy in Transportation Networks"</cite> "."
                </p>
            </footer>
        </div>
    }
}

/// Takes files dropped anywhere, which the browser would otherwise open in place of the page.
/// The signal is true while some are held over the window.
fn take_drops(app: App) -> RwSignal<bool> {
    let dropping = RwSignal::new(false);
    let has_files =
        |event: &DragEvent| event.data_transfer().is_some_and(|data| data.types().includes(&"Files".into(), 0));
    window_event_listener(ev::dragover, move |event| {
        if has_files(&event) {
            event.prevent_default();
            dropping.set(true);
        }
    });
    window_event_listener(ev::dragleave, move |_| dropping.set(false));
    window_event_listener(ev::drop, move |event| {
        dropping.set(false);
        if has_files(&event) {
            event.prevent_default();
            let Some(files) = event.data_transfer().as_ref().map(files_dropped) else { return };
            leptos::task::spawn_local(async move { app.add_files(files.await) });
        }
    });
    dropping
}
