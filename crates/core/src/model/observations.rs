//! Link flows as they were observed, day by day.

use super::{Day, LinkId, Period, TravelTimes};
use crate::math;
use serde::{Deserialize, Serialize};

/// Where observed flows come from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum FlowSource {
    /// Read from a table of flows or counts.
    #[default]
    Supplied,
    /// Inferred from speeds by Greenshields' model.
    Speeds,
    /// Generated, not observed.
    Synthetic,
}

/// The flows of one period of one day.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Observation {
    /// The day.
    pub day: Day,
    /// The period, or `None` if the data name none.
    pub period: Option<Period>,
    /// The vehicles on each link, or `None` where it was not observed.
    pub flows: Vec<Option<f64>>,
    /// The counts that tell the classes apart, in the order of their links. Each such link has a flow too.
    pub classes: Vec<ClassCount>,
    /// The vehicles of each turn or class that was counted apart from the flows.
    pub movements: Vec<(Movement, f64)>,
}

/// A part of a link's traffic that can be counted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Movement {
    /// The link.
    pub link: LinkId,
    /// The link that the vehicles turn on to at its end, or `None` for any.
    pub onto: Option<LinkId>,
    /// The position of their class, or `None` for all.
    pub class: Option<usize>,
}

impl Observation {
    /// Flows with no classes and no turns.
    pub fn new(day: Day, period: Option<Period>, flows: Vec<Option<f64>>) -> Self {
        Self { day, period, flows, classes: Vec::new(), movements: Vec::new() }
    }

    /// Whether any count tells the classes apart.
    pub fn has_classes(&self) -> bool {
        !self.classes.is_empty() || self.movements.iter().any(|(own, _)| own.class.is_some() && own.onto.is_none())
    }
}

/// How the vehicles that were counted on one link are shared among the classes.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ClassCount {
    /// The link.
    pub link: LinkId,
    /// The share of each class. They add up to 1.
    pub shares: Vec<f64>,
}

/// All observations of one network.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Observations {
    /// Where the flows come from.
    pub source: FlowSource,
    /// The records, sorted by day and period. There is at most one for each, and each has at least one flow.
    pub records: Vec<Observation>,
    /// The share of a day's traffic that was taken for one hour's, if the flows come from daily counts.
    pub peak_share: Option<f64>,
    /// The sets of links that share one count, such as both directions of a road. Each link has an equal part of it as
    /// its flow, and is in at most one set.
    pub sums: Vec<Vec<LinkId>>,
    /// The links whose flows an agency only estimated, in their order.
    pub estimated: Vec<LinkId>,
    /// The measured travel times. If the flows were inferred from speeds, these are the times of those speeds.
    pub times: TravelTimes,
    /// The period of the counts' busiest two hours, if they had clock times, with its start and end in minutes.
    pub busiest: Option<(Period, [u32; 2])>,
}

impl Observations {
    /// Whether there are neither flows nor times.
    pub fn is_empty(&self) -> bool {
        self.records.is_empty() && self.times.records.is_empty()
    }

    /// Whether any record has a flow for this link.
    pub fn has_count(&self, link: LinkId) -> bool {
        self.records.iter().any(|record| record.flows[link].is_some())
    }

    /// The sets of links that share a count, and that all have one of the `flows`.
    pub fn sums_in(&self, flows: &[Option<f64>]) -> impl Iterator<Item = &Vec<LinkId>> {
        self.sums.iter().filter(|links| links.iter().all(|&link| flows[link].is_some()))
    }

    /// The observed `flows`, with each shared count divided as the `modelled` flows are.
    pub fn apportioned(&self, flows: &[Option<f64>], modelled: &[f64]) -> Vec<Option<f64>> {
        let mut apportioned = flows.to_vec();
        for links in self.sums_in(flows) {
            let count: f64 = links.iter().filter_map(|&link| flows[link]).sum();
            let total: f64 = links.iter().map(|&link| modelled[link]).sum();
            links
                .iter()
                .filter(|_| total > 0.0)
                .for_each(|&link| apportioned[link] = Some(count * modelled[link] / total));
        }
        apportioned
    }
}

/// The `values`, with those of each of the `sums` replaced by their mean.
pub fn pooled(mut values: Vec<f64>, sums: &[Vec<LinkId>]) -> Vec<f64> {
    for links in sums {
        let mean = links.iter().map(|&link| values[link]).sum::<f64>() / links.len() as f64;
        links.iter().for_each(|&link| values[link] = mean);
    }
    values
}

/// Returns the *flow error*: |model - observed| / |observed|, in the 2-norm over the observed links. It is `None` if
/// all observed flows are zero.
pub fn flow_error(model: &[f64], observed: &[Option<f64>]) -> Option<f64> {
    let both = model.iter().zip(observed).filter_map(|(x, observed)| Some((x, (*observed)?)));
    let (miss, size) = both.fold((0.0, 0.0), |(miss, size), (x, y)| (miss + (x - y) * (x - y), size + y * y));
    (size > 0.0).then(|| f64::sqrt(miss / size))
}

/// Each link's mean over the days on which it was observed.
pub fn mean_flows(days: &[impl AsRef<[Option<f64>]>]) -> Vec<Option<f64>> {
    let mean = |link: usize| math::mean(days.iter().filter_map(|day| day.as_ref()[link]));
    (0..days.first().map_or(0, |day| day.as_ref().len())).map(mean).collect()
}
