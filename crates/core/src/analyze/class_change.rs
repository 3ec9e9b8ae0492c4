//! Who gains and who loses by a measure, class by class.

use super::BaseCase;
use crate::{assign::Traffic, math::dot, model::Demand};
use serde::{Deserialize, Serialize};

/// What a measure does to one vehicle class. Every total is for the trips of the base case.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ClassChange {
    /// Its trips.
    pub trips: f64,
    /// Its total time in the base case.
    pub before: f64,
    /// Its total time with the measure.
    pub after: f64,
    /// The added tolls that it pays, as time.
    pub tolls: f64,
}

impl ClassChange {
    /// One for each class of `demand`, from the classes' total times `before` and `after` a measure without tolls.
    pub fn each(demand: &Demand, before: &[f64], after: &[f64]) -> Vec<Self> {
        let change =
            |(class, (&before, &after))| Self { trips: demand.of_class(class).total(), before, after, tolls: 0.0 };
        before.iter().zip(after).enumerate().map(change).collect()
    }

    /// The time that the class gains.
    pub fn saved(&self) -> f64 {
        super::saving(self.before, self.after)
    }
}

/// Compares each class's equilibrium in `base` with the traffic `after` a measure, under which the links take `times`
/// and cost `tolls`, and the demand is `growth` times as large. There is no row if the network has no classes.
pub(super) fn class_changes(
    base: &BaseCase,
    after: &Traffic,
    [times, tolls]: [&[f64]; 2],
    growth: f64,
) -> Vec<ClassChange> {
    let (network, before) = (&base.problem().network, base.user.routes.traffic());
    let before = before.time_by_class(network, &base.times.at(&before.flows));
    let change = |(class, (before, time)): (usize, (f64, f64))| ClassChange {
        trips: base.problem().demand.of_class(class).total(),
        before,
        after: time / growth,
        tolls: network.classes[class].pce * dot(&after.classes[class].vehicles, tolls) / growth,
    };
    before.into_iter().zip(after.time_by_class(network, times)).enumerate().map(change).collect()
}
