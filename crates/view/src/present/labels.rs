//! The labels of routing policies, days, links, zones and curves.

use super::{number, significant, time};
use chrono::Datelike;
use wardrop_core::{
    analyze::FlowSummary,
    estimate::Kernel,
    model::{CongestionCurve, Day, LinkId, Network, listed},
    study::DayResult,
};

/// The unit of trips. Files do not say what span of time they count over.
pub const FLOW_UNIT: &str = "vehicles per unit of time";

/// The unit of a network's flows and capacities.
pub fn flow_unit(network: &Network) -> &'static str {
    if network.classes.is_empty() { FLOW_UNIT } else { "car equivalents per unit of time" }
}

/// One of a day's three sets of link flows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Policy {
    /// As observed.
    Observed,
    /// The user equilibrium.
    User,
    /// The system optimum.
    System,
}

impl Policy {
    /// All policies, in the order of columns and legends.
    pub const ALL: [Self; 3] = [Self::Observed, Self::User, Self::System];

    /// Its name in columns and keys.
    pub fn key(self) -> &'static str {
        ["observed", "user", "system"][self as usize]
    }

    /// Its name for a person.
    pub fn label(self) -> &'static str {
        ["Observed", "Selfish routing", "Optimal routing"][self as usize]
    }

    /// Returns a day's flows under this policy, or `None` for the observed flows of a day that has none.
    pub fn of(self, day: &DayResult) -> Option<&FlowSummary> {
        match self {
            Self::Observed => day.observed.as_ref().map(|observed| &observed.summary),
            Self::User => Some(&day.user),
            Self::System => Some(&day.system),
        }
    }

    /// Like [`Policy::of`], but also returns `None` for the observed flows if `link` was not counted. The summary holds
    /// the model's flow for such a link.
    pub fn on_link(self, day: &DayResult, link: LinkId) -> Option<&FlowSummary> {
        let counted = day.observed.as_ref().is_some_and(|observed| observed.counted.get(link.index()) == Some(&true));
        self.of(day).filter(|_| counted || self != Self::Observed)
    }

    /// Returns the policies that at least one of `days` has flows for.
    pub(crate) fn among(days: &[DayResult]) -> Vec<Self> {
        Self::ALL.into_iter().filter(|policy| days.iter().any(|day| policy.of(day).is_some())).collect()
    }
}

/// Labels a day, as in "Wed 2012-04-18" or "Day 7".
pub fn day_label(day: Option<Day>) -> String {
    match day {
        Some(Day::Date(date)) => format!("{} {date}", date.weekday()),
        Some(Day::Number(number)) => format!("Day {number}"),
        None => "Given demand".to_owned(),
    }
}

/// Labels a link by its road, as in "Main Street eastbound (link 12)", or else as "Link 12 (3 → 7)".
pub fn link_label(network: &Network, link: LinkId) -> String {
    let mut phrase = link_phrase(network, link);
    phrase.get_mut(..1).filter(|_| network.links[link].name.is_none()).into_iter().for_each(str::make_ascii_uppercase);
    phrase
}

/// The same label within a sentence.
pub(crate) fn link_phrase(network: &Network, link: LinkId) -> String {
    /// On a network this small, a road's name is enough to find it.
    const FEW_LINKS: usize = 16;
    let link = &network.links[link];
    let [from, to] = [link.from, link.to].map(|end| &network.nodes[end]);
    let heading =
        from.position.zip(to.position).filter(|(a, b)| a != b && network.links.len() > FEW_LINKS).map(|(a, b)| {
            // Only degrees can be this close together for a whole link, and those of longitude are the shorter.
            let is_in_degrees = a[1].abs() < 90.0 && (b[0] - a[0]).abs().max((b[1] - a[1]).abs()) < 0.5;
            let (east, north) =
                ((b[0] - a[0]) * if is_in_degrees { libm::cos(a[1].to_radians()) } else { 1.0 }, b[1] - a[1]);
            match (east.abs() > north.abs(), east > 0.0, north > 0.0) {
                (true, true, _) => " eastbound",
                (true, false, _) => " westbound",
                (false, _, true) => " northbound",
                (false, _, false) => " southbound",
            }
        });
    // A map's ids are long, so the next side street tells the pieces of a road apart.
    let side_street = || {
        let meeting =
            network.links.iter().filter(|other| [other.from, other.to].contains(&link.to) || other.to == link.from);
        meeting.filter_map(|other| other.name.as_ref()).find(|&other| Some(other) != link.name.as_ref())
    };
    match &link.name {
        Some(name) if network.is_from_osm => {
            let place = side_street().map_or(String::new(), |street| format!(" at {street}"));
            format!("{name}{}{place}", heading.unwrap_or_default())
        }
        Some(name) => format!("{name}{} (link {})", heading.unwrap_or_default(), link.id),
        // The ids of a map's nodes are long numbers that tell a reader nothing.
        None if network.is_from_osm => match side_street().filter(|_| link.depends_on_capacity()) {
            Some(street) => format!("the unnamed road{} at {street}", heading.unwrap_or_default()),
            None => format!("link {}{}", link.id, heading.unwrap_or_default()),
        },
        None => format!("link {} ({} → {})", link.id, from.id, to.id),
    }
}

