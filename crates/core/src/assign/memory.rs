//! Estimates the memory that a solve needs, before any of it is taken.
//!
//! The limits are fixed, so that every machine takes the same decision and finds the same result. They leave room for
//! the inputs within the 4 GB that a browser gives a worker.

use super::{LinkCosts, ShortestPaths};
use crate::model::{Demand, Error, Network, OdFlow};

/// The most that routes, or the copies of a demand, are expected to take.
const MOST_EXPECTED: f64 = 2e9;
/// A solve whose routes outgrow the estimate is given up when they take this much.
pub(super) const MOST_TAKEN: usize = 2_400_000_000;
/// The routes that a pair has in a congested network, and the room that is kept for each arc of one.
const ROUTES_PER_PAIR: f64 = 2.0;
const BYTES_PER_ARC: f64 = 5.5;
const BYTES_PER_ROUTE: f64 = 24.0;
/// A solve holds about this many copies of each class's demand.
const DEMAND_COPIES: f64 = 4.0;
/// The length of routes is measured from this many origins.
const SAMPLED_ORIGINS: usize = 4;

/// The bytes that a solve is expected to take.
#[derive(Clone, Copy, Debug)]
pub struct SolveSize {
    /// Those of the routes and the trees, which only the path-based method keeps.
    pub routes: f64,
    /// Those of the demand.
    pub demand: f64,
    pairs: usize,
}

impl SolveSize {
    /// Estimates the size of a solve. That takes a few searches if it could matter.
    pub fn of(network: &Network, demand: &Demand) -> Self {
        let origins: Vec<&[OdFlow]> = demand.pairs().chunk_by(|a, b| a.origin == b.origin).collect();
        let (classes, pairs) = (network.classes.len().max(1) as f64, demand.pairs().len());
        // No route on a real network is much longer than a few times its width.
        let mut arcs = 4.0 * (network.nodes.len() as f64).sqrt();
        if classes * pairs as f64 * arcs > 1e7 {
            let costs = LinkCosts::new(network, None).at(&vec![0.0; network.links.len()]);
            let (mut paths, mut lengths) = (ShortestPaths::new(network, &costs), Vec::new());
            for pairs in origins.iter().step_by(origins.len().div_ceil(SAMPLED_ORIGINS)) {
                let routes = paths.starting_at(pairs[0].origin);
                lengths.extend(pairs.iter().map(|pair| routes.route_to(pair.destination).len() as f64));
            }
            arcs = crate::math::mean(lengths.into_iter()).unwrap_or(0.0);
        }
        let trees = 4.0 * origins.len() as f64 * network.nodes.len() as f64;
        Self {
            routes: classes * (trees + pairs as f64 * ROUTES_PER_PAIR * (BYTES_PER_ROUTE + BYTES_PER_ARC * arcs)),
            demand: classes * DEMAND_COPIES * size_of_val(demand.pairs()) as f64,
            pairs,
        }
    }

    /// Fails unless the routes fit into memory this many times.
    pub fn check_routes(&self, copies: f64, remedy: &str) -> Result<(), Error> {
        self.check(self.demand + copies * self.routes, "with their routes", remedy)
    }

    /// Fails unless a solve that keeps no routes fits.
    pub(super) fn check_demand(&self) -> Result<(), Error> {
        self.check(
            self.demand,
            "even without routes",
            "Join zones or classes, or leave out the pairs with the fewest trips",
        )
    }

    fn check(&self, bytes: f64, how: &str, remedy: &str) -> Result<(), Error> {
        if bytes <= MOST_EXPECTED {
            return Ok(());
        }
        let (pairs, [needed, most]) = (self.pairs, [bytes, MOST_EXPECTED].map(|bytes| bytes / 1e9));
        Err(Error::too_large(
            format!("These {pairs} pairs would take about {needed:.1} GB of memory {how}, and the limit is {most} GB"),
            remedy,
        ))
    }
}
