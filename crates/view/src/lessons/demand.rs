//! The price of anarchy from an empty network to a jammed one.

use super::{
    Chart, Fact, LessonControl, LessonResult, Script,
    result::{Role, TrackedSolver, inputs_of, sweep},
    town::town,
};
use crate::present::{number, percent};
use wardrop_core::{
    examples::Example,
    model::{AssignmentProblem, Error, VdfSpec},
};

const PERCENT: [f64; 2] = [10.0, 400.0];
/// The town's demand is that of a rush hour. A usual day has this share of it.
const TOWN_USUALLY: f64 = 0.6;

pub(super) static SCRIPT: Script = Script {
    name: "demand",
    title: "Worst in the middle",
    summary: "Why the price of anarchy peaks at middling demand, and not in the worst jam.",
    setting: "The main street takes 10 minutes when it is empty, and clogs quickly. The ring road takes 30, and clogs \
              half as fast. On a usual day, 1,000 drivers choose between them.",
    question: "When does selfish routing waste the largest share of the travel time?",
    guesses: [
        (
            "When the roads are nearly empty",
            "Then drivers hardly delay each other, and nothing is wasted. Try it below.",
        ),
        ("At middling demand", "Right. Find the peak below."),
        ("In the worst jam", "Trips are longest then, but a planner could hardly shorten them. Try it below."),
    ],
    steps: &[
        "Raise the demand until the price of anarchy leaves 1, and on until it peaks.",
        "See what happens on the ring road just past the peak.",
        "Switch to the town, where many trips cross and the curves are steeper.",
    ],
    controls: &[
        LessonControl::options("Network", &["Two roads", "A town"]),
        LessonControl::range("Demand, against a usual day", PERCENT, 5.0, "%", 30.0),
    ],
    explanation: &[
        "In light traffic everyone takes the road that is quickest when empty, and a planner would send them the same \
         way. Nothing is lost.",
        "From 500 drivers on, the planner starts to use the ring road, because one more car on the main street delays \
         so many others. Selfish drivers hold out until the main street is as slow as the empty ring road, which takes \
         1,000 of them. The loss peaks just there, while a useful road lies idle.",
        "In heavy traffic every road is in use and nearly all of a trip is delay, so drivers and planner spread the \
         traffic in nearly the same proportions. A jammed city can have a price of anarchy close to 1: the ratio \
         tells what better routing could win, not how bad the traffic is. In a town each detour comes into use at its \
         own level of demand, so the curve can have several humps.",
    ],
};

fn two_roads() -> AssignmentProblem {
    let mut problem = Example::Pigou.truth();
    for (link, (name, cost)) in
        problem.network.links.iter_mut().zip([("Ring road", [30.0, 0.01]), ("Main street", [10.0, 0.02])])
    {
        (link.name, link.free_flow_time, link.vdf) =
            (Some(name.to_owned()), cost[0], VdfSpec::Polynomial(cost.to_vec()));
    }
    problem
}

pub(super) fn run(in_town: bool, level: f64) -> Result<LessonResult, Error> {
    let usual = if in_town { town() } else { two_roads() };
    let share = if in_town { TOWN_USUALLY } else { 1.0 };
    let at = |level: f64| usual.with_demand(usual.demand.scaled(share * level / 100.0));
    let mut solver = TrackedSolver::default();
    let ratios = sweep(PERCENT, 78, &mut |level| Ok(solver.solve(&at(level))?.poa))?;
    let peak = ratios.iter().map(|[_, poa]| *poa).fold(1.0, f64::max);
    let problem = at(level);
    let (anarchy, trips) = (solver.solve(&problem)?, problem.demand.total());
    let summary = match anarchy.poa - 1.0 {
        excess if excess < 5e-6 => format!("These {} drivers choose just as a planner would.", number(trips.round())),
        excess => format!(
            "With {} drivers, selfish routing adds {} to the travel time.{}",
            number(trips.round()),
            percent(excess),
            if anarchy.poa >= peak - 1e-9 { " This is the peak." } else { "" }
        ),
    };
    let chart = Chart::new(
        "The price of anarchy at every demand",
        "Each point is an equilibrium and an optimum, solved for that demand.",
        [["Demand, against a usual day", "%"], ["Price of anarchy", ""]],
        [1.0, peak],
    )
    .with("Price of anarchy", Role::Selfish, ratios)
    .with("Now", Role::Now, vec![[level, anarchy.poa]]);
    let facts = vec![
        Fact::minutes("Selfish trip", anarchy.user.total_time / trips),
        Fact::minutes("Optimal trip", anarchy.system.total_time / trips),
        Fact::ratio("Price of anarchy", anarchy.poa),
    ];
    let (flows, times) = (anarchy.user.flows, anarchy.user.times);
    Ok(LessonResult { inputs: inputs_of(problem), flows, times, summary, facts, chart, notes: solver.notes() })
}
