//! `wardrop fit-cost`.

use super::{Answer, Failure, Job, Section, Subcommand, choice};
use crate::{
    charts,
    cli::{job::Saved, print},
    estimate::InverseFit,
    present, study,
};
use serde_json::{Value, json};

pub(super) const COMMAND: Subcommand = Subcommand {
    name: "fit-cost",
    about: "Learn the congestion curve from observed flows",
    sections: &[Section::Curve, Section::FirstDemand],
    flags: || vec![choice("method", &["inverse-vi"], "How the curve is fitted").default_value("inverse-vi")],
    run,
};

fn run(job: &Job) -> Result<Answer, Failure> {
    let inputs = job.inputs()?;
    let cost = print::with_progress("Fitting", |progress| {
        study::fit_cost(&inputs, &job.settings, &mut |share| progress(share))
    })?;
    job.save(|| Saved { tables: present::cost_fit_tables(&cost), figures: charts::cost_fit_figures(&cost) })?;
    let fit = &cost.fit;
    let summary = format!(
        "{}\n{}, objective {}",
        present::formula(&fit.curve),
        present::kernel_label(fit.kernel),
        present::number(fit.objective)
    );
    let notes = cost.notes.iter().cloned().chain([present::fit_note(fit, &[])]).collect();
    Ok(Answer::new(to_json(fit), summary, notes, fit.converged))
}

pub(super) fn to_json(fit: &InverseFit) -> Value {
    json!({
        "coefficients": fit.curve.coefficients,
        "objective": fit.objective,
        "max_load": fit.curve.max_load,
        "anchored": fit.anchored,
        "degree": fit.kernel.degree,
        "kernel_c": fit.kernel.c,
        "gamma": fit.kernel.gamma,
    })
}