/// A link's traffic, as in "4,000 · 40 min". A flow that is rounding beside the `largest` is written as 0.
pub(crate) fn flow_and_time(network: &Network, flow: f64, time: f64, largest: f64) -> String {
    let unit = network.time_unit.map_or("", |unit| [" h", " min", " s"][unit as usize]);
    format!("{} · {}{unit}", significant(if flow < 1e-7 * largest { 0.0 } else { flow }, 3), number(time))
}

/// Labels a zone by its name, or else its id. A bare number becomes "Zone 4".
pub fn zone_label(network: &Network, zone: usize) -> String {
    let zone = &network.zones[zone];
    let is_number = zone.label().chars().all(|c| c.is_ascii_digit());
    if is_number { format!("Zone {}", zone.label()) } else { zone.label().to_owned() }
}

/// Lists the parameters of a kernel, as in "n = 6, c = 1.5, γ = 0.01".
pub fn kernel_label(kernel: Kernel) -> String {
    kernel_parts(kernel).join(", ")
}

/// Returns the three parts of [`kernel_label`].
pub(crate) fn kernel_parts(Kernel { degree, c, gamma }: Kernel) -> [String; 3] {
    let gamma = if gamma >= 1e4 { format!("{gamma:e}") } else { number(gamma) };
    [format!("n = {degree}"), format!("c = {}", number(c)), format!("γ = {gamma}")]
}

/// Writes a curve as in "f(z) = 1 + 0.5 z²". Terms that are negligible at every load of the curve are left out.
pub fn formula(curve: &CongestionCurve) -> String {
    let load = curve.max_load.unwrap_or(10.0).max(1.0);
    let mut text = String::new();
    for (power, &coefficient) in curve.coefficients.iter().enumerate() {
        if (coefficient * libm::pow(load, power as f64)).abs() < 1e-6 {
            continue;
        }
        text += match (text.is_empty(), coefficient < 0.0) {
            (true, false) => "",
            (true, true) => "−",
            (false, false) => " + ",
            (false, true) => " − ",
        };
        text += &significant(coefficient.abs(), 4);
        if power > 0 {
            text += " z";
        }
        if power > 1 {
            text.extend(power.to_string().bytes().filter_map(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth((digit - b'0').into())));
        }
    }
    format!("f(z) = {}", if text.is_empty() { "0" } else { &text })
}

/// Returns the standard BPR curve as a formula in the load z.
pub(crate) fn standard_bpr_formula() -> String {
    formula(&CongestionCurve::bpr()).trim_start_matches("f(z) = ").to_owned()
}

/// A line for the classes that a link bars, and one for each rule on the turns at its end.
pub(crate) fn restrictions(network: &Network, link: LinkId) -> Vec<String> {
    let barred = listed(network.links[link].barred.iter().map(|class| &network.classes[class].name));
    let turns = network.turns_from(link).iter().map(|turn| {
        let rule = turn.penalty.map_or("is banned".to_owned(), |penalty| format!("takes {}", time(network, penalty)));
        format!("The turn onto link {} {rule}", network.links[turn.to].id)
    });
    (!barred.is_empty()).then(|| format!("Closed to {barred}")).into_iter().chain(turns).collect()
}
