//! The network as a map.

mod coordinates;
mod geometry;
mod layout;

pub use coordinates::{east_scale, given_positions};
pub use geometry::Point;
pub use layout::layout;
