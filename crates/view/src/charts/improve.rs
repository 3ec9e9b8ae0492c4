//! Figures for the Improve view, which show what tolls, cooperation or changes to the network would save.

use super::{
    Figure, Subject,
    captions::only,
    largest,
    plot::{Axis, DataPoint, Layer, Marker, Paint, Plot, Scale, Shape, Style},
    sets::drawn,
};
use crate::present::{
    Policy, flow_unit,
    improve::{Units, route_label},
    link_label, vehicle_unit, with_caution, zone_label,
};
use wardrop_core::{
    analyze::{
        Comparison, Cooperation, DemandLevel, Insight, LinkUsers, RankStability, Ranking, RouteAdvice, Tolls, Upgrade,
    },
    model::{LinkId, Network},
};

/// A ranking shows at most this many links or pairs.
const MOST_ROWS: usize = 10;
/// The figure of winners and losers shows at most this many zones.
const MOST_ZONES: usize = 20;

/// The figures of an insight. Those with nothing to draw are left out.
pub fn insight_figures(units: Units, insight: &Insight) -> Vec<Figure> {
    drawn(match insight {
        Insight::Priorities(found) => {
            let saves = |ranking: &&Ranking| ranking.links.iter().any(|gain| gain.saving != 0.0);
            found.rankings.iter().filter(saves).map(|ranking| priorities(units, ranking)).collect()
        }
        Insight::Steadiness(found) => found.iter().map(|steady| rank_stability(units.network, steady)).collect(),
        Insight::CooperationCurve(curve) => vec![cooperation(curve), detours(units, curve)],
        Insight::RouteAdvice(found) => vec![routes(units.network, found)],
        Insight::FullTolls(found) => vec![tolls(units, found, "highest_full_tolls", "The highest full tolls")],
        Insight::FewTolls(found) => vec![tolls(units, &found.best, "highest_few_tolls", "Where the few tolls go")],
        Insight::WhatIf(found) if found.scenario.changes.is_empty() => Vec::new(),
        Insight::WhatIf(found) => vec![winners_and_losers(units, found), flow_changes(units.network, found)],
        Insight::DemandSweep(_, levels) => vec![sweep(levels)],
        Insight::SelectLink(found) => vec![link_users(units, found)],
        Insight::BraessLinks(_)
        | Insight::Cooperation(_)
        | Insight::MarginalCosts(_)
        | Insight::Scenarios(_)
        | Insight::Responses(_)
        | Insight::Skims(_) => Vec::new(),
    })
}

/// An axis has little room, so a heading becomes its letter.
fn short_label(network: &Network, link: LinkId) -> String {
    let short =
        [(" northbound", " N"), (" southbound", " S"), (" eastbound", " E"), (" westbound", " W"), ("(link ", "(")];
    short.iter().fold(link_label(network, link), |name, (long, short)| name.replace(long, short))
}

fn link_axis(network: &Network, links: impl Iterator<Item = LinkId>) -> Axis {
    Axis::categories("Link", links.map(|link| short_label(network, link).trim_start_matches("Link ").to_owned()))
}

/// A row for each link, in the order given.
fn by_link(values: impl Iterator<Item = (LinkId, f64)>) -> impl Iterator<Item = DataPoint> {
    values.zip(0..).map(|((link, value), row)| DataPoint::new(f64::from(row), value).of(Subject::Link(link)))
}

/// A row for each value, in the order given.
fn by_row(values: impl Iterator<Item = f64>) -> impl Iterator<Item = DataPoint> {
    values.zip(0..).map(|(value, row)| DataPoint::new(f64::from(row), value))
}

