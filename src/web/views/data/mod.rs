//! What each file was taken for, what is wrong with it, and what is ready to run.

mod files;
mod summary;

use crate::{
    state::App,
    ui::{Card, DropZone, FaultBox, FilePicker, Heading, Notes, Working},
};
use files::Files;
use leptos::prelude::*;
use summary::Summary;
use wardrop::formats::Severity;

#[component]
pub fn DataView() -> impl IntoView {
    let data = App::get().data;
    let has_files = move || !data.files.read().is_empty();
    view! {
        <Heading title="Data" lead="What each file was taken for. Files are recognised by what is in them, not by their names." />
        <Show when=move || data.is_loading()>
            <div class="card">
                <Working label="Reading the files" share=Signal::derive(move || data.progress.get().unwrap_or(1.0))
                    cancel=move |()| data.go_back() />
            </div>
        </Show>
        <Faults />
        <Summary />
        <Show when=has_files>
            <Files />
            <Notes notes=Signal::derive(move || data.report.read().notes()) />
        </Show>
        {move || view! { <DropZone title=if has_files() { "Drop more files here" } else { "Drop your files here" } /> }}
        <Show when=has_files>
            <Card title="Landmarks"
                lead="A landmark is a smaller network within this one, on which demand and curve are easier to estimate. \
                      Choose its links, its flows, and a table with the columns landmark_node and node that places \
                      its nodes in this network. Without that table it lends only its curve.">
                <div>
                    <FilePicker label="Add a landmark" multiple=true picked=move |files| data.change(|set| set.add_landmark(files)) />
                </div>
            </Card>
        </Show>
    }
}

/// The fault that keeps the files from being used, and any others that would.
#[component]
fn Faults() -> impl IntoView {
    let data = App::get().data;
    move || {
        let fault = data.fault.get()?;
        let findings = data.report.get().findings.into_iter();
        let others = findings.filter(|finding| finding.severity == Severity::Fault && finding.to_fault() != fault);
        let others = others.map(|finding| view! { <p class="fault">{finding.to_string()}</p> }).collect_view();
        Some(view! {
            <FaultBox title="These data cannot be used yet" fault>
                <Show when=move || data.is_behind()>
                    <button class="button" on:click=move |_| data.go_back()>"Undo the change"</button>
                    <span>"The data loaded before are still in use."</span>
                </Show>
            </FaultBox>
            {others}
        })
    }
}
