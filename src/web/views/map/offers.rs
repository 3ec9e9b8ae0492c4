//! What can be tried on the selected road: to widen, toll or close it.

use super::map_state::MapState;
use crate::state::{ImproveState, View};
use leptos::prelude::*;
use wardrop_core::analyze::{Amount, Change};

const WIDER_PERCENT: f64 = 20.0;
/// A first toll is worth this share of an average trip's time.
const TOLL_SHARE: f64 = 0.1;

/// Each button adds its change, for both directions of the road, to the current what-if scenario, and shows that.
#[component]
pub fn Offers(state: MapState) -> impl IntoView {
    let app = state.app;
    let button = move |(name, changes): (&'static str, Vec<Change>)| {
        let choose = move |_| {
            app.improve.offered.set(changes.clone());
            if app.improve.tool.get_untracked() != ImproveState::WHAT_IF {
                app.improve.tool.set(ImproveState::WHAT_IF);
            }
            app.route.go(View::Improve);
        };
        view! { <button class="button quiet" on:click=choose>{name}</button> }
    };
    move || {
        let day = state.day.get()?;
        let links = &day.run_inputs.inputs.network.links;
        let link = links.get(app.selection.link.get()?.index())?;
        let back = links.iter().find(|other| (other.from, other.to) == (link.to, link.from) && other.id != link.id);
        let both = |change: &dyn Fn(String) -> Change| {
            [link].into_iter().chain(back).map(|own| change(own.id.clone())).collect()
        };
        let can_widen = link.depends_on_capacity()
            || link.vdf.polynomial().is_some_and(|terms| terms.iter().skip(1).any(|&term| term > 0.0));
        let time =
            format!("{:.0e}", TOLL_SHARE * day.result.user.total_time / day.result.demand.total()).parse().ok()?;
        let changes = [
            ("Widen it", both(&|link| Change::Capacity { link, amount: Amount::Percent(WIDER_PERCENT) })),
            ("Toll it", both(&|link| Change::Toll { link, time })),
            ("Close the road", both(&|link| Change::Close { link })),
        ];
        Some(
            view! { <div class="row" role="group" aria-label="Try on this road">{changes.into_iter().skip(usize::from(!can_widen)).map(button).collect_view()}</div> },
        )
    }
}