fn priorities(units: Units, &Ranking { upgrade, ref links }: &Ranking) -> Figure {
    let (name, title) = match upgrade {
        Upgrade::Capacity => ("best_links_capacity", "Where capacity saves most"),
        Upgrade::FreeFlowTime => ("best_links_free_flow_time", "Where a faster road saves most"),
    };
    let (top, has_draws) = (|| links.iter().take(MOST_ROWS), links.iter().any(|gain| gain.drawn.is_some()));
    let layer = |name: &str, shape, style, value: fn(&wardrop_core::analyze::LinkGain) -> f64| {
        Layer::new(name, shape, style, by_link(top().map(|gain| (gain.link, units.total(value(gain))))))
    };
    let layers = [
        layer(if has_draws { "Mean of the draws" } else { "Total time" }, Shape::Bars, Style::series(0), |gain| {
            gain.drawn.map_or(gain.expected(), |drawn| drawn.mean)
        }),
        layer("Solved again", Shape::Points, Style::of(Paint::Text).marked(Marker::Diamond), |gain| {
            gain.confirmed.map_or(f64::NAN, |solved| solved.saved)
        }),
        layer("The paper's V", Shape::Bars, Style::series(1), |gain| gain.step * gain.paper_gain),
    ];
    let axis = Axis::from_zero("Saving", units.total_unit());
    let caption = format!(
        "The fall in total time from a change of {}, once drivers have rerouted: by the derivative{}, and by solving {}. \
         The paper ranks by V, the objective that the equilibrium minimises.{}",
        crate::present::percent(wardrop_core::analyze::CONFIRMING_STEP),
        if has_draws { " as a mean over the draws" } else { "" },
        if has_draws { "the best fit again" } else { "again" },
        only(top().len(), links.len(), "links that save most"),
    );
    // The map marks the best links by these ranks.
    let names = top().zip(1..).map(|(gain, rank)| format!("{rank}. {}", short_label(units.network, gain.link)));
    let plot = Plot::new(Axis::categories("Link", names), axis, layers).in_rows();
    Figure::new(name, title, with_caution(&caption, units.savings), plot)
}

fn rank_stability(network: &Network, found: &RankStability) -> Figure {
    let (name, title) = match found.upgrade {
        Upgrade::Capacity => ("ranks_capacity", "Daily ranks for capacity"),
        Upgrade::FreeFlowTime => ("ranks_free_flow_time", "Daily ranks for a faster road"),
    };
    let looks = [
        ("Best day", Style::series(0).marked(Marker::Triangle)),
        ("Median", Style::of(Paint::Text)),
        ("Worst day", Style::series(1).marked(Marker::Wedge)),
    ];
    let layers = looks.into_iter().enumerate().map(|(which, (name, style))| {
        Layer::new(name, Shape::Points, style, by_link(found.links.iter().map(|link| (link.link, link.ranks[which]))))
    });
    let links = link_axis(network, found.links.iter().map(|link| link.link));
    let plot = Plot::new(links, Axis::new("Rank", "1 saves most", Scale::Log2).covering([1.0, 2.0]), layers).in_rows();
    let caption =
        "The links with the largest mean saving. One whose marks lie close together is a safe choice on any day.";
    Figure::new(name, title, caption, plot)
}

fn share_axis() -> Axis {
    Axis::new("Cooperating vehicles", "%", Scale::Percent).covering([0.0, 1.0])
}

fn poa_plot(along: Axis, points: impl Iterator<Item = DataPoint>) -> Plot {
    let line = Layer::new("Price of anarchy", Shape::LineAndPoints, Style::policy(Policy::User), points);
    let axis = Axis::new("Price of anarchy", "× the optimum's total time", Scale::Ratio).covering([1.0, 1.001]);
    Plot::new(along, axis, [Layer::level(1.0), line])
}

fn cooperation(curve: &[Cooperation]) -> Figure {
    let plot = poa_plot(share_axis(), curve.iter().map(|at| DataPoint::new(at.share, at.totals.poa(&at.system))));
    let caption = "Cooperators take the routes that add least to everyone's time, and the others their own fastest.";
    Figure::new("cooperation_poa", "Price of anarchy as more vehicles cooperate", caption, plot)
}

fn detours(units: Units, curve: &[Cooperation]) -> Figure {
    let line = |name: &str, index, value: fn(&Cooperation) -> f64| {
        let points = curve.iter().filter(|at| at.share > 0.0).map(|at| DataPoint::new(at.share, units.trip(value(at))));
        Layer::new(name, Shape::LineAndPoints, Style::series(index), points)
    };
    let layers = [
        line("Longest", 1, |at| at.longest_detour.map_or(0.0, |detour| detour.extra)),
        line("Mean", 0, |at| at.mean_detour),
    ];
    let caption = "A cooperator's time beyond that of the fastest route for the same trip. The longest depends on \
                   route flows, which are not unique.";
    let plot = Plot::new(share_axis(), Axis::from_zero("Detour", units.trip_unit()), layers);
    Figure::new("cooperation_detours", "The detour that cooperators bear", caption, plot)
}

fn routes(network: &Network, found: &RouteAdvice) -> Figure {
    let distinct = found.distinct();
    let policies = [("Selfish", Policy::User, &found.selfish), ("Advised", Policy::System, &found.advised)];
    let layers = policies.map(|(name, policy, routes)| {
        let share =
            |links: &[LinkId]| routes.iter().find(|route| route.links == links).map_or(0.0, |route| route.share);
        Layer::new(name, Shape::Bars, Style::policy(policy), by_row(distinct.iter().map(|&links| share(links))))
    });
    let names = distinct.iter().zip(1..).map(|(links, number)| format!("{number}. {}", route_label(network, links)));
    let shares = Axis::new("Share of the pair's trips", "%", Scale::Percent).covering([0.0, 1.0]);
    let caption = "Route flows are not unique: other shares give the same link flows.";
    Figure::new(
        "route_shares",
        "Shares of routes",
        caption,
        Plot::new(Axis::categories("Route", names), shares, layers).in_rows(),
    )
}

