//! The routes that drivers take between two places, and those that navigation should advise.

use super::BaseCase;
use crate::{
    assign::{Convergence, Objective, ShortestPaths},
    model::{Error, LinkId, NodeId},
};
use serde::{Deserialize, Serialize};

/// A route with less than this share of its pair's trips is left over from rounding, and is not reported.
const NEGLIGIBLE: f64 = 1e-9;

/// One route of a pair.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RouteShare {
    /// Its links, from the origin on.
    pub links: Vec<LinkId>,
    /// Its share of the pair's trips. Route flows are not unique: other shares give the same link flows.
    pub share: f64,
    /// Its travel time.
    pub time: f64,
    /// Its marginal cost: that time, and the delay that one more vehicle causes to all others.
    pub marginal_cost: f64,
}

/// One pair's routes at the equilibrium and at the optimum. Each list has the busiest route first.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RouteAdvice {
    /// The origin and the destination.
    pub ends: (NodeId, NodeId),
    /// The vehicle class, if the network has classes.
    pub class: Option<usize>,
    /// The pair's trips of that class. If it has none, each list has the one route that a single driver would take.
    pub trips: f64,
    /// The routes at the equilibrium.
    pub selfish: Vec<RouteShare>,
    /// The routes when everybody follows marginal costs.
    pub advised: Vec<RouteShare>,
    /// The worse convergence of the two solves.
    pub convergence: Convergence,
}

impl RouteAdvice {
    /// The distinct routes of both lists, each as its links.
    pub fn distinct(&self) -> Vec<&[LinkId]> {
        let mut distinct = Vec::new();
        for route in self.selfish.iter().chain(&self.advised) {
            if !distinct.contains(&&route.links[..]) {
                distinct.push(&route.links[..]);
            }
        }
        distinct
    }
}

/// Finds the selfish and the advised routes from `origin` to `destination`, for one `class` or else for cars.
pub fn route_advice(
    base: &BaseCase,
    origin: NodeId,
    destination: NodeId,
    class: Option<usize>,
) -> Result<RouteAdvice, Error> {
    let (network, demand) = (&base.problem().network, &base.problem().demand);
    base.check_class(class)?;
    if origin == destination || origin.max(destination).index() >= network.nodes.len() {
        return Err(Error::invalid_request(
            "A route needs two different nodes of the network",
            "Choose another destination",
        ));
    }
    let class = class.unwrap_or(network.car_class());
    let share =
        demand.position(origin, destination).and_then(|pair| demand.shares_of(pair)).map_or(1.0, |own| own[class]);
    let trips = share * demand.volume(origin, destination);
    let routes_under = |objective| {
        let assignment = &base.solved(objective).routes;
        let (times, marginal) = (base.times.at(assignment.flows()), base.class_costs(objective, true, class));
        let route = |share: f64, links: Vec<LinkId>| {
            let sum = |values: &[f64]| {
                let on_links = links.iter().rev().fold(0.0, |sum, &link| sum + values[link]);
                network.classes_or_car()[class].time_factor * (on_links + network.penalties_along(&links))
            };
            RouteShare { share, time: sum(&times), marginal_cost: sum(&marginal), links }
        };
        let Some(position) = assignment.demand().position(origin, destination).filter(|_| trips > 0.0) else {
            let costs = base.routing_costs(objective, class);
            let links = ShortestPaths::new(network, &costs).starting_at(origin).route_to(destination);
            return if links.is_empty() { Vec::new() } else { vec![route(1.0, links)] };
        };
        let used = assignment
            .routes()
            .filter(|used| (used.pair, used.class) == (position, class) && used.flow > NEGLIGIBLE * trips);
        let mut routes: Vec<RouteShare> = used.map(|used| route(used.flow / trips, used.links().collect())).collect();
        routes.sort_by(|a, b| b.share.total_cmp(&a.share));
        routes
    };
    let (selfish, advised) = (routes_under(Objective::User), routes_under(Objective::System));
    if selfish.is_empty() {
        let [from, to] = [origin, destination].map(|node| &network.nodes[node].id);
        return Err(Error::no_route(format!("No route leads from node {from} to {to}"), "Choose another pair"));
    }
    let class = Some(class).filter(|_| !network.classes.is_empty());
    Ok(RouteAdvice { ends: (origin, destination), class, trips, selfish, advised, convergence: base.convergence() })
}

/// Link weights for a router, in the network's order and unit of time.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct MarginalCosts {
    /// Travel times at the optimum.
    pub times: Vec<f64>,
    /// The marginal costs t + x t' at the optimum, which suit advice that most drivers follow.
    pub at_optimum: Vec<f64>,
    /// The marginal costs at the equilibrium, which suit advice that only a few follow.
    pub at_equilibrium: Vec<f64>,
    /// The worse convergence of the two solves.
    pub convergence: Convergence,
}

/// Each link's marginal cost, for the class that is most like a car.
pub fn marginal_costs(base: &BaseCase) -> MarginalCosts {
    let car = base.problem().network.car_class();
    MarginalCosts {
        times: base.times.at(base.flows(Objective::System)),
        at_optimum: base.class_costs(Objective::System, true, car),
        at_equilibrium: base.class_costs(Objective::User, true, car),
        convergence: base.convergence(),
    }
}
