//! Routes, who takes them, and how long they take.

use super::{InsightSummary, Listing, Units, summary::routes_are_not_unique};
use crate::present::{Policy, link_label, number, percent, significant};
use wardrop_core::{
    analyze::{LinkUsers, MarginalCosts, RouteAdvice, RouteShare, Skims},
    assign::Objective,
    model::{Cell, LinkId, Network, OdFlow, Table, counted, listed},
};

/// Describes a route by the names of its roads if all have one, and otherwise by its nodes.
pub(crate) fn route_label(network: &Network, links: &[LinkId]) -> String {
    let links = || links.iter().map(|&link| &network.links[link]);
    let nodes = || links().take(1).map(|link| link.from).chain(links().map(|link| link.to));
    let mut steps: Vec<&str> = links().filter_map(|link| link.name.as_deref()).collect();
    // The names describe a route only if most of its links have one.
    if 2 * steps.len() <= links().len() && (steps.is_empty() || !network.is_from_osm) {
        steps = nodes().map(|node| network.nodes[node].id.as_str()).collect();
    }
    steps.dedup();
    steps.join(" → ")
}

/// The words " by truck" if `class` is that one, and otherwise none.
fn by_class(network: &Network, class: Option<usize>) -> String {
    class.map_or(String::new(), |class| format!(" by {}", network.classes[class].name))
}

pub(crate) fn advice(units: Units, found: &RouteAdvice) -> InsightSummary {
    let mean = |routes: &[RouteShare]| units.trip_text(routes.iter().map(|route| route.share * route.time).sum());
    let stays = |route: &RouteShare| {
        found.selfish.iter().find(|old| old.links == route.links).map_or(0.0, |old| old.share.min(route.share))
    };
    let detail = match 1.0 - found.advised.iter().map(stays).sum::<f64>() {
        _ if found.trips == 0.0 => "This pair has no trips, so these are the routes of one more driver.".to_owned(),
        moved if moved < 1e-6 => format!("Advice leaves its {} trips on their routes.", number(found.trips)),
        moved => format!("Advice moves {} of its {} trips to another route.", percent(moved), number(found.trips)),
    };
    let distinct = found.distinct();
    let row = |routing: &str, route: &RouteShare| {
        let ids: Vec<&str> = route.links.iter().map(|&link| units.network.links[link].id.as_str()).collect();
        vec![
            routing.into(),
            (100.0 * route.share).into(),
            units.trip(route.time).into(),
            units.trip(route.marginal_cost).into(),
            distinct.iter().position(|&links| links == route.links).map(|index| index + 1).into(),
            route_label(units.network, &route.links).into(),
            ids.join(" ").into(),
        ]
    };
    let rows = found.selfish.iter().map(|r| row("Selfish", r)).chain(found.advised.iter().map(|r| row("Advised", r)));
    let [time, marginal] = ["time", "marginal_cost"].map(|name| units.trip_column(name));
    let lead = "Selfish routes all take the same time. Advised ones all have the same marginal cost: the driver's \
                time and the delay to everyone else.";
    let columns = ["routing", "share_percent", &time, &marginal, "route", "via", "links"];
    InsightSummary {
        answer: format!(
            "From {}{} takes {} under selfish routing, and {} on average when everyone follows the advice.",
            units.ends_text(found.ends),
            by_class(units.network, found.class),
            mean(&found.selfish),
            mean(&found.advised),
        ),
        detail,
        notes: vec![routes_are_not_unique()],
        listings: vec![Listing::new("Routes", lead, "routes", &columns, rows)],
    }
}

pub(crate) fn marginal_costs(units: Units, found: &MarginalCosts) -> InsightSummary {
    let columns = ["time", "marginal_cost", "marginal_cost_today"].map(|name| units.trip_column(name));
    let cells =
        |link: LinkId| [&found.times, &found.at_optimum, &found.at_equilibrium].map(|v| units.trip(v[link]).into());
    let listing = Listing::of_links(
        "Marginal link costs",
        "Time and marginal cost are at the optimum. The marginal cost today is at the selfish flows.",
        "marginal_costs",
        (units.network, &columns.each_ref().map(String::as_str)),
        LinkId::all(found.times.len()).map(|link| (link, cells(link).into())),
    );
    InsightSummary {
        answer: "A router gives this advice when it takes each link's marginal cost for its travel time.".to_owned(),
        detail: "Use the costs at the optimum if most drivers will follow, and today's if only a few will. At the \
                 optimum several routes tie, and the router must spread drivers over them."
            .to_owned(),
        notes: Vec::new(),
        listings: vec![listing],
    }
}

/// One of the matrices of [`Skims`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SkimKind {
    /// On empty roads.
    FreeFlow,
    /// At the equilibrium.
    User,
    /// At the optimum.
    System,
}

impl SkimKind {
    /// All kinds, in the order of their columns.
    pub const ALL: [Self; 3] = [Self::FreeFlow, Self::User, Self::System];

    /// Its name for a person.
    pub fn label(self) -> &'static str {
        ["Empty roads", Policy::User.label(), Policy::System.label()][self as usize]
    }

    fn key(self) -> &'static str {
        ["free_flow", Policy::User.key(), Policy::System.key()][self as usize]
    }

    fn of(self, skims: &Skims) -> &[Option<f64>] {
        [&skims.free_flow, &skims.user, &skims.system][self as usize]
    }
}

