//! Estimates a base demand from link flows by generalized least squares (GLS).
//!
//! Each origin-destination pair gets a few short routes, chosen as if there were no congestion. The paper's problem
//! (P1) finds non-negative route flows that match the mean link flows, weighted by the inverse of their covariance.
//! Its problem (P2) turns the route flows into a demand and route-choice probabilities. The paper takes the method
//! from Hazelton (2000).

use super::{
    GlsEstimate, GlsOptions, PairLevel, RouteChoice, covariance::FlowStatistics, pairs::all_pairs,
    route_sets::route_sets,
};
use crate::{
    math::{NonNegativeLeastSquares, SparseColumns},
    model::{Bounded, Demand, Error, LinkId, Network, NodeId, OdFlow},
};
use std::collections::BTreeMap;

/// A network with more pairs of nodes than this is large.
const LARGE_NETWORK_PAIRS: usize = 600;
/// (P1) has many solutions. To pick the one nearest to equal flows on all routes, the distance from those is
/// penalised. These are the weights of that penalty in turn, and the last is negligible.
const PENALTIES: [f64; 5] = [1.0, 1e-2, 1e-4, 1e-5, 1e-6];

/// Estimates demand from days of link flows, as if routes did not depend on congestion.
pub fn least_squares(network: &Network, days: &[Vec<Option<f64>>], options: &GlsOptions) -> Result<GlsEstimate, Error> {
    // 1. Choose the pairs and their routes. A large network is estimated between zones if it has any.
    let all = all_pairs(network)?;
    let large = all.pairs().len() > LARGE_NETWORK_PAIRS;
    let zone_of = network.zone_of_nodes();
    let zones_of = |pair: &OdFlow| zone_of[pair.origin].zip(zone_of[pair.destination]).filter(|(a, b)| a != b);
    let grouped = network.zones.len() > 1 && network.zones.len() < network.trip_ends().len();
    let between_zones = grouped && (options.level == PairLevel::Zones || (options.level == PairLevel::Auto && large));
    let pairs = Demand::new(all.pairs().iter().filter(|pair| !between_zones || zones_of(pair).is_some()).copied());
    let routes_per_pair = options.routes.map_or(if large { 1 } else { 3 }, Bounded::get);
    let routes = route_sets(network, &pairs, options.weight, routes_per_pair as usize, options.detour.get())?;

    // 2. Define the unknowns. A bundle is the pairs of nodes that share one demand: those between two zones, or a
    //    single pair.
    let mut bundles: BTreeMap<(usize, usize), Vec<usize>> = BTreeMap::new();
    for (index, pair) in pairs.pairs().iter().enumerate() {
        bundles
            .entry(zones_of(pair).filter(|_| between_zones).unwrap_or((pair.origin.index(), pair.destination.index())))
            .or_default()
            .push(index);
    }
    // A bundle has one unknown for its pairs' shortest routes, one for their second shortest, and so on. A pair that
    // runs out of routes uses its last one again.
    let unknowns: Vec<Vec<(usize, usize)>> = (bundles.values())
        .flat_map(|bundle| {
            let routes = &routes;
            let ranks = bundle.iter().map(|&pair| routes[pair].len()).max().unwrap_or(0);
            (0..ranks).map(move |rank| bundle.iter().map(|&pair| (pair, rank.min(routes[pair].len() - 1))).collect())
        })
        .collect();

    // 3. Solve (P1). A column of the matrix holds the share of one unknown that passes over each observed link.
    let statistics = FlowStatistics::new(days, options.shrinkage.get());
    let mut row_of = vec![None; network.links.len()];
    statistics.links.iter().enumerate().for_each(|(row, &link)| row_of[link] = Some(row as u32));
    let mut incidence = SparseColumns::default();
    for members in &unknowns {
        let mut column: BTreeMap<u32, f64> = BTreeMap::new();
        for row in members.iter().flat_map(|&(pair, rank)| &routes[pair][rank]).filter_map(|&link| row_of[link]) {
            *column.entry(row).or_default() += 1.0 / members.len() as f64;
        }
        incidence.push(column);
    }
    let problem = NonNegativeLeastSquares {
        matrix: &incidence,
        target: &statistics.mean,
        prior: &vec![statistics.mean.iter().sum::<f64>() / incidence.total().max(1.0); unknowns.len()],
        covariance: &|vector| statistics.product(vector),
        variances: &statistics.variances,
    };
    let solution = problem.solve(&PENALTIES, 1e-7);

    // 4. Spread each unknown evenly over the routes that it stands for.
    let mut route_flows: Vec<Vec<f64>> = routes.iter().map(|set| vec![0.0; set.len()]).collect();
    for (members, flow) in unknowns.iter().zip(&solution.x) {
        members.iter().for_each(|&(pair, rank)| route_flows[pair][rank] += flow / members.len() as f64);
    }
    // (P2) needs no solver: a pair's demand is the sum of its routes' flows.
    let demand = pairs.with_volumes(route_flows.iter().map(|flows| flows.iter().sum()));
    let routes = route_choice(&demand, routes, &route_flows);
    let mut flows = vec![0.0; network.links.len()];
    let without_demand = statistics.objective(days, &flows);
    routes.iter().for_each(|route| route.links.iter().for_each(|&link| flows[link] += route.flow));
    Ok(GlsEstimate {
        // The flows are car equivalents, and a demand is vehicles.
        demand: demand.scaled(1.0 / network.car_equivalents(&network.class_shares())),
        routes,
        objective: [without_demand, statistics.objective(days, &flows)],
        flows,
        between_zones,
        routes_per_pair,
        status: solution.status,
    })
}

fn route_choice(demand: &Demand, routes: Vec<Vec<Vec<LinkId>>>, flows: &[Vec<f64>]) -> Vec<RouteChoice> {
    let mut table = Vec::new();
    for ((pair, set), flows) in demand.pairs().iter().zip(routes).zip(flows) {
        let (origin, destination) = pair.ends();
        for (links, &flow) in set.into_iter().zip(flows) {
            let probability = (pair.volume > 0.0).then(|| flow / pair.volume);
            table.push(RouteChoice { links, origin, destination, flow, probability });
        }
    }
    table
}

/// Maps each landmark's demand to the nodes of the main network and averages them, as the paper does.
pub fn landmark_mean(estimates: &[(&Demand, &[Option<NodeId>])]) -> Demand {
    Demand::new(estimates.iter().flat_map(|(demand, nodes)| {
        demand.pairs().iter().filter_map(|pair| {
            let (origin, destination) = pair.ends();
            Some(OdFlow::new(nodes[origin]?, nodes[destination]?, pair.volume / estimates.len() as f64))
        })
    }))
}