fn tolls(units: Units, found: &Tolls, name: &str, title: &str) -> Figure {
    let links = found.links();
    let top = || links.iter().copied().take(MOST_ROWS);
    let bars =
        Layer::new("Toll", Shape::Bars, Style::series(0), by_link(top().map(|l| (l, units.trip(found.tolls[l])))));
    let plot = Plot::new(link_axis(units.network, top()), Axis::from_zero("Toll", units.trip_unit()), [bars]);
    let caption = format!(
        "Each toll as the time that it is worth to a driver.{}",
        only(top().len(), links.len(), "highest tolls")
    );
    Figure::new(name, title, caption, plot.in_rows())
}

fn winners_and_losers(units: Units, found: &Comparison) -> Figure {
    let mut shown = largest(found.zones.len(), MOST_ZONES, |index: usize| found.zones[index].saved().abs());
    shown.sort();
    if found.zones.iter().all(|zone| zone.saved() == 0.0) {
        shown.clear();
    }
    let zones = || shown.iter().map(|&index| &found.zones[index]);
    let points = zones()
        .zip(0..)
        .map(|(zone, row)| DataPoint::new(f64::from(row), units.total(zone.saved())).of(Subject::Zone(zone.zone)));
    let layers = [Layer::new("Time saved", Shape::Bars, Style::series(0), points), Layer::level(0.0)];
    let names = Axis::categories("Zone of origin", zones().map(|zone| zone_label(units.network, zone.zone)));
    let caption = format!(
        "The travel time saved by the trips that start in each zone, tolls aside. A zone below zero loses.{}",
        only(shown.len(), found.zones.len(), "zones that change most"),
    );
    let plot = Plot::new(names, Axis::from_zero("Time saved", units.total_unit()), layers);
    let plot = if shown.is_empty() { plot.or_say("No zone gains or loses") } else { plot.in_rows() };
    Figure::new("winners_and_losers", "Time saved by zone", with_caution(&caption, units.savings), plot)
}

fn flow_changes(network: &Network, found: &Comparison) -> Figure {
    let links =
        largest(network.links.len(), MOST_ROWS, |link: LinkId| (found.flows[link][1] - found.flows[link][0]).abs());
    let looks = [("Base", Style::of(Paint::Muted)), ("Scenario", Style::series(0))];
    let layers = looks.into_iter().enumerate().map(|(which, (name, style))| {
        Layer::new(name, Shape::Bars, style, by_link(links.iter().map(|&link| (link, found.flows[link][which]))))
    });
    let plot =
        Plot::new(link_axis(network, links.iter().copied()), Axis::from_zero("Flow", &flow_unit(network)), layers);
    let caption =
        format!("Flows under selfish routing.{}", only(links.len(), network.links.len(), "links that change most"));
    Figure::new("flow_changes", "Where traffic moves", caption, plot.in_rows())
}

fn sweep(levels: &[DemandLevel]) -> Figure {
    let points = levels.iter().map(|level| DataPoint::new(level.factor, level.user.poa(&level.system)));
    let plot = poa_plot(Axis::new("Demand", "% of the base's", Scale::Percent).covering([0.0]), points);
    let caption = "Routing matters little on empty roads, where all take the best route, and on jammed ones, where no route is good.";
    Figure::new("demand_sweep_poa", "Price of anarchy against demand", caption, plot)
}

fn link_users(units: Units, found: &LinkUsers) -> Figure {
    let places = units.places();
    let top = || found.pairs.iter().take(MOST_ROWS).map(|pair| pair.0);
    let names = top().map(|trips| format!("{} → {}", places[trips.origin], places[trips.destination]));
    let bars = Layer::new("Flow", Shape::Bars, Style::series(0), by_row(top().map(|trips| trips.volume)));
    let caption = format!(
        "Each pair's flow over the link, by one of the sets of route flows that fit.{}",
        only(top().len(), found.pairs.len(), "pairs that use it most"),
    );
    let plot =
        Plot::new(Axis::categories("Pair", names), Axis::from_zero("Flow", &vehicle_unit(units.network)), [bars]);
    Figure::new("link_users", "The link's main users", caption, plot.in_rows())
}