/// Returns one skim (a matrix of travel times) as a square table, with a row for each origin.
pub fn skim_matrix(units: Units, skims: &Skims, kind: SkimKind) -> Table {
    let places = units.places();
    let columns: Vec<&str> = ["origin"].into_iter().chain(skims.nodes.iter().map(|&node| &*places[node])).collect();
    let rows = kind.of(skims).chunks(skims.nodes.len().max(1)).zip(&columns[1..]).map(|(times, &origin)| {
        [origin.into()].into_iter().chain(times.iter().map(|time| time.map(|time| units.trip(time)).into())).collect()
    });
    Table::new(&units.trip_column(&format!("skim_{}", kind.key())), &columns, rows)
}

pub(crate) fn skims(units: Units, found: &Skims) -> InsightSummary {
    let (places, size) = (units.places(), found.nodes.len());
    let trips: f64 = found.trips.iter().sum();
    let [empty, user, system] = SkimKind::ALL.map(|kind| {
        let total: f64 = kind.of(found).iter().zip(&found.trips).map(|(time, trips)| time.unwrap_or(0.0) * trips).sum();
        units.trip_text(if trips > 0.0 { total / trips } else { 0.0 })
    });
    let rows = (0..size * size).filter(|cell| cell / size != cell % size).map(|cell| {
        let mut row: Vec<Cell> = [cell / size, cell % size].map(|end| places[found.nodes[end]].as_str().into()).into();
        row.push(found.trips[cell].into());
        row.extend(SkimKind::ALL.map(|kind| kind.of(found)[cell].map(|time| units.trip(time)).into()));
        row
    });
    let [a, b, c] = SkimKind::ALL.map(|kind| units.trip_column(&format!("{}_time", kind.key())));
    let lead = "Under optimal routing a pair's routes differ in time, so this is their mean. It depends on route \
                flows, which are not unique. A pair with no route has no time.";
    InsightSummary {
        answer: format!(
            "An average trip{} takes {user}, against {empty} on empty roads and {system} under optimal routing.",
            by_class(units.network, found.class)
        ),
        listings: vec![Listing::new(
            "Times by pair",
            lead,
            "skims",
            &["origin", "destination", "trips", &a, &b, &c],
            rows,
        )],
        ..InsightSummary::default()
    }
}

pub(crate) fn select_link(units: Units, found: &LinkUsers) -> InsightSummary {
    let (places, link) = (units.places(), link_label(units.network, found.link));
    let routing = if found.objective == Objective::User { Policy::User } else { Policy::System }.label().to_lowercase();
    let Some((most, _)) = found.pairs.first() else {
        return InsightSummary {
            answer: format!("{link} carries nobody{} under {routing}.", by_class(units.network, found.class)),
            ..InsightSummary::default()
        };
    };
    // With classes, the pairs are counted in vehicles and the flows on links in car equivalents.
    let is_plain = found.classes.is_empty();
    let vehicles = if is_plain { found.flow } else { found.pairs.iter().map(|(trips, _)| trips.volume).sum() };
    let (flow, class) =
        (if is_plain { found.flow } else { found.flows[found.link] }, by_class(units.network, found.class));
    let classes = units.network.classes.iter().zip(&found.classes).filter(|_| found.class.is_none());
    let mix = listed(classes.map(|(class, &vehicles)| format!("{} {}", class.name, number(vehicles))));
    let pair = |(trips, all): &(OdFlow, f64)| {
        let mut row: Vec<Cell> = [trips.origin, trips.destination].map(|end| places[end].as_str().into()).into();
        row.extend([trips.volume, 100.0 * trips.volume / vehicles, 100.0 * trips.volume / all].map(Cell::from));
        row
    };
    let mut onward: Vec<(LinkId, f64)> =
        LinkId::all(found.flows.len()).zip(found.flows.iter().copied()).filter(|link| link.1 > 0.0).collect();
    onward.sort_by(|a, b| b.1.total_cmp(&a.1));
    let onward = onward.into_iter().map(|(link, own)| (link, vec![own.into(), (100.0 * own / flow).into()]));
    InsightSummary {
        answer: format!(
            "{link} carries {} vehicles of {}{class} under {routing}.",
            significant(vehicles, 3),
            counted(found.pairs.len(), "pair"),
        ),
        detail: format!(
            "The largest part, {}, goes from {}.{}",
            percent(most.volume / vehicles),
            units.ends_text(most.ends()),
            if mix.is_empty() { mix } else { format!(" The vehicles by class are {mix}.") },
        ),
        notes: vec![routes_are_not_unique()],
        listings: vec![
            Listing::new(
                "Who uses the link",
                "Each pair's flow over the link, as a part of the link's flow and of the pair's trips.",
                "select_link_pairs",
                &[
                    "origin",
                    "destination",
                    if is_plain { "flow" } else { "trips" },
                    "percent_of_link",
                    "percent_of_pair",
                ],
                found.pairs.iter().map(pair),
            ),
            Listing::of_links(
                "Where else they drive",
                "The flow of the same vehicles on every link.",
                "select_link_flows",
                (units.network, &["flow", "percent_of_users"]),
                onward,
            ),
        ],
    }
}
