//! Figures of how demand was fitted, and how well.

use super::{
    Figure, Subject,
    plot::{Axis, Dash, Layer, Paint, Plot, Point, Scale, Shape, Style},
    sets::titled,
};
use crate::{
    model::{Network, flow_error},
    present::{FLOW_UNIT, Policy, link_label, percent},
    study::DayResult,
};

const NOT_ADJUSTED: &str = "The demand was not adjusted";

fn by_step(axis: Axis, values: impl Iterator<Item = f64>) -> Plot {
    let points = values.enumerate().map(|(step, value)| Point::new(step as f64, value));
    let line = Layer::new(axis.name.clone(), Shape::LineAndPoints, Style::series(0), points);
    Plot::new(Axis::new("Step", "", Scale::Whole), axis, [line]).or_say(NOT_ADJUSTED)
}

/// The objective of a demand fit at each step, relative to its start.
pub fn adjustment_objective(objective: &[f64]) -> Figure {
    let start = objective.first().copied().unwrap_or(0.0);
    let relative = objective.iter().map(|&value| if start > 0.0 { value / start } else { f64::NAN });
    let axis = Axis::new("Objective", "% of its start", Scale::Percent).covering([0.0, 1.0]);
    let mut plot = by_step(axis, relative);
    if !objective.is_empty() {
        plot = plot.or_say("The first demand already matched the flows");
    }
    let caption = "The squared distance from the observed flows, with any penalty for moving the demand. A line that \
                   levels off far above zero means that these steps cannot explain the flows.";
    Figure::new("adjustment_objective", "Convergence of the demand", caption, plot)
}

/// How far the demand is from the first demand at each step.
pub fn adjustment_distance(moved: &[f64]) -> Figure {
    let axis = Axis::new("Distance moved", "% of the first demand", Scale::Percent).covering([0.0]);
    let caption = "The distance of the adjusted demand from the first one. The further it moves, the less the first \
                   demand agreed with the flows.";
    Figure::new("adjustment_distance", "How far the demand moved", caption, by_step(axis, moved.iter().copied()))
}

/// Modelled against observed flows, a point for each observed link.
pub fn flow_fit(network: &Network, modelled: &[f64], observed: &[Option<f64>]) -> Figure {
    fit("Modelled against observed flows".to_owned(), network, modelled, observed)
}

/// The same for one day's equilibrium.
pub fn day_flow_fit(network: &Network, day: &DayResult) -> Figure {
    let observed = (0..network.links.len()).map(|link| Some(Policy::Observed.on_link(day, link)?.flows[link]));
    fit(titled("Modelled against observed flows", day), network, &day.user.flows, &observed.collect::<Vec<_>>())
}

fn fit(title: String, network: &Network, modelled: &[f64], observed: &[Option<f64>]) -> Figure {
    let point = |(link, (&observed, &flow)): (usize, (&Option<f64>, &f64))| {
        Some(Point::new(observed?, flow).of(Subject::Link(link)).noted(link_label(network, link)))
    };
    let points: Vec<Point> = observed.iter().zip(modelled).enumerate().filter_map(point).collect();
    let flows = points.iter().flat_map(|point| [point.at, point.value]).filter(|flow| flow.is_finite());
    let end = 1.03 * flows.fold(0.0, f64::max);
    let guide = Style::of(Paint::Muted).dashed(Dash::Dashed);
    let layers = [
        Layer::new("Perfect match", Shape::Guide, guide, [Point::new(0.0, 0.0), Point::new(end, end)]),
        Layer::new("Selfish routing, in the model", Shape::Points, Style::policy(Policy::User), points),
    ];
    let plot =
        Plot::new(Axis::from_zero("Observed flow", FLOW_UNIT), Axis::from_zero("Modelled flow", FLOW_UNIT), layers);
    let error = flow_error(modelled, observed).map_or(String::new(), |e| format!(" The flow error is {}.", percent(e)));
    let caption = format!("A point for each observed link. Below the line, the model has too little traffic.{error}");
    Figure::new("flow_fit", title, caption, plot.or_say("There are no observed flows"))
}
