//! The Robust recipe's point estimates: a group's base demand and curve, and each day's demand.

use crate::{
    estimate::{
        self, ConvexFit, CurvePrior, JointFit, JointProblem, Movements, PriorKind, PriorSource, Timings, TripEstimate,
        TripKnowledge, TripTarget,
    },
    math::Status,
    model::{Demand, Error, LandUse, Link, Network, Note, Period, Progress, counted, listed},
    progress::stage,
    team::Team,
};
use crate::{
    settings::{CurveFrom, DemandSource, Settings},
    study::{
        BaseDemand, ConvexMethod, CurveEstimate, Group, GroupModel, observations::ObservationSet,
        resolved::ResolvedInputs, sketch,
    },
};

/// A supplied matrix with trips in less than this share of all pairs may have left some out.
const NEARLY_ALL_PAIRS: f64 = 0.8;
/// A gravity model is not added to a matrix on a network with more pairs than this.
const MAX_ADDED_PAIRS: usize = 40_000;
/// A curve counts as learnt if the fit leaves at most this share of the prior uncertainty in its level.
const MAX_UNCERTAINTY_LEFT: f64 = 0.5;
/// A fitted mean trip that is off the given one by more than this share gets a warning.
const MEAN_TRIP_MISSED: f64 = 0.15;

pub(super) async fn fit_group(
    team: &Team,
    resolved: &ResolvedInputs<'_>,
    mut observations: ObservationSet<'_>,
    times: &Timings,
    group: &Group,
    progress: Progress<'_>,
) -> Result<GroupModel, Error> {
    let ResolvedInputs { inputs, network, settings, .. } = resolved;
    let measured = (&observations.records[..], &inputs.observations.times);
    // First see whether the curve is settled without the demand: by the user, by the file, or beside a kept demand by times.
    let is_typical = network.has_typical_curves || (!network.states_curves() && !times.is_empty());
    let curve_prior = if is_typical { Some(CurvePrior::typical(network)) } else { CurvePrior::of_network(network) };
    let keeps_own = network.has_typical_curves && times.is_empty() && !observations.learns_on_landmarks();
    let known = match &resolved.curve {
        Some(curve) => Some(CurveEstimate::Given(curve.clone())),
        None if !observations.can_learn_curve(!times.is_empty()) => Some(if settings.curve_from == CurveFrom::Auto {
            CurveEstimate::unlearnt(network)
        } else {
            CurveEstimate::File
        }),
        None if keeps_own && !settings.keep_demand && settings.curve_from == CurveFrom::Auto => {
            Some(CurveEstimate::File)
        }
        None if curve_prior.is_none() && settings.curve_from == CurveFrom::Auto => {
            observations
                .notes
                .push(Note::info("The network file gives its links different curves, so no single one is fitted."));
            Some(CurveEstimate::File)
        }
        None if settings.keep_demand
            && settings.robust.use_travel_times
            && estimate::has_travel_times(network, measured.0, measured.1) =>
        {
            let fit = estimate::fit_travel_times(network, measured, settings.curve.degree, None)?;
            Some(CurveEstimate::travel_time(fit))
        }
        None => None,
    };

    // Then fit what is left: the curve alone if the demand is kept, and otherwise the demand with any unsettled
    // curve.
    let (base_demand, curve) = if settings.keep_demand {
        let base = observations.base_demand()?;
        let curve = match known {
            Some(known) => known,
            None => {
                CurveEstimate::flow_fit(observations.fit_flows(&base, None, progress)?, base == BaseDemand::Supplied)
            }
        };
        (base, curve)
    } else {
        let prior = match &known {
            Some(known) => CurvePrior::Fixed(known.curve().cloned()),
            None if !times.is_empty() => curve_prior.unwrap_or_else(|| CurvePrior::typical(network)),
            None if observations.learns_on_landmarks() => landmark_curve(&mut observations, settings)?,
            None => curve_prior.unwrap_or_else(CurvePrior::bpr),
        };
        let fit = fit_observations(team, resolved, &observations, prior, Some(times)).await?;
        observations.notes.extend(other_days_note(resolved, group, times));
        observations.notes.extend(fit_notes(network, &fit));
        let curve = known.unwrap_or_else(|| joint_curve(network, &fit));
        (BaseDemand::Joint(Box::new(fit)), curve)
    };
    Ok(GroupModel { group: group.clone(), base_demand, curve, classes: None, notes: observations.notes })
}

