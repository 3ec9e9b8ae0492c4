//! The warnings and notes that a reader needs before trusting a result.

use super::{class_fit_note, day_label, formula, interval_note, kernel_label, number, standard_bpr_formula};
use wardrop_core::{
    assign::Convergence,
    estimate::{Adjustment, ConvexFit, InverseFit},
    math::Status,
    model::{Bpr, FlowSource, Inputs, Level, Network, Note, VdfKind, counted, listed},
    study::{BaseDemand, ConvexMethod, CurveEstimate, DayResult, GroupModel, Study, doubted_counts_note},
};

/// Collects the notes of a study, its plan and its models, with warnings first and no duplicates.
pub fn study_notes(inputs: &Inputs, study: &Study) -> Vec<Note> {
    let mut notes = day_notes(&inputs.network, &study.days);
    let fits = || study.models.iter().flatten().filter_map(|model| model.base_demand.joint());
    let is_only_timed = study.plan.flow_source == FlowSource::Speeds && fits().any(|fit| fit.times.is_some());
    if !inputs.observations.records.is_empty() && !is_only_timed {
        notes.extend(source_note(study.plan.flow_source));
    }
    notes.extend(group_notes(&inputs.network, study));
    notes.extend(draw_notes(study));
    notes.extend(interval_note(study));
    notes.extend(zone_note(&study.days));
    notes.extend(study.plan.notes.iter().cloned());
    notes.sort_by_key(|note| note.level != Level::Warning);
    notes
}

/// Returns the warnings of [`study_notes`] that the verdict does not already give.
pub fn study_cautions(inputs: &Inputs, study: &Study) -> Vec<Note> {
    let curves = study.models.iter().flatten().map(|model| &model.curve);
    let settled = curves.filter(|curve| curve.status().is_converged() && !curve.inverse().is_some_and(|fit| fit.flat));
    let fits = study.models.iter().flatten().filter_map(|model| model.base_demand.joint());
    let mut given: Vec<Note> = settled.map(|curve| curve_note(&inputs.network, curve)).collect();
    given.extend(fits.filter_map(|fit| doubted_counts_note(&inputs.network, fit)));
    given.extend(source_note(study.plan.flow_source));
    let is_new =
        |note: &Note| note.level == Level::Warning && !given.iter().any(|given| note.text.ends_with(&given.text));
    study_notes(inputs, study).into_iter().filter(is_new).collect()
}

/// Collects the notes of the groups of days. A note that applies to only some groups names them.
fn group_notes(network: &Network, study: &Study) -> Vec<Note> {
    let models: Vec<&GroupModel> = study.models.iter().flatten().collect();
    let mut shared: Vec<(Note, Vec<String>)> = Vec::new();
    for model in &models {
        let own = [
            Some(curve_note(network, &model.curve)),
            base_demand_note(&model.base_demand),
            model.classes.as_ref().map(|fit| class_fit_note(network, fit)),
            road_type_note(&model.curve),
        ];
        for note in own.into_iter().flatten().chain(model.notes.iter().cloned()) {
            match shared.iter_mut().find(|(known, _)| *known == note) {
                Some((_, groups)) => groups.push(model.group.label()),
                None => shared.push((note, vec![model.group.label()])),
            }
        }
    }
    let named = |(note, groups): (Note, Vec<String>)| match groups.len() >= models.len()
        || groups.iter().all(|group| note.text.contains(group))
    {
        true => note,
        false => Note { text: format!("{}: {}", listed(groups), note.text), ..note },
    };
    shared.into_iter().map(named).collect()
}

/// Names the road types that have a curve of their own.
pub fn road_type_note(curve: &CurveEstimate) -> Option<Note> {
    let types = Some(&curve.curve()?.road_types).filter(|types| !types.is_empty())?;
    Some(Note::info(format!(
        "These types of road have a curve of their own, pulled towards the common one: {}.",
        listed(types.iter().map(|(name, _)| name))
    )))
}

