//! Presents the analyses of the Improve view, such as tolls and link priorities, as sentences and tables.
//!
//! Totals are in vehicle-hours and single trips in minutes, and the name of a converted column ends in its unit. If the
//! network's unit of time is unknown, nothing is converted, and a note says so.

mod changes;
mod links;
mod residents;
mod routes;
mod routing;
mod scenarios;
mod summary;
mod units;
mod valuation;

pub use changes::change_labels;
pub use residents::range_sentence;
pub(crate) use routes::route_label;
pub use routes::{SkimKind, skim_matrix};
pub use summary::{InsightSummary, Listing};
pub use units::Units;
pub use valuation::{VALUE_OF_TIME, Valuation};

use super::{class_sentence, convergence_notes, savings_verdict};
use wardrop_core::{
    analyze::{ClassChange, Cooperation, FewTolls, Insight, Tolls},
    assign::Convergence,
    math::Status,
    model::{Inputs, Note, VehicleClass},
    study::{DayResult, Study},
};

/// Turns an insight into sentences and tables.
pub fn summarize(units: Units, insight: &Insight) -> InsightSummary {
    let mut summary = match insight {
        Insight::Priorities(found) => links::priorities(units, found),
        Insight::Steadiness(found) => links::rank_stability(units, found),
        Insight::BraessLinks(found) => links::braess(units, found),
        Insight::Cooperation(found) => routing::cooperation(units, found),
        Insight::CooperationCurve(found) => routing::cooperation_curve(units, found),
        Insight::FullTolls(found) => routing::full_tolls(units, found),
        Insight::FewTolls(found) => routing::few_tolls(units, found),
        Insight::RouteAdvice(found) => routes::advice(units, found),
        Insight::MarginalCosts(found) => routes::marginal_costs(units, found),
        Insight::Skims(found) => routes::skims(units, found),
        Insight::SelectLink(found) => routes::select_link(units, found),
        Insight::WhatIf(found) => scenarios::what_if(units, found),
        Insight::Responses(found) => residents::responses(units, found),
        Insight::Scenarios(found) => scenarios::side_by_side(units, found),
        Insight::DemandSweep(scenario, found) => scenarios::sweep(units, scenario, found),
    };
    // A cost that is not convex affects every answer alike, so [`caveats`] reports it once and it is left out here.
    let reached = insight.convergence().map(|reached| Convergence { convex: true, settled: false, ..reached });
    summary.notes.splice(..0, reached.into_iter().flat_map(|own| convergence_notes(units.network, own)));
    let by_class = match insight {
        Insight::WhatIf(found) if !found.scenario.changes.is_empty() => &found.classes[..],
        Insight::Cooperation(Cooperation { classes, .. })
        | Insight::FullTolls(Tolls { classes, .. })
        | Insight::FewTolls(FewTolls { best: Tolls { classes, .. }, .. }) => &classes[..],
        _ => &[],
    };
    // A listing of classes is named after the first listing, so that those of several measures can be saved together.
    if let Some(first) = summary.listings.first().map(|listing| listing.table.name.clone()) {
        summary
            .detail
            .extend(class_sentence(units.network, by_class, units.savings).map(|sentence| format!(" {sentence}")));
        let measure = first.trim_end_matches("_flows").trim_end_matches("_streets");
        summary.listings.insert(0, classes_listing(units, &format!("{measure}_classes"), by_class));
    }
    summary.notes.extend(match insight {
        Insight::Priorities(found) if !found.derivatives_status.is_converged() => Some(Note::warning(
            "The linear solve behind the savings per unit did not converge, so they are approximate. \
             Rely on the savings that were confirmed by solving again.",
        )),
        Insight::FewTolls(found) if found.search_status == Status::OutOfIterations => Some(Note::info(
            "The search was still improving these tolls when it ended. A what-if scenario can try values near them.",
        )),
        _ => None,
    });
    summary.listings.retain(|listing| !listing.table.rows.is_empty());
    for Listing { table, .. } in &mut summary.listings {
        *table = super::column_units::with_units(std::mem::take(table), units.network);
    }
    summary
}

fn classes_listing(units: Units, name: &str, changes: &[ClassChange]) -> Listing {
    let tolled = changes.iter().any(|change| change.tolls > 0.0);
    let row = |(class, change): (&VehicleClass, &ClassChange)| {
        let mut row = vec![class.name.as_str().into(), change.trips.into()];
        row.extend([change.before, change.after].map(|time| units.total(time).into()));
        row.extend([units.saved(change.saved()).into(), tolled.then(|| units.total(change.tolls)).into()]);
        row
    };
    let [before, after, saved, tolls] = ["before", "after", "saved", "tolls_paid"].map(|name| units.total_column(name));
    let lead = "Each class's total time. A toll is charged for each car equivalent, and is given as the time that it is worth.";
    let rows = units.network.classes.iter().zip(changes).map(row);
    Listing::new("Winners and losers by class", lead, name, &["class", "trips", &before, &after, &saved, &tolls], rows)
}

/// Returns the caveats that apply to every saving on a day: the verdict, and whether the optimum may be local.
pub fn caveats(inputs: &Inputs, study: &Study, day: &DayResult) -> Vec<Note> {
    let mut notes = Vec::from_iter(savings_verdict(inputs, study));
    notes.extend(convergence_notes(&inputs.network, Convergence { status: Status::Converged, ..day.convergence }));
    notes
}
