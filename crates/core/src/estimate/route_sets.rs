//! The few shortest routes of each pair, over which least squares spreads its trips.

use super::RouteWeight;
use crate::{
    assign::{LinkCosts, ShortestPaths},
    model::{Demand, Error, LinkId, Network, OdFlow},
};

/// Finds up to `most` loopless routes for each pair, the shortest first. None is longer than the shortest by more
/// than the share `detour`. A route is a list of links from the origin on.
pub(super) fn route_sets(
    network: &Network,
    pairs: &Demand,
    weight: RouteWeight,
    most: usize,
    detour: f64,
) -> Result<Vec<Vec<Vec<LinkId>>>, Error> {
    let weights: Vec<f64> = match weight {
        RouteWeight::Time => LinkCosts::new(network, None).at(&vec![0.0; network.links.len()]),
        RouteWeight::Length if network.links.iter().all(|link| link.length == 0.0) => {
            return Err(Error::invalid_request(
                "The links have no lengths to rank routes by",
                "Rank routes by free-flow time",
            ));
        }
        RouteWeight::Length => network.links.iter().map(|link| link.length).collect(),
    };
    let mut paths = match weight {
        RouteWeight::Time => ShortestPaths::new(network, &weights),
        RouteWeight::Length => ShortestPaths::without_penalties(network, &weights),
    };
    let routes = |pair: &OdFlow| {
        let from_origin = paths.starting_at(pair.origin);
        from_origin.routes_to(pair.destination, most, (1.0 + detour) * from_origin.cost_to(pair.destination))
    };
    Ok(pairs.pairs().iter().map(routes).collect())
}