fn base_demand_note(demand: &BaseDemand) -> Option<Note> {
    let remedy = match demand.joint() {
        Some(_) => "Set a larger noise of the counts, which makes the fit easier.",
        None => "Set the covariance shrinkage to 1, or start from a gravity model.",
    };
    shortfall(demand.status(), remedy).map(|text| Note::warning(format!("The fit of the base demand {text}")))
}

/// Completes a sentence that begins "The fit", with its status and `remedy`. Returns `None` if the fit converged.
pub fn shortfall(status: Status, remedy: &str) -> Option<String> {
    Some(match status {
        Status::Converged => return None,
        Status::OutOfIterations => format!("did not converge within its steps, so it is approximate. {remedy}"),
        Status::Stalled => format!("did not converge: it stalled short of its best, so it is approximate. {remedy}"),
        Status::Failed => "failed, because its numbers grew too large to compute with. Do not use this result. \
                           Check that flows, demand and capacities are in the same unit."
            .to_owned(),
    })
}

/// Adds to the note on a curve that its fit did not converge.
fn with_shortfall(note: Note, status: Status) -> Note {
    match shortfall(status, "Lower the degree of the curve, or give a fixed one.") {
        Some(text) => Note::warning(format!("{} The fit {text}", note.text)),
        None => note,
    }
}

/// Says how many draws did not converge, and what that means for the intervals.
fn draw_notes(study: &Study) -> Vec<Note> {
    let note = |(status, consequence): (Status, &str)| {
        let count = study.draws.iter().flatten().filter(|draw| draw.status == status).count();
        (count > 0).then(|| Note::warning(format!("In {} for the intervals, {consequence}", counted(count, "draw"))))
    };
    let consequences = [
        (
            Status::Failed,
            "travel times grew too large to compute with. The intervals leave those out, and may be too \
                          narrow. Give a smaller error of the first demand, or a fixed curve.",
        ),
        (Status::Stalled, "the solver stalled, so the intervals are approximate. Ask for a wider gap, such as 1e-5."),
        (
            Status::OutOfIterations,
            "the solver did not converge, so the intervals are approximate. \
                                   Allow more iterations or a wider gap.",
        ),
    ];
    consequences.into_iter().filter_map(note).collect()
}

fn day_notes(network: &Network, days: &[DayResult]) -> Vec<Note> {
    let worst = days.iter().map(|day| day.convergence).reduce(Convergence::or_worse);
    let mut notes = worst.map_or(Vec::new(), |worst| convergence_notes(network, worst));
    let unconverged: Vec<_> =
        days.iter().filter(|day| !day.convergence.converged()).map(|d| day_label(d.day)).collect();
    if let Some(note) = notes.first_mut().filter(|_| days.len() > 1 && !unconverged.is_empty()) {
        note.text += &format!(" This concerns {}.", listed(unconverged));
    }
    let days_with =
        |status| days.iter().filter(|day| day.adjustment.as_ref().is_some_and(|a| a.status == status)).count();
    for status in [Status::Failed, Status::Stalled, Status::OutOfIterations].into_iter().filter(|&s| days_with(s) > 0) {
        let fit = format!("On {} the fit of the demand", counted(days_with(status), "day"));
        notes.push(match status {
            Status::Failed => Note::warning(format!("{fit} {}", shortfall(status, "").unwrap_or_default())),
            Status::Stalled => Note::info(format!(
                "{fit} stalled where routes come into use or fall out of it, so the flows might be matched more closely."
            )),
            _ => Note::info(format!(
                "{fit} was still improving at its last step, so the flows could be matched more closely."
            )),
        });
    }
    let is_stuck = |day: &&DayResult| day.adjustment.as_ref().is_some_and(Adjustment::is_stuck);
    let stuck = Vec::from_iter(days.iter().filter(is_stuck).map(|day| day_label(day.day)));
    notes.extend((!stuck.is_empty()).then(|| {
        Note::info(format!(
            "No step of the adjustment matched the flows better on {}, so the base demand stands.",
            listed(stuck)
        ))
    }));
    notes
}

