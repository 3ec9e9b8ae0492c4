//! Where a network's coordinates lie in the plane of its map.

use super::{
    coordinates::{east_scale, is_drawable},
    geometry::{Bounds, Point, minus, plus, times},
};
use wardrop_core::model::Network;

/// Converts between a network's coordinates and a plane in which it is about one unit across, with north at the top.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Frame {
    /// The length of one unit east, in units north.
    east: f64,
    /// The point that becomes the plane's origin, before it is scaled.
    corner: Point,
    /// The length in the plane of one unit north.
    pub scale: f64,
}

impl Frame {
    /// A frame that only turns north to the top, and shortens degrees of longitude.
    pub(super) fn unscaled(network: &Network) -> Self {
        Self { east: east_scale(network), corner: [0.0; 2], scale: 1.0 }
    }

    /// The unscaled frame that this one was fitted from.
    pub(super) fn without_scale(self) -> Self {
        Self { corner: [0.0; 2], scale: 1.0, ..self }
    }

    /// The frame in which `bounds` of this unscaled one fill the unit square.
    pub(super) fn fitting(self, bounds: Bounds) -> Self {
        let scale = Some(1.0 / bounds.longer_side()).filter(|scale| scale.is_finite()).unwrap_or(1.0);
        Self { corner: bounds.low, scale, ..self }
    }

    /// The frame that fits a network, and the network's size in it. A single place gets a strip of this `width`.
    pub(crate) fn around(network: &Network, width: f64) -> (Self, Point) {
        let (unscaled, nodes) =
            (Self::unscaled(network), network.nodes.iter().filter_map(|node| node.position.as_ref()));
        let points =
            nodes.chain(network.links.iter().flat_map(|link| &link.geometry)).filter(|point| is_drawable(point));
        let bounds = match Bounds::of(points.map(|&point| unscaled.place(point))) {
            Some(bounds) if bounds.longer_side() > 0.0 => bounds,
            point => {
                let middle = point.map_or([width / 2.0, -width / 2.0], |point| point.low);
                Bounds { low: minus(middle, [width / 2.0, 0.0]), high: plus(middle, [width / 2.0, 0.0]) }
            }
        };
        let frame = unscaled.fitting(bounds);
        (frame, times(bounds.size(), frame.scale))
    }

    /// Where a point of the unscaled frame lies in this one.
    pub(super) fn scaled(self, point: Point) -> Point {
        times(minus(point, self.corner), self.scale)
    }

    /// Where a point in the network's coordinates lies in the plane.
    pub fn place(self, [x, y]: Point) -> Point {
        self.scaled([x * self.east, -y])
    }

    /// The inverse of [`Frame::place`].
    pub fn coordinates(self, point: Point) -> Point {
        let [x, y] = plus(times(point, 1.0 / self.scale), self.corner);
        [x / self.east, -y]
    }
}
