//! Makes a town's model from its streets: the roads, the junctions, the gateways and the zones, and the roads that its
//! counters stand on. It knows no file format.
//!
//! 1. [`Streets`] are what a map says. [`Pieces`] cuts them at every junction.
//! 2. A [`Selection`] keeps the larger roads, and those that carry a counter.
//! 3. [`Roads`] gives those their links and their gateways, and keeps the part that hangs together.
//! 4. [`Zoning`] ties zones to the junctions that their streets lead to.
//! 5. [`Roads::finish`] joins the links between junctions, and bans the turns that the map restricts.
//!
//! [`SiteMap`] then puts counters on links by their coordinates. It and [`Zoning`] also work on
//! a network that came as a table of links.
//!
//! This crate is internal to Wardrop and may change in any version. Programs should use the `wardrop` crate.

mod centroids;
mod components;
mod gateways;
mod line_ends;
mod loose_ends;
mod road_classes;
mod road_types;
mod roads;
mod sites;
mod streets;
mod zoning;

pub use centroids::{Centroids, survey_centroids};
pub use gateways::{external_ends, make_gateways};
pub use line_ends::LineEnds;
pub use loose_ends::join_loose_ends;
pub use road_classes::RoadClass;
pub use road_types::{DefaultRoad, is_path};
pub use roads::{Pieces, RoadLength, Roads, Selection};
pub use sites::{Arms, Direction, Junctions, Post, SiteMap, Travel};
pub use streets::{Building, Control, Marks, Restriction, Side, StreetPoint, Streets, Way};
pub use zoning::{ZoneTie, ZoneTies, Zoning, likeliest_gateways, most_zones, share_out_junctions, through_gateways};
