//! Routes drawn on the network. The SVG holds none of the user's text.

use super::plot::Paint;
use crate::{
    analyze::{Insight, RouteShare},
    assign::Objective,
    model::Network,
};

/// The longer side of the network, and the margin around it, in the units of the `viewBox`.
const SIZE: f64 = 400.0;
const MARGIN: f64 = 12.0;
/// The line of a link that carries all of the trips.
const WIDEST: f64 = 7.0;

/// A title and an SVG for each set of routes in `insight`; `None` if it has none, or a node has no position.
pub fn flow_sketch(network: &Network, insight: &Insight) -> Option<Vec<(&'static str, String)>> {
    let plane = Plane::new(network)?;
    match insight {
        Insight::RouteAdvice(found) => {
            let draw = |title, paint, routes: &[RouteShare]| {
                let mut shares = vec![0.0; network.links.len()];
                routes.iter().for_each(|route| route.links.iter().for_each(|&link| shares[link] += route.share));
                (title, plane.draw(title, paint, &shares, found.ends))
            };
            Some(vec![
                draw("Selfish routes", Paint::User, &found.selfish),
                draw("Advised routes", Paint::System, &found.advised),
            ])
        }
        Insight::SelectLink(found) if found.flow > 0.0 => {
            let (title, link) = ("Where the link's users drive", &network.links[found.link]);
            let shares: Vec<f64> = found.flows.iter().map(|flow| flow / found.flow).collect();
            let paint = if found.objective == Objective::User { Paint::User } else { Paint::System };
            Some(vec![(title, plane.draw(title, paint, &shares, (link.from, link.to)))])
        }
        _ => None,
    }
}

/// A network fitted into the `viewBox`.
struct Plane<'a> {
    network: &'a Network,
    nodes: Vec<[f64; 2]>,
    top_left: [f64; 2],
    scale: [f64; 2],
    size: [f64; 2],
}

impl<'a> Plane<'a> {
    fn new(network: &'a Network) -> Option<Self> {
        let nodes: Vec<[f64; 2]> = network.nodes.iter().map(|node| node.position).collect::<Option<_>>()?;
        let points = || nodes.iter().chain(network.links.iter().flat_map(|link| &link.geometry));
        let [[west, east], [south, north]] = [0, 1]
            .map(|axis| points().fold([f64::MAX, f64::MIN], |[low, high], at| [low.min(at[axis]), high.max(at[axis])]));
        // Degrees of longitude shrink towards the poles.
        let degrees = west >= -180.0 && east <= 180.0 && south > -85.0 && north < 85.0 && north - south < 15.0;
        let squeeze = if degrees { libm::cos(f64::midpoint(south, north).to_radians()) } else { 1.0 };
        let extent = [(east - west) * squeeze, north - south];
        let scale = Some(SIZE / extent[0].max(extent[1])).filter(|scale| scale.is_finite() && *scale > 0.0)?;
        let size = extent.map(|extent| extent * scale + 2.0 * MARGIN);
        Some(Self { network, nodes, top_left: [west, north], scale: [scale * squeeze, -scale], size })
    }

    fn place(&self, point: &[f64; 2]) -> [f64; 2] {
        [0, 1].map(|axis| MARGIN + (point[axis] - self.top_left[axis]) * self.scale[axis])
    }

    fn course(&self, link: usize) -> String {
        let link = &self.network.links[link];
        let straight = [self.nodes[link.from], self.nodes[link.to]];
        let points = if link.geometry.is_empty() { &straight[..] } else { &link.geometry };
        let points: Vec<String> =
            points.iter().map(|at| self.place(at)).map(|[x, y]| format!("{x:.1} {y:.1}")).collect();
        format!("M{}", points.join("L"))
    }

    /// The first of the `ends` is an open ring, and the second a disc.
    fn draw(&self, title: &str, paint: Paint, shares: &[f64], (start, end): (usize, usize)) -> String {
        let css = |paint: Paint| format!("var(--chart-{}, {})", paint.css().0, paint.css().1);
        let all: String = (0..shares.len()).map(|link| self.course(link)).collect();
        let used = shares.iter().enumerate().filter(|(_, share)| **share > 1e-6).map(|(link, share)| {
            format!(r#"<path d="{}" stroke-width="{:.1}"/>"#, self.course(link), 1.2 + share * (WIDEST - 1.2))
        });
        let dot = |node: usize, fill: Paint| {
            let [x, y] = self.place(&self.nodes[node]);
            format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="6" style="fill:{}"/>"#, css(fill))
        };
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" role="img" aria-label="{title}" viewBox="0 0 {:.0} {:.0}" fill="none" stroke-linecap="round" stroke-linejoin="round"><path d="{all}" opacity="0.4" style="stroke:{}"/><g style="stroke:{}">{}</g><g stroke-width="2" style="stroke:{}">{}{}</g></svg>"#,
            self.size[0],
            self.size[1],
            css(Paint::Muted),
            css(paint),
            String::from_iter(used),
            css(Paint::Text),
            dot(start, Paint::Surface),
            dot(end, Paint::Text),
        )
    }
}
