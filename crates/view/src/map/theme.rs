//! The theme of a map: a value for each link, the classes of those values, and the text that explains them.

use super::{Class, Classification, Measure};
use crate::{
    charts::{Subject, plot::Paint},
    present::{self, FLOW_UNIT, Policy, flow_unit, improve::Units, link_label, total_time, zone_label},
};
use wardrop_core::{
    analyze::{Insight, Upgrade},
    model::{Cell, LinkId, Network, Period, Table},
    study::{DayResult, Study},
};

/// The limits of the classes are chosen from a sample of about this many values at most.
const SAMPLE: usize = 20_000;
/// A value below this share of the largest one is treated as the solver's rounding error.
const ROUNDING: f64 = 1e-6;
/// The same for differences between flows. It is larger because the solver stops when route costs agree, and many
/// different flows give nearly the same costs.
const SAME_FLOW: f64 = 1e-4;
const SIDES: [&str; 2] = ["too few", "too many"];
const LOADS: [f64; 4] = [0.5, 0.75, 1.0, 1.25];
const CONGESTIONS: [f64; 4] = [1.1, 1.25, 1.5, 2.0];

/// What a map shows.
#[derive(Clone, Debug, PartialEq)]
pub struct Theme {
    /// What the values are.
    pub measure: Measure,
    /// The legend's heading.
    pub title: String,
    /// The unit of the values.
    pub unit: String,
    /// How to read the map.
    pub caption: String,
    /// The value of each link, or `None` where the measure does not apply.
    pub values: Vec<Option<f64>>,
    /// The classes of the values.
    pub scale: Classification,
    /// The zones' discs, if they are drawn.
    pub zones: Option<ZoneCosts>,
}

/// Each zone's cost on a day.
#[derive(Clone, Debug, PartialEq)]
pub struct ZoneCosts {
    /// The routing under which the costs arise.
    pub policy: Policy,
    /// The cost of each zone, in the network's order.
    pub costs: Vec<f64>,
    /// The largest cost on any day, which sets the scale of the discs.
    pub largest: f64,
}

impl ZoneCosts {
    /// Returns one day's zone costs, or `None` if no zone has a cost.
    pub fn of(study: &Study, day: &DayResult, policy: Policy) -> Option<Self> {
        let all = study.days.iter().flat_map(|day| Policy::ALL.map(|policy| policy.of(day))).flatten();
        let largest = all.flat_map(|summary| &summary.zone_costs).copied().fold(0.0, f64::max);
        Some(Self { policy, costs: policy.of(day)?.zone_costs.clone(), largest }).filter(|_| largest > 0.0)
    }

    /// Returns the legend's sentence about the discs.
    pub fn legend(&self, network: &Network) -> String {
        let (policy, largest) = (self.policy.label().to_lowercase(), total_time(network, self.largest));
        format!("A disc's area is its zone's cost ({policy}), up to {largest}.")
    }
}

impl Theme {
    pub(super) fn new(
        measure: Measure,
        [title, unit, caption]: [&str; 3],
        values: Vec<Option<f64>>,
        scale: Classification,
    ) -> Self {
        let values = values.into_iter().map(|value| value.filter(|value| value.is_finite())).collect();
        Self { measure, title: title.into(), unit: unit.into(), caption: caption.into(), values, scale, zones: None }
    }

    /// Makes a theme without values, to show while those of `measure` are being computed.
    pub(crate) fn awaiting(network: &Network, measure: Measure) -> Self {
        let mut scale = Classification::plain();
        scale.classes[1] = Class { label: "Not computed".to_owned(), ..scale.classes[0] };
        Self::new(measure, [measure.label(), "", ""], vec![None; network.links.len()], scale)
    }

