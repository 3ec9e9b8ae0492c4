//! The town's curve, learnt from noisy counts in two ways.

use super::{
    Chart, Fact, LessonControl, LessonResult, Script,
    result::{Role, TrackedSolver, inputs_of, sweep},
    town::town,
};
use crate::present::{percent, ratio};
use wardrop_core::{
    estimate::{Anchor, CurveData, CurveOptions, fit_curve, fit_flows},
    math::Random,
    model::{AssignmentProblem, CongestionCurve, Error, Network, Note, literal},
};

/// The degree of the fitted curves. It is enough for the true curve, so any error comes from the noise.
const DEGREE: u32 = 4;

fn inverse_options() -> CurveOptions {
    CurveOptions {
        degree: Some(literal(DEGREE)),
        kernel_c: Some(literal(1.5)),
        gamma: Some(literal(0.01)),
        anchor: Anchor::None,
        folds: literal(3),
    }
}

pub(super) static SCRIPT: Script = Script {
    name: "learning",
    title: "Learning the curve from counts",
    summary: "Counts alone reveal how roads slow down, until noise gets in the way.",
    setting: "Nobody has timed this town's streets in traffic. We know the trips, and each street's capacity and \
              free-flow time, and we count the vehicles on it. From these, two methods work out the congestion curve f: \
              a street's time as a multiple of its free-flow time, against its load.",
    question: "The counters err by a tenth or so, as often up as down. What does that do to a curve that is chosen to \
               make each day's counts look like an equilibrium?",
    guesses: [
        ("Nothing: the errors cancel", "They cancel in a mean, but not in this method. Add noise below."),
        ("It comes out too flat", "Right. Add noise below, and see by how much."),
        ("It comes out too steep", "It is pulled the other way. Add noise below."),
    ],
    steps: &[
        "With no noise, see both methods find the true curve.",
        "Add noise, and watch the two curves and the price of anarchy that each implies.",
        "Count for more days, and draw other samples. Which errors shrink, and which stay?",
    ],
    controls: &[
        LessonControl::range("Noise in each count", [0.0, 25.0], 1.0, "%", 0.0),
        LessonControl::range("Days of counts", [1.0, 30.0], 1.0, "", 5.0),
        LessonControl::range("Random sample", [1.0, 20.0], 1.0, "", 1.0),
    ],
    explanation: &[
        "Drivers give the curve away. If some take a longer street, the shorter one must have slowed until both take \
         the same time. Enough such ties pin f down, though only up to the highest load that was seen.",
        "The inverse method seeks the curve under which the counted drivers could gain least by switching routes. A \
         steep curve turns every error in a count into a large apparent gain, and a flat one hides it. So noise drags \
         the estimate towards flat, until with enough of it the town seems to have no congestion at all. This is bias: more \
         days do not cure it. On the way the curve is bent out of shape, and the price of anarchy that it implies can be \
         far too high as well as too low.",
        "The flow fit seeks the curve whose equilibrium comes closest to the mean counts. Its errors go either way, \
         and shrink as days are added. Both methods here know the true trips, which real studies do not. That is why \
         Wardrop gives an interval with its estimate, and has a view in which to test the method on a known truth.",
    ],
};

pub(super) fn run(noise: f64, days: u32, sample: u64) -> Result<LessonResult, Error> {
    let truth = town();
    let true_curve = truth.network.curve.clone().unwrap_or_else(CongestionCurve::bpr);
    let mut solver = TrackedSolver::default();
    let anarchy = solver.solve(&truth)?;

    // Make noisy counts from the true equilibrium, and fit a curve to them by both methods.
    let random = &mut Random::new(sample, 0);
    let mut count = |flow: &f64| Some((flow * (1.0 + noise * random.normal())).max(0.0));
    let days = (0..days).map(|_| anarchy.user.flows.iter().map(&mut count).collect()).collect();
    let unknown = Network { curve: None, ..truth.network.clone() };
    let evidence = [CurveData { network: &unknown, demand: &truth.demand, days, classes: Vec::new() }];
    let inverse = fit_curve(&evidence, &inverse_options(), 0, &mut |_| {})?;
    let fitted = fit_flows(&evidence, Some(literal(DEGREE)), None, &mut |_| {})?;

    // Compare each fitted curve with the true one, and solve for the price of anarchy that it implies.
    let loads = [0.0, truth.network.max_load(&anarchy.user.flows)];
    let points = |curve: &CongestionCurve| sweep(loads, 40, &mut |load| Ok(curve.value(load)));
    let mut chart = Chart::new(
        "The true curve and the two estimates",
        "They are drawn up to the load of the busiest street.",
        [["Load", "flow over capacity"], ["Time over free-flow time", ""]],
        [1.0, 1.25 * true_curve.value(loads[1])],
    )
    .with("Truth", Role::Reference, points(&true_curve)?);
    let busiest =
        truth.network.links.iter().zip(&anarchy.user.flows).find(|(link, flow)| *flow / link.capacity == loads[1]);
    let delay =
        |curve: &CongestionCurve| busiest.map_or(0.0, |(link, _)| link.free_flow_time * (curve.value(loads[1]) - 1.0));
    let mut facts = vec![Fact::minutes("True delay on the busiest street", delay(&true_curve))];
    let mut summary = format!("The true price of anarchy is {}.", ratio(anarchy.poa));
    for (index, (name, curve)) in
        [("Inverse method", inverse.curve), ("Flow fit", fitted.curve)].into_iter().enumerate()
    {
        chart = chart.with(name, Role::Other(index), points(&curve)?);
        facts.push(Fact::minutes(name, (1000.0 * delay(&curve)).round() / 1000.0));
        let found = match delay(&curve) / delay(&true_curve) - 1.0 {
            error if error.abs() < 0.01 => "the delay to within 1\u{a0}%".to_owned(),
            error => format!("{} too {} delay", percent(error.abs()), if error < 0.0 { "little" } else { "much" }),
        };
        let implied = solver.solve(&AssignmentProblem { curve: Some(curve), ..truth.clone() })?.poa;
        summary += &format!(" The {} finds {found}, and implies {}.", name.to_lowercase(), ratio(implied));
    }
    let mut notes = solver.notes();
    if !inverse.status.max(fitted.status).is_converged() {
        notes.push(Note::warning("A fit stopped short of its optimum, so its curve is approximate."));
    }
    let (flows, times) = (anarchy.user.flows, anarchy.user.times);
    Ok(LessonResult { inputs: inputs_of(truth), flows, times, summary, facts, chart, notes })
}