/// Warns if a solve did not converge, and if its optimum may be only a local one.
pub fn convergence_notes(network: &Network, convergence: Convergence) -> Vec<Note> {
    let mut notes = Vec::new();
    if !convergence.converged() {
        let (gap, iterations) = (convergence.gap, counted(convergence.iterations as usize, "iteration"));
        let what = match convergence.status {
            Status::Failed => {
                "travel times grew too large to compute with, so flows and ratios mean nothing".to_owned()
            }
            Status::Stalled => format!(
                "progress stalled at a relative gap of {gap:.1e} after {iterations}, so flows and ratios are approximate"
            ),
            _ => format!(
                "it stopped at a relative gap of {gap:.1e} after {iterations}, so flows and ratios are approximate"
            ),
        };
        notes.push(Note::warning(format!("The solver did not converge: {what}. {}.", convergence.remedy())));
    }
    if convergence.lacked_memory {
        notes.push(Note::info(
            "The routes of so many pairs would not fit into memory, so the biconjugate Frank-Wolfe method was used. It keeps only \
             link flows, and is slow below a gap of 1e-4.",
        ));
    }
    if convergence.settled {
        notes.push(Note::info(format!(
            "The solver stopped at a relative gap of {:.1e}, because it had become very slow and the total cost was no longer \
             changing. Set a gap to make it go on.",
            convergence.gap
        )));
    }
    if !convergence.convex && network.has_unlike_classes() {
        notes.push(Note::info(
            "The classes differ in their time for each car equivalent, so the optimum found may be only a local one. \
             It is no worse than the equilibrium, but the price of anarchy could be higher than shown.",
        ));
    } else if !convergence.convex {
        notes.push(Note::warning(
            "Some link's cost or marginal cost falls as its flow grows. The optimum found may be only a local \
             one, and the price of anarchy higher than shown.",
        ));
    }
    notes
}

/// Names the curves that the links follow when none is given or fitted. The sentence has no full stop.
pub(super) fn file_curve_sentence(network: &Network) -> String {
    let roads = || network.links.iter().filter(|link| link.depends_on_capacity());
    let unstated = roads().filter(|link| link.vdf.kind() == VdfKind::SHARED).count();
    let bpr = standard_bpr_formula();
    match (network.curve.as_ref().filter(|_| roads().next().is_some()), network.common_bpr()) {
        (Some(curve), _) => {
            format!("The congestion curve is the one that the network's files state, {}", formula(curve))
        }
        _ if network.has_typical_curves => {
            "The congestion curves are assumed: each link has one that is typical of its road and its junction"
                .to_owned()
        }
        _ if unstated == network.links.len() => {
            format!("The congestion curve is assumed: it is the standard BPR curve, {bpr}")
        }
        _ if unstated > 0 => format!(
            "Links follow the network's own curves, and BPR, {bpr}, is assumed for {} with none",
            counted(unstated, "link"),
        ),
        (None, Some(Bpr { b, power })) => format!(
            "The congestion curve is the network's own, a BPR function with b = {} and power {}",
            number(b),
            number(power),
        ),
        (None, None) => "Each link follows the congestion curve that the network gives it".to_owned(),
    }
}

/// Says where a curve came from, and whether it was learnt or assumed.
pub fn curve_note(network: &Network, curve: &CurveEstimate) -> Note {
    match curve {
        CurveEstimate::File => Note::info(format!("{}. No curve was learnt.", file_curve_sentence(network))),
        CurveEstimate::Given(curve) => {
            Note::info(format!("The congestion curve was given, not learnt: {}.", formula(curve)))
        }
        CurveEstimate::InverseVi { fit, landmarks } => fit_note(fit, landmarks),
        CurveEstimate::Convex { fit, method, learnt } => convex_note(fit, *method, *learnt),
    }
}

