//! The selected day's demand as a shaded matrix, a block at a time.

use crate::{
    state::App,
    ui::{Card, Pager, SaveButton, from_day, save_results},
};
use leptos::prelude::*;
use wardrop_core::{
    math::distinct,
    model::{Network, NodeId, OdFlow},
    study::DayResult,
};
use wardrop_view::present::{self, improve::Units, number, significant, vehicle_unit};

/// The most rows, and columns, on show at once.
const BLOCK: usize = 20;

#[component]
pub fn Matrix() -> impl IntoView {
    let app = App::get();
    let nodes = |end: fn(&OdFlow) -> NodeId| {
        from_day(move |_, day| distinct(day.demand.pairs().iter().filter(|pair| pair.volume > 0.0).map(end)))
    };
    let (origins, destinations) = (nodes(|pair| pair.origin), nodes(|pair| pair.destination));
    let rows = Pager::new("Origins", BLOCK, move || origins.read().len());
    let columns = Pager::new("Destinations", BLOCK, move || destinations.read().len());
    let table = move || {
        app.of_day(|network, day| {
            block(network, day, &origins.read()[rows.range()], &destinations.read()[columns.range()])
        })
    };
    let lead = from_day(|network, day| {
        let (total, unit) = (number(day.demand.total()), vehicle_unit(network));
        let is_fitted = day.adjustment.as_ref().is_some_and(|adjustment| !adjustment.is_stuck());
        let origin = if is_fitted { ", fitted to this day's flows" } else { "" };
        format!("From the place of each row to that of each column{origin}. In all, {total} {unit}.")
    });
    let save = move |()| _ = app.of_day(|network, day| save_results(app, &present::demand_table(network, &day.demand)));
    let actions = view! { <SaveButton format="CSV" what="Demand matrix" save /> }.into_any();
    view! {
        <Card title="Demand matrix" lead actions>
            <div>
                <div class="scroller" tabindex="0" role="group" aria-label="Demand matrix">{table}</div>
                {rows.controls()}
                {columns.controls()}
            </div>
        </Card>
    }
}

fn block(network: &Network, day: &DayResult, origins: &[NodeId], destinations: &[NodeId]) -> AnyView {
    let largest = day.demand.pairs().iter().map(|pair| pair.volume).fold(0.0, f64::max);
    let places = Units::of(network).places();
    let id = |node: NodeId| places[node].clone();
    let row = |&origin: &NodeId| {
        let cell = |&destination: &NodeId| {
            let volume = day.demand.volume(origin, destination);
            // The square root makes small demands visibly different from zero.
            let shade = format!("--share: {:.2}", (volume / largest).sqrt());
            let text = if volume > 0.0 { significant(volume, 2) } else { "0".to_owned() };
            view! { <td class="number" class:none=volume == 0.0 style=shade>{text}</td> }
        };
        view! { <tr><th scope="row">{id(origin)}</th>{destinations.iter().map(cell).collect_view()}</tr> }
    };
    let header = |&node: &NodeId| view! { <th scope="col" class="number">{id(node)}</th> };
    view! {
        <table class="matrix" aria-label="Demand matrix">
            <thead><tr><th scope="col">"From\u{a0}\\\u{a0}to"</th>{destinations.iter().map(header).collect_view()}</tr></thead>
            <tbody>{origins.iter().map(row).collect_view()}</tbody>
        </table>
    }
    .into_any()
}