    /// Makes a theme of each link's capacity in a period.
    pub fn of_network(network: &Network, period: Option<Period>) -> Self {
        let values: Vec<_> = network.link_ids().map(|link| capacity(network, link, period)).collect();
        let limits = Classification::round_limits(&Vec::from_iter(values.iter().flatten().copied()), 4);
        let mut scale = Classification::rising(&limits, Paint::Cool, ["", "", "No capacity"]);
        if values.iter().all(Option::is_none) {
            scale.classes[limits.len() + 1].style = super::LinkStyle::PLAIN;
        }
        let words = ["Capacity", flow_unit(network), "A wider, stronger line can carry more traffic."];
        Self::new(Measure::Capacity, words, values, scale)
    }

    /// Makes a theme of capacities that has no colours, so that marks on top of it stand out.
    pub fn of_roads(network: &Network) -> Self {
        let mut theme = Self::of_network(network, None);
        for class in &mut theme.scale.classes {
            class.style = super::LinkStyle { paint: Paint::Muted, weight: 0.5 * class.style.weight };
        }
        theme
    }

    /// Makes a theme of a measure on one day, with classes that are the same for all days. A measure that needs a
    /// [`Measure::question`] gets no values.
    pub fn of_day(network: &Network, study: &Study, day: &DayResult, measure: Measure, policy: Policy) -> Self {
        let links = network.link_ids();
        let flow = |link: LinkId| Some(policy.on_link(day, link)?.flows[link]);
        let title = format!("{}, {}", measure.label(), policy.label().to_lowercase());
        let missing = |reason: &str| match policy {
            Policy::Observed => format!("{reason}, or not counted"),
            _ => reason.to_owned(),
        };
        match measure {
            Measure::Difference => {
                let limits = Classification::round_limits(&sample(study, |day, link| difference(day, link).abs()), 3);
                let caption = "Selfish routing puts more traffic on the orange links than is best for everyone, \
                               and less on the blue ones.";
                let values = links.map(|link| Some(difference(day, link))).collect();
                let scale = Classification::diverging(&limits, SIDES);
                Self::new(measure, ["Selfish flow less optimal flow", flow_unit(network), caption], values, scale)
            }
            Measure::Flow => {
                let limits = Classification::round_limits(&sample(study, |day, link| day.user.flows[link]), 4);
                let scale = Classification::rising(&limits, Paint::Cool, ["", "Unused", "Not counted"]);
                let caption = "A wider, stronger line carries more traffic.";
                Self::new(
                    measure,
                    [&title, flow_unit(network), caption],
                    without_rounding(links.map(flow).collect()),
                    scale,
                )
            }
            Measure::Load => {
                let fitted = study.model_of(day).map(|model| model.network_on_day(network, &day.local_flows));
                let network = fitted.as_ref().unwrap_or(network);
                let load = |link| Some(flow(link)? / capacity(network, link, study.plan.period)?);
                let scale = Classification::rising(&LOADS, Paint::Warm, ["", "", &missing("No capacity")]);
                let caption = "How full each link is: at 1 its flow equals its capacity.";
                Self::new(measure, [&title, "flow ÷ capacity", caption], links.map(load).collect(), scale)
            }
            Measure::Congestion => {
                let timed = |link: LinkId| network.links[link].free_flow_time > 0.0;
                let ratio = |link| Some(policy.on_link(day, link).filter(|_| timed(link))?.congestion[link]);
                let scale = Classification::rising(&CONGESTIONS, Paint::Warm, ["", "", &missing("No free-flow time")]);
                let caption = "At 2 a link takes twice as long as when it is empty.";
                Self::new(measure, [&title, "× free-flow time", caption], links.map(ratio).collect(), scale)
            }
            Measure::Capacity => Self::of_network(network, study.plan.period),
            Measure::RoadType => Self::of_road_types(network),
            Measure::Restrictions => Self::of_restrictions(network),
            Measure::Toll | Measure::Priority => Self::awaiting(network, measure),
        }
    }

