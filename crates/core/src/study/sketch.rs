//! A study without any counts: a demand from land use alone, which nothing calibrates.
//!
//! The gravity model's trip rates are those of a region where nearly everyone drives, and it routes even the
//! shortest trips over the main roads. Left alone, that overloads a compact town. So the demand is lowered, if need
//! be, until the roads are on average as full as they usually are in a peak hour.

use super::{BaseDemand, CurveEstimate, Group, GroupModel, resolved::ResolvedInputs};
use crate::{
    assign::{Assignment, LinkCosts, RoughAnarchy, SolverOptions},
    estimate::{TripKnowledge, gravity_shape},
    model::{Demand, Error, Inputs, LandUse, Network, Note, ZoneSize},
};

/// The highest mean load: flow over capacity on all roads together, each weighted by its free-flow time.
const USUAL_LOAD: f64 = 0.45;
/// The trip rates are lowered to this share at most. Beyond that, through traffic is lowered with them.
const LOWEST_RATE: f64 = 0.2;
/// The loss is also given for this share less traffic, and for this share more.
const LEVEL_DOUBT: f64 = 0.25;

/// On a map, its delay is at most this share of the time on empty roads, as in the peak of a congested city.
const MOST_DELAY: f64 = 0.5;

/// Whether land use is all that the inputs say of the trips.
pub(super) fn is_needed(inputs: &Inputs) -> bool {
    let has_other_data = !inputs.observations.records.is_empty() || !inputs.demand.is_empty();
    !has_other_data && inputs.landmarks.is_empty() && !inputs.land_use.zones.is_empty()
}

/// The demand of a sketch, and the share of the typical trip rates that it has.
pub(super) fn demand(resolved: &ResolvedInputs) -> Result<(Demand, f64), Error> {
    let network = &resolved.network;
    let costs = LinkCosts::new(network, resolved.curve.as_ref());
    let demand_at = |rate: f64| {
        let land_use = with_rates(&resolved.inputs.land_use, rate);
        gravity_shape(network, &TripKnowledge { land_use: &land_use, ..resolved.trip_knowledge() }).map(|own| own.0)
    };
    let excess = |demand: &Demand| {
        let mut routes = Assignment::new(network, demand.clone())?;
        routes.solve(&costs, &SolverOptions { max_iterations: 10, ..SolverOptions::to_gap(1e-3) });
        let times = LinkCosts::times(network, resolved.curve.as_ref()).at(routes.flows());
        let roads = network.link_ids().filter(|&link| network.is_road(link));
        let (free, all) = roads.fold((f64::MIN_POSITIVE, 0.0), |(free, all), link| {
            (free + routes.flows()[link] * network.links[link].free_flow_time, all + routes.flows()[link] * times[link])
        });
        // Delay grows a little faster than the square of the traffic.
        let by_delay = if network.has_typical_curves { libm::pow((all / free - 1.0) / MOST_DELAY, 0.4) } else { 0.0 };
        Ok::<_, Error>((mean_load(network, routes.flows()) / USUAL_LOAD).max(by_delay))
    };
    let (mut rate, mut demand) = (1.0_f64, demand_at(1.0)?);
    if demand.total() <= 0.0 {
        return Err(Error::invalid_input("No zone has a route to another", "Add zones, or a larger network"));
    }
    // Through traffic does not depend on the rates, and congestion moves the routes, so the level is found in steps.
    for _ in 0..4 {
        let lower = (rate / excess(&demand)?).clamp(LOWEST_RATE, 1.0);
        if (lower - rate).abs() > 0.01 {
            (rate, demand) = (lower, demand_at(lower)?);
        }
    }
    if resolved.inputs.land_use.zones.is_empty() {
        // Without zones, the gravity model has no level of its own.
        for _ in 0..2 {
            demand = demand.scaled(1.0 / excess(&demand)?.max(f64::MIN_POSITIVE));
        }
    }
    Ok((demand.scaled(1.0 / excess(&demand)?.max(1.0)), rate))
}

pub(super) fn fit_group(resolved: &ResolvedInputs, group: &Group) -> Result<GroupModel, Error> {
    let (network, (demand, rate)) = (&resolved.network, demand(resolved)?);
    let curve = resolved.curve.clone().map_or_else(|| CurveEstimate::unlearnt(network), CurveEstimate::Given);
    let costs = LinkCosts::new(network, curve.curve());

    let mut notes = Vec::new();
    if rate < 1.0 {
        notes.push(Note::info(format!(
            "Typical trip rates would overload these roads, so the sketch takes {:.0} % of them. That fills the roads \
             to at most {:.0} % of their capacity on average.",
            100.0 * rate,
            100.0 * USUAL_LOAD
        )));
    }
    let [less, more] = [-LEVEL_DOUBT, LEVEL_DOUBT].map(|change| loss(network, &costs, demand.scaled(1.0 + change)));
    let range = less.zip(more).map_or(String::new(), |(less, more)| {
        let [less, more] = [less, more].map(|loss| 100.0 * loss);
        format!(
            " With a quarter less traffic the loss is {less:.1}\u{a0}%, and with a quarter more it is {more:.1}\u{a0}%."
        )
    });
    notes.push(Note::warning(format!("Without counts, the amount of traffic is an assumption.{range}")));
    Ok(GroupModel { group: group.clone(), base_demand: BaseDemand::Gravity(demand), curve, classes: None, notes })
}

/// The land use with every zone's size multiplied by `rate`.
fn with_rates(land_use: &LandUse, rate: f64) -> LandUse {
    let mut scaled = land_use.clone();
    for zone in scaled.zones.iter_mut().chain(&mut scaled.outer_zones) {
        zone.size = match zone.size {
            ZoneSize::Residents { population, jobs } => {
                ZoneSize::Residents { population: rate * population, jobs: jobs.map(|jobs| rate * jobs) }
            }
            ZoneSize::TripEnds { productions, attractions } => {
                ZoneSize::TripEnds { productions: rate * productions, attractions: rate * attractions }
            }
        };
    }
    scaled
}

fn mean_load(network: &Network, flows: &[f64]) -> f64 {
    let (mut used, mut offered) = (0.0, f64::MIN_POSITIVE);
    for id in network.link_ids().filter(|&id| network.is_road(id)) {
        let link = &network.links[id];
        used += flows[id] * link.free_flow_time;
        offered += link.capacity * link.free_flow_time;
    }
    used / offered
}

/// The price of anarchy less 1, or `None` if a solve does not converge.
fn loss(network: &Network, costs: &LinkCosts, demand: Demand) -> Option<f64> {
    RoughAnarchy::new(Assignment::new(network, demand).ok()?).converged(costs).map(|poa| poa - 1.0)
}
