//! The data that a study works on: networks, delay functions, demand and observations.
//!
//! A [`Network`] has [`Node`]s and one-way [`Link`]s, which [`NodeId`] and [`LinkId`] refer to by position. Values
//! for all links, such as flows, are slices in the network's order. A link's *load* z is its flow x over its capacity
//! m, and its travel time t follows a volume-delay function, [`Vdf`]. Usually t = t⁰ f(z), where t⁰ is the free-flow
//! time and f is a [`CongestionCurve`] that all links share. A network may also have [`VehicleClass`]es and rules
//! for [`Turn`]s.
//!
//! A [`Demand`] holds the trips between pairs of nodes, and [`Observations`] hold the flows that were seen on each
//! day. [`Inputs`] gathers everything that a user brings. An [`AssignmentProblem`] is one network with one demand,
//! ready to be solved.
//!
//! Work that cannot go on returns an [`Error`], and anything else that the user should know is a [`Note`].

mod backdrop;
mod bounded;
mod calendar;
mod class_mix;
mod classes;
mod delays;
mod demand;
mod error;
mod ids;
mod inputs;
mod land_use;
mod message;
mod network;
mod observations;
mod problem;
mod provenance;
mod table;
mod travel_times;
mod turns;
mod typed;
mod units;
mod validation;
mod vdf;

pub use backdrop::{Backdrop, CountedDirection, CounterSite, SegmentSite, Street};
pub(crate) use bounded::bounded;
pub use bounded::{Bounded, literal};
pub use calendar::{Day, DayType, Month, Period};
pub use classes::{ClassSet, MAX_CLASSES, VehicleClass};
pub use demand::{Demand, DemandScope, DemandTable, OdFlow};
pub use error::{Error, ErrorKind};
pub(crate) use ids::id_type;
pub use ids::{LinkId, NodeId};
pub use inputs::{Inputs, Landmark};
pub use land_use::{LandUse, ZoneActivity, ZoneSize};
pub use message::{Level, Note, Progress, counted, listed};
pub(crate) use network::is_road_named;
pub use network::{Link, Network, Node, OSM_CREDIT, OSM_TERMS, Turn, Zone};
pub use observations::{ClassCount, FlowSource, Movement, Observation, Observations, flow_error, mean_flows, pooled};
pub use problem::AssignmentProblem;
pub use provenance::Provenance;
pub use table::{Cell, Table};
pub use travel_times::{Segment, TimeRecord, TravelTimes, typical_time};
pub use typed::{typed_number, typed_share};
pub use units::{FlowSpan, KM_PER_MILE, TimeUnit};
pub use validation::ValidationCounts;
pub use vdf::{Bpr, CongestionCurve, Vdf, VdfKind, VdfParameter, VdfSpec};