    /// Narrows a theme of [`Theme::of_day`] to the vehicles of one class, if its measure [has classes](Measure::has_classes).
    #[must_use]
    pub fn of_class(self, network: &Network, study: &Study, day: &DayResult, policy: Policy, class: usize) -> Self {
        let Some(own) = network.classes.get(class).filter(|_| self.measure.has_classes()) else { return self };
        let moved = |day: &DayResult, link: LinkId| {
            let moved = day.user.classes[class].vehicles[link] - day.system.classes[class].vehicles[link];
            if moved.abs() > SAME_FLOW * day.user.largest.flow { moved } else { 0.0 }
        };
        let (values, scale) = if self.measure == Measure::Difference {
            let limits = Classification::round_limits(&sample(study, |day, link| moved(day, link).abs()), 3);
            (network.link_ids().map(|link| Some(moved(day, link))).collect(), Classification::diverging(&limits, SIDES))
        } else {
            let limits =
                Classification::round_limits(&sample(study, |day, link| day.user.classes[class].vehicles[link]), 4);
            // Counts are compared in total, so no class has observed flows.
            let of_link =
                |link| Some(policy.of(day).filter(|_| policy != Policy::Observed)?.classes[class].vehicles[link]);
            (
                without_rounding(network.link_ids().map(of_link).collect()),
                Classification::rising(&limits, Paint::Cool, ["", "Unused", "Only totals are shown"]),
            )
        };
        Self { title: format!("{}, {}", self.title, own.name), unit: FLOW_UNIT.to_owned(), values, scale, ..self }
    }

    /// Makes a theme from the answer to a [`Measure::question`]. Returns `None` for any other answer.
    pub fn of_insight(units: Units, insight: &Insight) -> Option<Self> {
        let theme = |measure, words: [&str; 3], values, names| {
            let values = without_rounding(values);
            let limits = Classification::round_limits(&Vec::from_iter(values.iter().flatten().copied()), 4);
            Self::new(measure, words, values, Classification::rising(&limits, Paint::Warm, names))
        };
        let mut theme = match insight {
            Insight::FullTolls(found) => {
                let values = found.tolls.iter().map(|&toll| Some(units.trip(toll))).collect();
                let caption = "The delay that one more driver causes all others. Charged on every link, it makes \
                               selfish routing optimal.";
                theme(Measure::Toll, ["Toll, as time", units.trip_unit(), caption], values, ["", "No toll", "No value"])
            }
            Insight::Priorities(found) => {
                let ranking = found.rankings.iter().find(|ranking| !ranking.links.is_empty());
                let ranking = ranking.unwrap_or(&found.rankings[0]);
                let mut values = vec![None; units.network.links.len()];
                ranking
                    .links
                    .iter()
                    .for_each(|gain| values[gain.link] = Some(units.per_unit(ranking.upgrade, gain.saving)));
                let (title, missing) = match ranking.upgrade {
                    Upgrade::Capacity => ("Time saved by more capacity", "No capacity"),
                    Upgrade::FreeFlowTime => ("Time saved by a faster road", "No free-flow time"),
                };
                let caption = "Where a small improvement saves most once drivers have rerouted. On a blue link it \
                               would slow the network down.";
                let words = [title, &units.per_unit_label(ranking.upgrade), caption];
                theme(Measure::Priority, words, values, ["Does harm", "No effect", missing])
            }
            _ => return None,
        };
        if insight.convergence().is_some_and(|reached| !reached.converged()) {
            theme.caption += " The solver did not converge, so the values are approximate.";
        }
        Some(theme)
    }

    /// Returns the classes for the legend, the highest first. Special classes, such as zero, are left out if empty.
    pub fn legend(&self) -> Vec<Class> {
        let mut used = vec![false; self.scale.classes.len()];
        self.values.iter().for_each(|&value| used[self.scale.class_of(value)] = true);
        let last = used.len() - 1;
        let any_value = used[..last].contains(&true);
        let is_range = |class: usize| {
            any_value
                && !self.measure.is_nominal()
                && class < last
                && self.scale.limits.get(class).is_none_or(|l| l.abs() > f64::MIN_POSITIVE)
        };
        let shown = (0..last).rev().chain([last]).filter(|&class| used[class] || is_range(class));
        shown.map(|class| self.scale.classes[class].clone()).collect()
    }

