//! How a model that misses some trips makes the observed traffic look wasteful.

use super::{
    Chart, Fact, LessonControl, LessonResult, Script,
    result::{Role, TrackedSolver, inputs_of, sweep},
    town::town,
};
use crate::present::{percent, ratio};
use wardrop_core::model::Error;

const PERCENT: [f64; 2] = [65.0, 115.0];

pub(super) static SCRIPT: Script = Script {
    name: "observed",
    title: "Why 1.5 is not a saving",
    summary: "The paper's ratio for Boston mostly measures what its model misses.",
    setting: "The paper divides the time of the traffic that was observed around Boston by that of the best routing in \
        its model, and finds about 1.5. Try the same in a town where we know the truth. Every street is counted exactly, \
        but the model's table of trips is an estimate.",
    question: "The observed traffic takes 1.5 times as long as the model's optimum. Could better routing save a third of it?",
    guesses: [
        ("Yes", "Only if the model carries the same trips as the roads. Try it below."),
        ("Not if the model lacks trips", "Right. See below how few it needs to lack."),
        ("No routing ever saves so much", "Pigou's roads can lose even more, if they are steep. But try it below."),
    ],
    steps: &[
        "With all trips in the model, see that both ratios agree.",
        "Take trips out of the model until the observed ratio reaches 1.5. The real traffic has not changed.",
        "Give the model too many trips. Can real drivers beat the optimum?",
    ],
    controls: &[LessonControl::range("Trips in the model, against the true ones", PERCENT, 1.0, "%", 100.0)],
    explanation: &[
        "The observed ratio compares two different sets of trips: the real ones above the line, and the model's below \
        it. A model with fewer or shorter trips has a quicker optimum, but no routing can make real trips disappear.",
        "The price of anarchy in the model compares like with like. It routes the same trips twice, selfishly and \
        optimally, so it changes little when the table of trips is off. The flow error shows how far apart the model and \
        the roads are.",
        "The paper's April study is in the gallery on the Start view. With its authors' trips, the observed ratio is close \
        to 1.5, but the model misses the flows by more than 80 %. In that model, selfish routing adds about 2 %.",
    ],
};

pub(super) fn run(level: f64) -> Result<LessonResult, Error> {
    let (truth, mut solver) = (town(), TrackedSolver::default());
    let real = solver.solve(&truth)?;
    let mut model = |level: f64| solver.solve(&truth.with_demand(truth.demand.scaled(level / 100.0)));
    let observed = sweep(PERCENT, 25, &mut |level| Ok(real.user.total_time / model(level)?.system.total_time))?;
    let modelled = sweep(PERCENT, 25, &mut |level| Ok(model(level)?.poa))?;
    let own = model(level)?;
    let now = real.user.total_time / own.system.total_time;
    let summary = format!(
        "The observed ratio is {}. Better routing of the real trips would save {} of their time, whatever the model holds.",
        ratio(now),
        percent(1.0 - 1.0 / real.poa)
    );
    let chart = Chart::new(
        "Both ratios, as the model gains or loses trips",
        "The real traffic is the same at every point.",
        [["Trips in the model, against the true ones", "%"], ["Ratio", ""]],
        [1.0, 1.5],
    )
    .with("Observed over optimal", Role::Reference, observed)
    .with("Price of anarchy in the model", Role::Selfish, modelled)
    .with("Now", Role::Now, vec![[level, now]]);
    let facts = vec![
        Fact::ratio("Observed over optimal", now),
        Fact::ratio("In the model", own.poa),
        Fact::ratio("True price of anarchy", real.poa),
    ];
    let (flows, times) = (real.user.flows, real.user.times);
    Ok(LessonResult { inputs: inputs_of(truth), flows, times, summary, facts, chart, notes: solver.notes() })
}
