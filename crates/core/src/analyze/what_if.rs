//! Compares a scenario with the base case, and follows the price of anarchy as demand grows.

use super::{
    Amount, BaseCase, Change, ClassChange, Scenario, Totals,
    base_case::{mean_by_pair, times_by_pair},
    class_change::class_changes,
};
use crate::parallel::in_batches;
use crate::{
    assign::Objective,
    model::{Error, NodeId, Progress},
};
use serde::{Deserialize, Serialize};
use std::ops::RangeInclusive;

/// The levels of a sweep, in tenths of the demand.
const LEVELS: RangeInclusive<u32> = 1..=20;

/// What a scenario does to the trips that start in one zone.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ZoneChange {
    /// The zone's index.
    pub zone: usize,
    /// Its trips in the base. The other fields are totals over these, whatever the scenario's demand.
    pub trips: f64,
    /// Their travel time in the base.
    pub before: f64,
    /// Their travel time in the scenario.
    pub after: f64,
    /// The scenario's tolls that they pay, as time.
    pub tolls: f64,
}

impl ZoneChange {
    /// The time that the zone's trips gain.
    pub fn saved(&self) -> f64 {
        super::saving(self.before, self.after)
    }
}

/// A scenario beside the base.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Comparison {
    /// The scenario.
    pub scenario: Scenario,
    /// The base's equilibrium and optimum.
    pub before: [Totals; 2],
    /// The scenario's equilibrium and optimum.
    pub after: [Totals; 2],
    /// The scenario's trips over the base's.
    pub demand_factor: f64,
    /// Each link's flow in the base and in the scenario, whose new links come last.
    pub flows: Vec<[f64; 2]>,
    /// Each link's toll in the scenario, as time.
    pub tolls: Vec<f64>,
    /// The ids of the new links, and their ends.
    pub added: Vec<(String, NodeId, NodeId)>,
    /// The zones where trips start, from the largest gain to the largest loss.
    pub zones: Vec<ZoneChange>,
    /// What it does to each vehicle class.
    pub classes: Vec<ClassChange>,
}

impl Comparison {
    /// The fall in the equilibrium's total time.
    pub fn saved(&self) -> f64 {
        self.before[0].time - self.after[0].time
    }
}

fn both(base: &BaseCase) -> [Totals; 2] {
    [Objective::User, Objective::System].map(|objective| base.totals(objective))
}

/// Solves `scenario` from the base's routes.
pub fn what_if(base: &BaseCase, scenario: &Scenario) -> Result<Comparison, Error> {
    let changed = base.changed(scenario)?;
    let network = &base.problem().network;
    let times = |case: &BaseCase| times_by_pair(&case.user.routes, &case.times.at(case.user.routes.flows()));
    let (before, after, paid) = (
        times(base),
        times(&changed),
        mean_by_pair(&changed.user.routes, |route| route.pce * route.sum(&changed.tolls)),
    );
    let mut zones: Vec<ZoneChange> =
        (0..network.zones.len()).map(|zone| ZoneChange { zone, ..<_>::default() }).collect();
    let zone_of = network.zone_of_nodes();
    for (index, pair) in base.user.routes.demand().pairs().iter().enumerate() {
        let Some(zone) = zone_of[pair.origin].map(|zone| &mut zones[zone]) else { continue };
        zone.trips += pair.volume;
        zone.before += pair.volume * before[index];
        zone.after += pair.volume * after[index];
        zone.tolls += pair.volume * paid[index];
    }
    zones.retain(|zone| zone.trips > 0.0);
    zones.sort_by(|a, b| b.saved().total_cmp(&a.saved()));
    let old_flows = base.flows(Objective::User).iter().chain(std::iter::repeat(&0.0));
    let added = changed.problem().network.links[network.links.len()..].iter();
    let demand_factor = crate::assign::ratio(changed.problem().demand.total(), base.problem().demand.total());
    let traffic = changed.user.routes.traffic();
    Ok(Comparison {
        classes: class_changes(base, &traffic, [&changed.times.at(&traffic.flows), &changed.tolls], demand_factor),
        scenario: scenario.clone(),
        before: both(base),
        after: both(&changed),
        demand_factor,
        flows: old_flows.zip(changed.flows(Objective::User)).map(|(&old, &new)| [old, new]).collect(),
        added: added.map(|link| (link.id.clone(), link.from, link.to)).collect(),
        tolls: changed.tolls,
        zones,
    })
}

/// The equilibrium and the optimum at one level of demand.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct DemandLevel {
    /// The multiple of the demand.
    pub factor: f64,
    /// The equilibrium.
    pub user: Totals,
    /// The optimum.
    pub system: Totals,
}

/// Solves the network of `scenario` at each level of demand, from a tenth of the base case's to twice as much.
pub fn demand_sweep(base: &BaseCase, scenario: &Scenario, progress: Progress) -> Result<Vec<DemandLevel>, Error> {
    let factors: Vec<f64> = LEVELS.map(|tenths| f64::from(tenths) / 10.0).collect();
    // Solve the optimum before the threads start, or they would all wait for it.
    base.system();
    let level = |&factor: &f64| {
        let trips = Change::Demand { amount: Amount::To(factor * base.problem().demand.total()) };
        let [user, system] = both(&base.changed(&Scenario::of(scenario.changes.iter().cloned().chain([trips])))?);
        Ok(DemandLevel { factor, user, system })
    };
    in_batches(&factors, progress, level).into_iter().collect()
}
