//! Braess's paradox: the learner opens the shortcut.

use super::{
    Chart, Fact, LessonControl, LessonResult, Script,
    result::{Role, TrackedSolver, inputs_of, sweep},
};
use crate::present::number;
use wardrop_core::{
    examples::Example,
    model::{AssignmentProblem, Error},
};

/// The index of the shortcut among the links of the Braess example.
pub(super) const SHORTCUT: usize = 4;
const DRIVERS: [f64; 2] = [500.0, 12_000.0];

pub(super) static SCRIPT: Script = Script {
    name: "braess",
    title: "Braess's paradox",
    summary: "A new road opens, and every single trip takes longer.",
    setting: "4,000 drivers go from home to work, by the north or by the south. Each way has a 45-minute highway, and a \
              bridge that takes a minute for every 100 vehicles on it. Half go each way, and all take 65 minutes.",
    question: "A shortcut opens from north to south, and takes no time at all. What happens to the trip?",
    guesses: [
        ("It gets shorter", "One would think so. Open the shortcut below."),
        ("It stays the same", "It would if all ignored the shortcut. Open it below, and see whether they do."),
        ("It gets longer", "Right, and for every driver. Open the shortcut below."),
    ],
    steps: &[
        "Open the shortcut, and see where the drivers go.",
        "Change the number of drivers. When does the shortcut help, and when is it ignored?",
        "With 4,000 drivers, make the shortcut slower. Who loses?",
    ],
    controls: &[
        LessonControl::options("Shortcut", &["Closed", "Open"]),
        LessonControl::range("Drivers", DRIVERS, 100.0, "", 4000.0),
        LessonControl::range("Time on the shortcut", [0.0, 30.0], 1.0, "min", 0.0),
    ],
    explanation: &[
        "Even with all 4,000 on it a bridge takes 40 minutes, which beats a highway's 45. So once the shortcut lets \
         drivers take both bridges, each is right to do so. All do, and the trip takes 80 minutes. Going back to an \
         old route would now take 85.",
        "The shortcut has doubled the load on the only roads that suffer from load. A planner could never be hurt \
         by a new road, being free to leave it empty. Selfish drivers cannot agree to.",
        "The paradox needs middling demand. With fewer than 3,000 drivers the bridges are quick and the shortcut \
         helps. With more than 9,000 they are so slow that nobody wants both. Whether a road helps is a matter of \
         the whole network and its demand, which is why it has to be computed.",
    ],
};

pub(super) fn run(is_open: bool, drivers: f64, shortcut_time: f64) -> Result<LessonResult, Error> {
    let mut open = Example::Braess.truth();
    open.network.links[SHORTCUT].set_free_flow_time(shortcut_time);
    let mut closed = open.clone();
    closed.network.links.remove(SHORTCUT);
    let carrying =
        |problem: &AssignmentProblem, drivers: f64| problem.with_demand(problem.demand.with_volumes([drivers]));

    // Sweep the number of drivers, with the shortcut open and closed.
    let mut solver = TrackedSolver::default();
    let mut trip = |problem: &AssignmentProblem, drivers: f64| {
        Ok::<_, Error>(solver.solve(&carrying(problem, drivers))?.user.total_time / drivers)
    };
    let (with, without) = (trip(&open, drivers)?, trip(&closed, drivers)?);
    let now = if is_open { with } else { without };
    let chart = Chart::new(
        "The trip with and without the shortcut",
        "Wherever the line for the open shortcut lies above the other, closing it would speed everyone up.",
        [["Drivers", ""], ["Trip time", "minutes"]],
        [0.0, 110.0],
    )
    .with("Shortcut open", Role::Selfish, sweep(DRIVERS, 46, &mut |drivers| trip(&open, drivers))?)
    .with("Shortcut closed", Role::Other(1), sweep(DRIVERS, 46, &mut |drivers| trip(&closed, drivers))?)
    .with("Now", Role::Now, vec![[drivers, now]]);

    // Solve and describe the case that the controls are set to.
    let problem = carrying(if is_open { &open } else { &closed }, drivers);
    let anarchy = solver.solve(&problem)?;
    let users = anarchy.user.flows.get(SHORTCUT).copied().unwrap_or(0.0);
    let summary = match with - without {
        _ if !is_open => format!("The drivers split evenly, and each takes {} minutes.", number(without)),
        _ if users < 0.5 => "Nobody takes the shortcut, so it changes nothing.".to_owned(),
        lost if lost > 1e-6 => {
            format!("The shortcut makes every trip {} minutes longer. This is the paradox.", number(lost))
        }
        lost if lost < -1e-6 => format!("The shortcut saves every driver {} minutes.", number(-lost)),
        _ => "The shortcut is used, and yet saves nobody any time.".to_owned(),
    };
    let facts = vec![
        Fact::minutes("Trip time", now),
        Fact::count("On the shortcut", users),
        Fact::ratio("Price of anarchy", anarchy.poa),
    ];
    let (flows, times) = (anarchy.user.flows, anarchy.user.times);
    Ok(LessonResult { inputs: inputs_of(problem), flows, times, summary, facts, chart, notes: solver.notes() })
}
