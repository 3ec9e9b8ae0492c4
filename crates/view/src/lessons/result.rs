//! The result of a lesson's experiment, and helpers for computing it.

use crate::{
    charts::{
        Figure,
        plot::{Axis, DataPoint, Layer, Marker, Paint, Plot, Scale, Shape, Style},
    },
    present::{self, Policy, convergence_notes},
};
use serde::{Deserialize, Serialize};
use wardrop_core::{
    assign::{Convergence, PriceOfAnarchy, SolverOptions, price_of_anarchy},
    model::{AssignmentProblem, DemandScope, DemandTable, Error, Inputs, Link, Network, Note, counted},
};

/// The result of a lesson's experiment at one setting of its controls.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct LessonResult {
    /// The network and its demand, in a form that the editor can open.
    pub inputs: Inputs,
    /// The flow to draw on each link.
    pub flows: Vec<f64>,
    /// Each link's time at that flow.
    pub times: Vec<f64>,
    /// What has happened, in a sentence or two.
    pub summary: String,
    /// The numbers to watch.
    pub facts: Vec<Fact>,
    /// A chart over the whole range of one control.
    pub chart: Chart,
    /// Warnings about any solve or fit that did not converge.
    pub notes: Vec<Note>,
}

impl LessonResult {
    /// Describes the picture of the network for a screen reader.
    pub fn in_words(&self) -> String {
        let Network { nodes, links, .. } = &self.inputs.network;
        let road = |(index, link): (usize, &Link)| {
            let (flow, time) = (present::number(self.flows[index].round()), present::number(self.times[index]));
            Some(format!(" {}: {flow} vehicles, {time} minutes.", link.name.as_ref()?))
        };
        let roads: String = links.iter().enumerate().filter_map(road).collect();
        format!("{} and {}.{roads}", counted(nodes.len(), "node"), counted(links.len(), "link"))
    }
}

/// A number to watch.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fact {
    /// Its name.
    pub label: String,
    /// The exact value.
    pub value: f64,
    /// The value rounded, with its unit.
    pub text: String,
}

impl Fact {
    pub(super) fn minutes(label: &str, value: f64) -> Self {
        Self { label: label.to_owned(), value, text: format!("{}\u{a0}min", present::number(value)) }
    }

    pub(super) fn ratio(label: &str, value: f64) -> Self {
        Self { label: label.to_owned(), value, text: present::ratio(value) }
    }

    pub(super) fn count(label: &str, value: f64) -> Self {
        Self { label: label.to_owned(), value, text: present::number(value.round()) }
    }
}

/// A chart as plain numbers, so that a worker can send it to the page.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Chart {
    title: String,
    caption: String,
    /// The name and the unit of the bottom axis and of the side axis.
    axes: [[String; 2]; 2],
    /// The range that the side axis always covers, so that it stays still as a control moves.
    covers: [f64; 2],
    series: Vec<(String, Role, Vec<[f64; 2]>)>,
}

/// How a series is drawn.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum Role {
    Selfish,
    Optimal,
    Reference,
    Other(usize),
    /// A ring at the current values of the controls.
    Now,
}

impl Chart {
    pub(super) fn new(title: &str, caption: &str, axes: [[&str; 2]; 2], covers: [f64; 2]) -> Self {
        let axes = axes.map(|axis| axis.map(str::to_owned));
        Self { title: title.to_owned(), caption: caption.to_owned(), axes, covers, series: Vec::new() }
    }

    pub(super) fn with(mut self, name: &str, role: Role, points: Vec<[f64; 2]>) -> Self {
        self.series.push((name.to_owned(), role, points));
        self
    }

    /// Draws the chart.
    pub fn figure(&self) -> Figure {
        let [along, value] = self.axes.each_ref().map(|[name, unit]| Axis::new(name, unit, Scale::Linear));
        let layer = |(name, role, points): &(String, Role, Vec<[f64; 2]>)| {
            let style = match *role {
                Role::Selfish => Style::policy(Policy::User),
                Role::Optimal => Style::policy(Policy::System),
                Role::Reference => Style::policy(Policy::Observed),
                Role::Other(index) => Style::series(index),
                Role::Now => Style::of(Paint::Text).marked(Marker::Ring),
            };
            let shape = if points.len() == 1 { Shape::Points } else { Shape::Line };
            Layer::new(name, shape, style, points.iter().map(|&[at, value]| DataPoint::new(at, value)))
        };
        let plot = Plot::new(along, value.covering(self.covers), self.series.iter().map(layer));
        Figure::new("lesson", &self.title, &self.caption, plot)
    }
}

/// Solves the problems of an experiment, and remembers the worst convergence among them.
#[derive(Default)]
pub(super) struct TrackedSolver {
    worst: Option<Convergence>,
}

impl TrackedSolver {
    pub fn solve(&mut self, problem: &AssignmentProblem) -> Result<PriceOfAnarchy, Error> {
        let anarchy = price_of_anarchy(problem, &SolverOptions::default())?;
        self.note(anarchy.user.convergence.or_worse(anarchy.system.convergence));
        Ok(anarchy)
    }

    pub fn note(&mut self, convergence: Convergence) {
        self.worst = Some(self.worst.map_or(convergence, |worst| worst.or_worse(convergence)));
    }

    pub fn notes(&self) -> Vec<Note> {
        self.worst.map(|worst| convergence_notes(&Network::default(), worst)).unwrap_or_default()
    }
}

/// Evaluates `value` at `steps` + 1 evenly spaced points.
pub(super) fn sweep(
    [first, last]: [f64; 2],
    steps: u32,
    value: &mut dyn FnMut(f64) -> Result<f64, Error>,
) -> Result<Vec<[f64; 2]>, Error> {
    let places = (0..=steps).map(|step| first + (last - first) * f64::from(step) / f64::from(steps));
    places.map(|at| Ok([at, value(at)?])).collect()
}

pub(super) fn inputs_of(problem: AssignmentProblem) -> Inputs {
    let table = DemandTable { file: "The lesson".to_owned(), scope: DemandScope::default(), demand: problem.demand };
    Inputs { network: problem.network, demand: vec![table], ..Inputs::default() }
}