/// Says so where the times of a group come from other days than its counts, or where it has none.
fn other_days_note(resolved: &ResolvedInputs, group: &Group, times: &Timings) -> Option<Note> {
    let records = &resolved.inputs.observations.times.records;
    let alike = || records.iter().filter(|own| Period::covers(resolved.period, own.day, own.period));
    let alike = || alike().filter(|own| own.day.day_type() == group.day_type).map(|own| own.day);
    let (first, last) = (alike().find(|day| day.month().is_some())?, alike().next_back()?);
    let span = if first == last { first.to_string() } else { format!("{first} to {last}") };
    (resolved.has_flows() && !times.is_empty() && !alike().any(|day| day.month().is_some() && group.holds(day))).then(
        || {
            Note::info(format!(
                "The times ({span}) and the counts are of different days, and are taken together as one typical day."
            ))
        },
    )
}

/// Runs the joint fit on `observations`, with the prior demands that the settings and the inputs allow. Without `times`,
/// even empty ones, the roads stay as they are given.
pub(in crate::study) async fn fit_observations(
    team: &Team,
    resolved: &ResolvedInputs<'_>,
    observations: &ObservationSet<'_>,
    curve: CurvePrior,
    times: Option<&Timings>,
) -> Result<JointFit, Error> {
    let ResolvedInputs { inputs, network, settings, .. } = resolved;
    stage([0.0, 0.08], 20.0);
    let source = observations.demand_source();
    let is_counted = resolved.has_flows() && !observations.records.is_empty();
    let matrix = match source {
        DemandSource::Supplied | DemandSource::Landmarks => observations.mean_demand(&observations.base_demand()?)?,
        _ => Demand::default(),
    };
    // A supplied matrix needs a gravity model beside it only if it may have left pairs out.
    let all_pairs = network.trip_ends().len() * network.trip_ends().len().saturating_sub(1);
    let is_sparse = (matrix.without_zeros().pairs().len() as f64) < NEARLY_ALL_PAIRS * all_pairs as f64;
    let needs_gravity = source != DemandSource::Supplied || (is_counted && is_sparse && all_pairs <= MAX_ADDED_PAIRS);
    let shape = needs_gravity.then(|| estimate::gravity_shape(network, &resolved.trip_knowledge())).transpose()?;
    let matrix = &matrix;
    let sketched = (!is_counted && source != DemandSource::Supplied).then(|| sketch::demand(resolved)).transpose()?;
    let priors = match (source, shape.as_ref().map(|(gravity, _)| gravity)) {
        _ if let Some((demand, _)) = &sketched => vec![PriorSource::Sketch(demand)],
        (_, None) => vec![PriorSource::Supplied(matrix)],
        (DemandSource::Supplied, Some(gravity)) => {
            vec![
                PriorSource::Supplied(matrix),
                PriorSource::Mixed { kind: PriorKind::SuppliedAndGravity, matrix, gravity },
            ]
        }
        (DemandSource::Landmarks, Some(gravity)) => {
            vec![PriorSource::Mixed { kind: PriorKind::Landmarks, matrix, gravity }]
        }
        (DemandSource::LeastSquares, Some(gravity)) => {
            vec![PriorSource::LeastSquares { options: &settings.gls, gravity }]
        }
        (DemandSource::Auto | DemandSource::Gravity, Some(gravity)) => vec![PriorSource::Gravity(gravity)],
    };
    // A matrix has its own trip lengths, which only the user's word overrules.
    let assumed = shape.as_ref().map(|&(_, target)| target).filter(|_| source != DemandSource::Supplied);
    let movements = Movements::of(network, &inputs.observations, &observations.records, || resolved.link_mixes());
    let mut days: Vec<_> = observations.records.iter().map(|record| movements.counted(record)).collect();
    days.resize(days.len().max(1), vec![None; network.links.len()]);
    let untimed = Timings::default();
    let problem = JointProblem {
        network,
        days: &days,
        times: times.unwrap_or(&untimed),
        movements,
        priors,
        curve,
        prefers_file_curves: network.states_curves()
            && settings.curve_from == CurveFrom::Auto
            && !observations.learns_on_landmarks(),
        may_correct_roads: times.is_some(),
        mean_trip: resolved.mean_trip.or(assumed),
        gateways: &inputs.land_use.gateways,
        peak_share: inputs.observations.peak_share,
        options: &settings.robust,
        seed: settings.seed,
    };
    estimate::fit_jointly(&problem, team).await
}