fn convex_note(fit: &ConvexFit, method: ConvexMethod, learnt: bool) -> Note {
    let note = match (method, learnt) {
        (ConvexMethod::TravelTime, true) => Note::info("The congestion curve was learnt from measured travel times."),
        (ConvexMethod::TravelTime, false) if fit.informed => Note::warning(
            "The level of the congestion curve was fitted to measured travel times. They do not show its slope, which is assumed.",
        ),
        (ConvexMethod::TravelTime, false) => Note::warning(
            "The congestion curve is not learnt: it is nearly flat, although the roads are measurably slow. Their delay does not follow their counts. Let a study fit the demand and the roads to the times.",
        ),
        (ConvexMethod::FlowFit, true) => {
            Note::info("The congestion curve was learnt from the flows, with the supplied demand taken as exact.")
        }
        (ConvexMethod::FlowFit, false) if !fit.informed => Note::warning(
            "The congestion curve is assumed, not learnt: no trips have a choice of routes, so every curve gives the same flows.",
        ),
        (ConvexMethod::FlowFit, false) => Note::warning(
            "The congestion curve rests on a demand that came from the same flows, and flows alone cannot fix both. Treat it as assumed, not learnt.",
        ),
        (ConvexMethod::Joint, true) => {
            Note::info("The congestion curve was learnt from the flows, together with the demand.")
        }
        (ConvexMethod::Joint, false) => Note::warning(
            "The congestion curve is mostly assumed, not learnt: the flows do not settle it, because other demand would explain them as well under another curve.",
        ),
    };
    with_shortfall(note, fit.status)
}

/// Describes a curve from the inverse problem, fitted on the named `landmarks` or, if none, on the network itself.
pub fn fit_note(fit: &InverseFit, landmarks: &[String]) -> Note {
    let flows = match landmarks {
        [] => "the observed flows".to_owned(),
        _ => format!("the flows of {}", listed(landmarks)),
    };
    let note = if fit.flat {
        let remedy = match fit.anchored {
            true => "It is so even though its mean was anchored to BPR's. Give a curve, or use the network file's.",
            false => "Anchor it to BPR, or give a curve.",
        };
        Note::warning(format!(
            "The congestion curve fitted to {flows} is flat: it says that traffic hardly slows any road, which \
             forces the price of anarchy towards 1 whatever the truth. {remedy}"
        ))
    } else if fit.anchored {
        Note::warning(format!(
            "The level of the congestion curve is assumed, not learnt: its mean is anchored to that of the \
             standard BPR curve, and only its shape was fitted to {flows}."
        ))
    } else {
        let range = fit.curve.max_load.map_or(String::new(), |load| format!(", for loads up to {}", number(load)));
        Note::info(format!("The congestion curve was learnt from {flows}{range} ({}).", kernel_label(fit.kernel)))
    };
    with_shortfall(note, fit.status)
}

/// Says that flows were inferred or synthetic. Returns `None` if they were counted.
pub fn source_note(source: FlowSource) -> Option<Note> {
    match source {
        FlowSource::Supplied => None,
        FlowSource::Speeds => Some(Note::warning(
            "The flows were inferred from speeds by Greenshields' model, not counted. It is crude on roads near \
             free flow, and its errors carry into every result.",
        )),
        FlowSource::Synthetic => Some(Note::info("The observations are synthetic: they describe no real roads.")),
    }
}

/// Explains zone costs that are all zero although trips take time.
pub fn zone_note(days: &[DayResult]) -> Option<Note> {
    let all_zero = days.iter().all(|day| day.user.zone_costs.iter().all(|&cost| cost == 0.0));
    (all_zero && days.iter().any(|day| day.user.total_time > 0.0)).then(|| {
        Note::info(
            "Every zone's cost is zero. A zone's cost is the time spent on the links that touch its nodes, and \
             these zones are centroids joined only by connectors that take no time. To see costs by area, give \
             the road junctions a zone in a table of nodes.",
        )
    })
}