    /// Returns the links in falling order of their absolute values.
    pub fn ranking(&self) -> Vec<LinkId> {
        let size = |link: LinkId| self.values[link].map_or(-1.0, f64::abs);
        crate::charts::largest(self.values.len(), usize::MAX, size)
    }

    /// Returns the name of a link or zone, with its value on a second line. Returns `None` for a day.
    pub fn describe(&self, network: &Network, subject: Subject) -> Option<String> {
        Some(match subject {
            Subject::Link(link) => {
                let value = match *self.values.get(link.index())? {
                    Some(_) if self.measure == Measure::Restrictions => present::restrictions(network, link).join("\n"),
                    Some(value) if self.measure.is_nominal() => self.written(value),
                    Some(value) => format!("{}: {} ({})", self.title, self.written(value), self.unit),
                    None => self.scale.classes.last()?.label.clone(),
                };
                format!("{}\n{value}", link_label(network, link))
            }
            Subject::Zone(zone) => {
                let zones = self.zones.as_ref()?;
                let cost = total_time(network, *zones.costs.get(zone)?);
                format!("{}\nCost, {}: {cost}", zone_label(network, zone), zones.policy.label().to_lowercase())
            }
            Subject::Day(_) => return None,
        })
    }

    pub(super) fn written(&self, value: f64) -> String {
        if self.measure.is_nominal() {
            return self.scale.classes[self.scale.class_of(Some(value))].label.clone();
        }
        let sign = if self.measure == Measure::Difference && value > 0.0 { "+" } else { "" };
        format!("{sign}{}", present::significant(value, 3).replacen('-', "−", usize::from(value < 0.0)))
    }

    /// Returns the values as a table with a row for each link.
    pub fn table(&self, network: &Network) -> Table {
        let row = |(link, &value): (LinkId, &Option<f64>)| {
            let value =
                if self.measure.is_nominal() { value.map(|own| self.written(own)).into() } else { value.into() };
            let rest = [Cell::from(network.links[link].name.as_deref()), value];
            [present::link_cells(network, link), rest.into()].concat()
        };
        let name = format!("map_{}", self.measure.key());
        Table::new(
            &name,
            &["link", "from", "to", "name", self.measure.key()],
            network.link_ids().zip(&self.values).map(row),
        )
    }
}

fn capacity(network: &Network, link: LinkId, period: Option<Period>) -> Option<f64> {
    let link = &network.links[link];
    link.depends_on_capacity().then(|| period.map_or(link.capacity, |period| link.capacity_in(period)))
}

fn difference(day: &DayResult, link: LinkId) -> f64 {
    let difference = day.user.flows[link] - day.system.flows[link];
    if difference.abs() > SAME_FLOW * day.user.largest.flow { difference } else { 0.0 }
}

fn without_rounding(mut values: Vec<Option<f64>>) -> Vec<Option<f64>> {
    let least = ROUNDING * values.iter().flatten().fold(0.0, |largest: f64, value| largest.max(value.abs()));
    values.iter_mut().flatten().filter(|value| value.abs() <= least).for_each(|value| *value = 0.0);
    values
}

/// Samples the values of all links, on days that are spread evenly over the study.
fn sample(study: &Study, value: impl Fn(&DayResult, LinkId) -> f64) -> Vec<f64> {
    let links = study.days.first().map_or(0, |day| day.user.flows.len());
    let days = study.days.iter().step_by(1 + study.days.len() * links / SAMPLE);
    days.flat_map(|day| LinkId::all(links).map(move |link| (day, link))).map(|(day, link)| value(day, link)).collect()
}
