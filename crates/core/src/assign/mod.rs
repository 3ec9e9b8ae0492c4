//! Traffic assignment: finds the flows that result when a demand is routed over a congested network.
//!
//! At the *user equilibrium*, no driver can lower their own cost by changing route (Wardrop, 1952). At the *system
//! optimum*, the total cost is as low as it can be. The optimum is the equilibrium under the marginal costs t + x t',
//! so one solver finds both. The *price of anarchy* is the ratio of their total costs.
//!
//! - [`solve`] and [`price_of_anarchy`] solve a problem in one call.
//! - An [`Assignment`] keeps its routes, so it solves quickly again after the costs or the demand change.
//! - [`LinkCosts`] holds the cost functions that drivers respond to.
//! - [`Traffic`] holds the flows of each vehicle class, and [`Proportional`] makes those unique.
//! - [`FlowSensitivity`] gives the derivatives of an equilibrium.
//! - [`SolverOptions`] say when to stop, and [`Convergence`] says how far a solve got.
//!
//! The private modules use three words for a connection. A *link* is a road of the network. An *arc* is the solver's
//! counterpart of a link or a turn. An *edge* belongs to whichever graph is being searched, and in the contracted graph it
//! stands for a chain of arcs. Start reading at `path_based.rs`.

mod all_or_nothing;
mod assignment;
mod bush;
mod class_costs;
mod connectivity;
mod contracted;
mod contraction;
mod convergence;
mod costs;
mod digraph;
mod entropy;
mod flow_sensitivity;
mod graph;
mod incidence;
mod link_based;
mod loads;
mod memory;
mod mixed;
mod path_based;
mod proportional;
mod rough_anarchy;
mod routes;
mod segment_pairs;
mod settling;
mod shortest_paths;
mod solution;
mod traffic;
mod tree;
mod warm_start;
mod weighted_loads;

pub(crate) use all_or_nothing::AllOrNothing;
pub use assignment::{Assignment, Route};
pub use connectivity::{check_routes, have_routes, no_route, routes_by_class, unroutable, with_class_shares};
pub use convergence::{Algorithm, Convergence, SolverOptions};
pub use costs::LinkCosts;
pub use flow_sensitivity::{FlowGradient, FlowSensitivity};
pub(crate) use incidence::Incidence;
pub use memory::SolveSize;
pub use mixed::solve_mixed;
pub use proportional::Proportional;
pub(crate) use rough_anarchy::RoughAnarchy;
pub(crate) use shortest_paths::ShortestPaths;
pub use solution::{Objective, PriceOfAnarchy, Solution, price_of_anarchy, solve};
pub(crate) use solution::{price_of_anarchy_from, ratio};
pub use traffic::{ClassFlows, Traffic};