/// Fits a curve on each landmark, and makes their mean the prior of the network's curve.
fn landmark_curve(observations: &mut ObservationSet, settings: &Settings) -> Result<CurvePrior, Error> {
    let (mut curves, mut status) = (Vec::new(), Status::Converged);
    for landmark in observations.landmarks()? {
        let known = TripKnowledge { land_use: &LandUse::default(), period: None, mean_trip: None };
        let (gravity, target) = estimate::gravity_shape(&landmark.network, &known)?;
        let problem = JointProblem {
            network: &landmark.network,
            movements: Movements::default(),
            days: &landmark.flows,
            times: &Timings::default(),
            priors: vec![PriorSource::Gravity(&gravity)],
            curve: CurvePrior::bpr(),
            prefers_file_curves: false,
            may_correct_roads: false,
            mean_trip: Some(target),
            gateways: &[],
            peak_share: None,
            options: &settings.robust,
            seed: settings.seed,
        };
        let fit = Team::alone(async |team| estimate::fit_jointly(&problem, team).await)?;
        status = status.max(fit.status);
        curves.extend(fit.curve);
    }
    if !status.is_converged() {
        observations.notes.push(Note::warning(
            "The fit on a landmark did not converge, so the curve that it supplies is approximate. \
             Learn the curve from this network's flows instead, or give a fixed one.",
        ));
    }
    Ok(CurvePrior::of_curves(&curves))
}

/// Says where a fit falls short of a mean trip that the user gave, and which counters it doubted.
fn fit_notes(network: &Network, fit: &JointFit) -> Vec<Note> {
    let mut notes = Vec::new();
    if let Some(TripEstimate { target: Some(TripTarget { mean, supplied: true, .. }), poa_by_mean_trip, .. }) =
        &fit.trips
        && let [_, (reached, _), _] = poa_by_mean_trip[..]
    {
        let share = reached / mean;
        if (share - 1.0).abs() > MEAN_TRIP_MISSED {
            notes.push(Note::warning(format!(
                "The estimated mean trip is {:.0} % of the one that was given, which this network and its counts do \
                 not allow. Check its unit, and that it is for trips within the network.",
                100.0 * share
            )));
        }
    }
    let (ends, most) = (network.trip_ends().len(), estimate::most_gravity_pairs(network));
    let is_thinned = ends.saturating_pow(2) > most && fit.demand.pairs().len().abs_diff(most) <= 2 * ends;
    if is_thinned && !fit.prior.is_supplied() {
        notes.push(Note::info(format!(
            "To keep the fit quick, the trips of the smallest pairs were gathered into a sample of them, which leaves {} pairs. Totals and link flows are hardly changed, but a single small pair means little.",
            fit.demand.pairs().len()
        )));
    }
    notes.extend(doubted_counts_note(network, fit));
    notes
}

/// Warns of the counts that a fit gave little weight, if there are any.
pub fn doubted_counts_note(network: &Network, fit: &JointFit) -> Option<Note> {
    let named = |link: &Link| link.name.as_ref().map_or(link.id.clone(), |name| format!("{name} ({})", link.id));
    (!fit.doubted_counts.is_empty()).then(|| {
        Note::warning(format!(
            "The counts on {} are far from what the other counts predict, and were given little weight: {}. \
             Check those counters, and the links that they are placed on.",
            counted(fit.doubted_counts.len(), "link"),
            listed(fit.doubted_counts.iter().map(|&link| named(&network.links[link]))),
        ))
    })
}

fn joint_curve(network: &Network, fit: &JointFit) -> CurveEstimate {
    let Some(curve) = fit.curve.clone() else { return CurveEstimate::File };
    let fit_of_curve = ConvexFit {
        curve,
        max_load: fit.corrections.applied_to(network).max_load(&fit.flows),
        informed: fit.advice.curve_uncertainty_left < 1.0,
        objective: fit.objective.last().copied().unwrap_or(0.0),
        status: fit.status,
    };
    if let Some(times) = &fit.times {
        let fit = ConvexFit { informed: true, ..fit_of_curve };
        return CurveEstimate::Convex { fit, method: ConvexMethod::TravelTime, learnt: times.shows_slope };
    }
    let learnt = fit.advice.curve_uncertainty_left <= MAX_UNCERTAINTY_LEFT;
    CurveEstimate::Convex { fit: fit_of_curve, method: ConvexMethod::Joint, learnt }
}
