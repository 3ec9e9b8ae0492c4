//! Small maps that highlight some links. They contain none of the user's text, so they need no escaping.

use super::{Disc, Drawing, Label, LinkStyle, Plane, Viewport, strokes::Strokes};
use crate::charts::plot::Paint;
use wardrop_core::{
    analyze::{Insight, RouteShare},
    assign::Objective,
    model::{LinkId, Network, NodeId, OSM_CREDIT, counted},
};

const WIDTH: f64 = 480.0;
const TALLEST: f64 = 400.0;
/// A link's share of the trips is rounded up to one of this many line widths.
const STEPS: u32 = 20;

/// Returns a title and an SVG for each set of routes in `insight`, if it has any.
pub fn flow_sketch(network: &Network, plane: &Plane, insight: &Insight) -> Vec<(&'static str, String)> {
    match insight {
        Insight::RouteAdvice(found) => {
            let draw = |title, paint, routes: &[RouteShare]| {
                let mut shares = vec![0.0; network.links.len()];
                routes.iter().for_each(|route| route.links.iter().for_each(|&link| shares[link] += route.share));
                (title, sketch(plane, paint, &shares, Some(found.ends)).svg(title))
            };
            vec![
                draw("Selfish routes", Paint::User, &found.selfish),
                draw("Advised routes", Paint::System, &found.advised),
            ]
        }
        Insight::SelectLink(found) if found.flows[found.link] > 0.0 => {
            let (title, link) = ("Where the link's users drive", &network.links[found.link]);
            let shares: Vec<f64> = found.flows.iter().map(|flow| flow / found.flows[found.link]).collect();
            let paint = if found.objective == Objective::User { Paint::User } else { Paint::System };
            vec![(title, sketch(plane, paint, &shares, Some((link.from, link.to))).svg(title))]
        }
        _ => Vec::new(),
    }
}

/// An SVG of the network with some links marked.
pub fn marked_sketch(plane: &Plane, marked: &[LinkId]) -> String {
    let mut shares = vec![0.0; plane.shapes.len()];
    marked.iter().filter(|&&link| link.index() < plane.shapes.len()).for_each(|&link| shares[link] = 1.0);
    sketch(plane, Paint::User, &shares, None).svg(&format!("The network with {} marked", counted(marked.len(), "link")))
}

/// Draws links as wide as their `shares`. The first of the `ends` is marked by a ring, and the second by a disc.
fn sketch(plane: &Plane, paint: Paint, shares: &[f64], ends: Option<(NodeId, NodeId)>) -> Drawing {
    let viewport = Viewport::snug(plane, WIDTH, TALLEST);
    let used = (1..=STEPS).map(|step| LinkStyle { paint, weight: 0.15 + 0.85 * f64::from(step) / f64::from(STEPS) });
    let styles: Vec<LinkStyle> = [LinkStyle::PLAIN].into_iter().chain(used).collect();
    let class_of = |link: LinkId| Some(((shares[link] - 1e-6).clamp(0.0, 1.0) * f64::from(STEPS)).ceil() as usize);
    let end = |(node, fill): (NodeId, Paint)| Disc {
        at: viewport.to_screen(plane.nodes[node]),
        radius: 6.0,
        fill,
        opacity: 1.0,
        outline: Paint::Text,
        width: 2.0,
    };
    let credit = Label { at: [WIDTH - 95.0, viewport.size[1] - 10.0], text: OSM_CREDIT.into(), paint: Paint::Muted };
    Drawing {
        size: viewport.size,
        batches: Strokes { plane, viewport }.batches(&styles, &class_of),
        discs: ends.into_iter().flat_map(|(from, to)| [(from, Paint::Surface), (to, Paint::Text)]).map(end).collect(),
        labels: Vec::from_iter(plane.attribution.as_ref().map(|_| credit)),
    }
}
