//! Flows drawn on the network, where its nodes have positions.

use crate::{
    state::{Answer, OnDemand},
    ui::Card,
};
use leptos::prelude::*;
use wardrop::{analyze::Insight, charts::flow_sketch};

/// The routes of a pair, or of a link's users, as the latest answer of `job` has them.
#[component]
pub fn Sketch(job: OnDemand<Insight>) -> impl IntoView {
    let drawn = Memo::new(move |last: Option<&Option<_>>| match &*job.answer.read() {
        Answer::Done(basis, insight) => flow_sketch(&basis.inputs.network, insight),
        Answer::Working => last.cloned().flatten(),
        _ => None,
    });
    let panel = |(title, svg): (&'static str, String)| {
        view! {
            <Card title lead="From the ring to the dot. A wider line carries more of the trips; route flows are not unique.">
                <div class="flow-sketch" inner_html=svg></div>
            </Card>
        }
    };
    move || {
        drawn.get().map(|panels| view! { <div class="columns">{panels.into_iter().map(panel).collect_view()}</div> })
    }
}
