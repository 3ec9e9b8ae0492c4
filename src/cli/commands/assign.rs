//! `wardrop assign` solves the user equilibrium or the system optimum.

use super::{CommandOutput, Failure, Invocation, Section, Subcommand, choice};
use crate::{
    invocation::{Saved, scene_of},
    print,
};
use serde_json::{Value, json};
use wardrop_core::{
    analyze::ClassChange,
    assign::{Objective, Solution, solve},
    model::{Link, LinkId, Network},
    study,
};
use wardrop_view::present;

pub(super) const COMMAND: Subcommand = Subcommand {
    name: "assign",
    about: "Solve the user equilibrium or the system optimum",
    sections: &[Section::Costs, Section::Solver],
    flags: || vec![choice("objective", &["user", "system"], "Whose interest the routes serve").default_value("user")],
    run,
};

fn run(invocation: &Invocation) -> Result<CommandOutput, Failure> {
    let (problem, mut notes) = study::problem(&invocation.model_inputs()?, &invocation.settings)?;
    let (objective, title) = match invocation.choice("objective") {
        "system" => (Objective::System, "System optimum"),
        _ => (Objective::User, "User equilibrium"),
    };
    let solution = print::with_progress("Solving", |_| solve(&problem, objective, &invocation.settings.solver()))?;
    notes.extend(invocation.save_with(
        || scene_of(&problem),
        || Saved { tables: vec![present::solution_table(&problem.network, &solution)], ..Saved::default() },
    )?);
    notes.extend(present::convergence_notes(&problem.network, solution.convergence));
    let summary = line(title, &problem.network, &solution);
    Ok(CommandOutput::new(to_json(&problem.network, &solution), summary, notes, solution.convergence.status))
}

pub(super) fn line(title: &str, network: &Network, solution: &Solution) -> String {
    let Solution { total_time, convergence, seconds, .. } = *solution;
    let status = if convergence.converged() { "" } else { "not converged: " };
    let total_time = present::total_time(network, total_time);
    format!("{title}: total time {total_time} ({status}gap {:.1e}, {seconds:.3} s)\n", convergence.gap)
}

pub(super) fn to_json(network: &Network, solution: &Solution) -> Value {
    let link = |(index, link): (LinkId, &Link)| {
        let (from, to) = (&network.nodes[link.from].id, &network.nodes[link.to].id);
        let mut json = json!({ "id": link.id, "from": from, "to": to, "flow": solution.flows[index], "time": solution.times[index] });
        add_by_class(&mut json, network, solution.classes.iter().map(|own| own.vehicles[index]));
        json
    };
    let mut json = json!({
        "total_time": solution.total_time,
        "total_cost": solution.total_cost,
        "beckmann": solution.beckmann,
        "gap": solution.convergence.gap,
        "converged": solution.convergence.converged(),
    "status": solution.convergence.status.name(),
        "settled": solution.convergence.settled,
        "iterations": solution.convergence.iterations,
        "seconds": solution.seconds,
        "time_unit": network.time_unit.map(|unit| unit.name()),
        "links": network.link_ids().zip(&network.links).map(link).collect::<Value>(),
    });
    let times = solution.traffic().time_by_class(network, &solution.times);
    add_by_class(&mut json, network, times.iter().map(|time| json!({ "total_time": time })));
    json
}

/// If the network has vehicle classes, gives `json` the key `classes` with each one's name and value.
pub(super) fn add_by_class(json: &mut Value, network: &Network, values: impl IntoIterator<Item = impl Into<Value>>) {
    if !network.classes.is_empty() {
        json["classes"] = network.classes.iter().map(|class| &class.name).zip(values).collect();
    }
}

/// The same for what optimal routing does to each class.
pub(super) fn add_class_times(json: &mut Value, network: &Network, changes: &[ClassChange]) {
    let times = |own: &ClassChange| json!({ "trips": own.trips, "user_total_time": own.before, "system_total_time": own.after });
    add_by_class(json, network, changes.iter().map(times));
}
