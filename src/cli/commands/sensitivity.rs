//! `wardrop sensitivity`.

use super::{Answer, Failure, Job, Section, Subcommand};
use crate::{
    analyze::{FiniteDifference, LinkSensitivity, sensitivity},
    charts,
    cli::{job::Saved, print},
    model::Link,
    present, study,
};
use clap::{Arg, value_parser};
use serde_json::{Value, json};

const SHOWN: usize = 5;

pub(super) const COMMAND: Subcommand = Subcommand {
    name: "sensitivity",
    about: "What a shorter free-flow time or a larger capacity would gain, link by link",
    sections: &[Section::Costs, Section::Solver],
    flags: || {
        let help = "Solve again only for the N links that lead by either formula [default: all links]";
        vec![Arg::new("top").long("top").value_name("N").value_parser(value_parser!(usize)).help(help)]
    },
    run,
};

fn run(job: &Job) -> Result<Answer, Failure> {
    let (case, mut notes) = study::case(&job.inputs()?, &job.settings)?;
    let (network, top) = (&case.network, job.matches.get_one("top").copied());
    let found = print::with_progress("Solving", |progress| {
        sensitivity(&case, &job.settings.solver(), top, &mut |share| progress(share))
    })?;
    job.save(|| Saved {
        tables: vec![present::sensitivity_table(network, &found)],
        figures: charts::sensitivity_figures(network, &found),
    })?;
    notes.extend(present::convergence_notes(found.convergence));
    let link = |(link, own): (&Link, &LinkSensitivity)| {
        json!({
            "id": link.id,
            "delta_free_flow_time": own.delta.map(|delta| delta.free_flow_time),
            "delta_capacity": own.delta.map(|delta| delta.capacity),
            "d_beckmann_d_free_flow_time": own.d_free_flow_time,
            "d_beckmann_d_capacity": own.d_capacity,
        })
    };
    let json = json!({
        "beckmann": found.beckmann,
        "free_flow_time_step": found.free_flow_time_step,
        "capacity_step": found.capacity_step,
        "links": network.links.iter().zip(&found.links).map(link).collect::<Value>(),
    });
    let ranking = |gain: fn(FiniteDifference) -> f64| {
        let mut gains: Vec<(usize, f64)> =
            found.links.iter().enumerate().filter_map(|(index, own)| Some((index, gain(own.delta?)))).collect();
        gains.sort_by(|a, b| b.1.total_cmp(&a.1));
        let row =
            |&(link, gain): &(usize, f64)| [present::link_label(network, link), present::total_time(network, gain)];
        print::columns(["Link", "Gain in V"], gains.iter().take(SHOWN).map(row))
    };
    let summary = format!(
        "The equilibrium's objective V is {}.\n\nWith a free-flow time shorter by {}:\n{}\nWith a capacity larger by {} {}:\n{}",
        present::total_time(network, found.beckmann),
        present::time(network, found.free_flow_time_step),
        ranking(|delta| delta.free_flow_time),
        present::number(found.capacity_step),
        present::FLOW_UNIT,
        ranking(|delta| delta.capacity),
    );
    Ok(Answer::new(json, summary, notes, found.convergence.converged))
}
