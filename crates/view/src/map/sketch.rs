//! A small map that highlights some links. It contains none of the user's text, so it needs no escaping.

use super::{Drawing, Label, LinkStyle, Plane, Viewport, strokes::Strokes};
use crate::charts::plot::Paint;
use wardrop_core::model::{LinkId, OSM_CREDIT, counted};

const WIDTH: f64 = 480.0;
const TALLEST: f64 = 400.0;

/// An SVG of the network with some links marked.
pub fn marked_sketch(plane: &Plane, marked: &[LinkId]) -> String {
    let mut classes = vec![0; plane.shapes.len()];
    marked.iter().filter(|&&link| link.index() < plane.shapes.len()).for_each(|&link| classes[link] = 1);
    let (viewport, styles) =
        (Viewport::snug(plane, WIDTH, TALLEST), [LinkStyle::PLAIN, LinkStyle { paint: Paint::User, weight: 1.0 }]);
    let credit = Label::level([WIDTH - 95.0, viewport.size[1] - 10.0], OSM_CREDIT, Paint::Muted);
    let drawing = Drawing {
        size: viewport.size,
        batches: Strokes { plane, viewport }.batches(&styles, &|link| Some(classes[link])),
        discs: Vec::new(),
        labels: Vec::from_iter(plane.attribution.as_ref().map(|_| credit)),
    };
    drawing.svg(&format!("The network with {} marked", counted(marked.len(), "link")))
}
