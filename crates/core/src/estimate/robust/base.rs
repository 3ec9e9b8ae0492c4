//! Fits the base demand and the congestion curve of a group of days to their mean counts.

use super::{
    CurvePrior, FitState, HeldOutCount, HoldOut, JointFit, JointProblem, PRIORS, PriorSource, TimedCurve, Trust,
    advice::advise,
    assumptions,
    calibration::{Calibration, Evidence},
    counts::Counts,
    fit::Fit,
    gauss_newton::StoppingRule,
    restarts::best_start,
    road_field::RoadField,
    time_checks,
};
use crate::{
    assign::RoughAnarchy,
    estimate::{Baseline, Stage, data::counted_road_types, road_model::RoadModel, stations},
    math::Status,
    model::{Bounded, Bpr, Error, LinkId, flow_error, pooled},
    parallel,
    progress::stage,
    team::Team,
};

/// With fewer counted links than this, none are held out, because the result would mean little.
const MIN_LINKS: usize = 10;
/// What the user's files state gives way only to a model that leaves at most this share of the held-out error: the
/// empty pairs of a matrix to a gravity model, and the network's curve to a fitted one.
const BETTER_THAN_MATRIX: f64 = 0.8;
const BETTER_CURVE: f64 = 0.9;
/// Beside a matrix, typical flows of up to this weight leave the curve to the counts.
const SLIGHT_TYPICAL_WEIGHT: f64 = 0.25;
/// A road type needs this many counted or timed links for a curve of its own.
pub(super) const LINKS_FOR_OWN_CURVE: usize = 8;
/// A fit has collapsed if it misses its own counts by more than its folds miss hidden ones: by this factor, and this much.
/// Where typical flows outweigh the counts, the two errors are about equal.
const COLLAPSE: [f64; 2] = [1.2, 0.02];

/// Fits a base demand to the mean counts of the days, together with the curve unless that is fixed.
pub(crate) async fn fit_jointly(joint: &JointProblem<'_>, team: &Team) -> Result<JointFit, Error> {
    let network = joint.network;
    let (counts, scatter) = Counts::mean_of(joint.days, joint.movements.clone());
    let is_counted = counts.counted().next().is_some();
    if (is_counted || joint.times.is_empty()) && counts.on_links().iter().flatten().all(|&flow| flow == 0.0) {
        return Err(Error::invalid_input("Every observed flow of these days is zero", "Select days with traffic"));
    }
    let stations = stations::stations(network, counts.on_links(), &counts.movements.sums);
    let can_hold_out = stations.iter().flatten().count() >= MIN_LINKS && stations.len() >= stations::FOLDS;
    let folds = if can_hold_out { stations::even_folds(network, stations) } else { Vec::new() };
    let roads = RoadModel::new(network, counts.on_links());
    let typical_errors = roads.errors(counts.on_links(), &folds);
    let least_noise = if is_counted { scatter.count / (joint.days.len() as f64).sqrt() } else { PRIORS.untested_noise };
    let field = RoadField::new(network, joint.times, &joint.curve).into();
    let evidence = Evidence { joint, counts, folds, roads, field, typical_errors, least_noise };

    if evidence.folds.is_empty() {
        team.disband().await;
    }
    let lone = Team::new(0, 1);
    let (mut model, curve_prior) = calibrated(&evidence, if evidence.folds.is_empty() { &lone } else { team }).await?;
    team.disband().await;
    model.renew_times(&lone).await;
    stage([0.75, 0.9], 50.0);
    let mut fit = best_start(&model.whole, &model.folds, joint.options);
    let history = fit.minimise(StoppingRule::FULL);
    stage([0.9, 1.0], 60.0);

    let (hold_out, modelled) = (hold_out(&evidence, &model), fit.counts.movements.modelled(&fit.iterate.assignment));
    let held_out_error = hold_out.as_ref().map(HoldOut::flow_error);
    let has_collapsed = flow_error(&modelled, fit.counts.on_links())
        .zip(held_out_error)
        .is_some_and(|(fitted, held_out)| fitted > COLLAPSE[0] * held_out + COLLAPSE[1]);
    let daily = (joint.days.len() > 1).then(|| {
        if !is_counted {
            return Trust::new(PRIORS.untested_noise, PRIORS.timed_day_spread, PRIORS.timed_day_spread);
        }
        let noise = joint.options.count_noise.map_or(scatter.count.max(1e-4), Bounded::get);
        Trust::new(noise, (PRIORS.daily_spread * scatter.count).clamp(1e-4, 1.0), scatter.level.max(0.02))
    });
    let supplied =
        joint.priors.iter().find_map(|own| if let PriorSource::Supplied(matrix) = own { Some(*matrix) } else { None });
    let mut anarchy = RoughAnarchy::new(fit.iterate.assignment.clone());
    let (poa, optimum) = (anarchy.converged(&fit.iterate.costs(&fit.prior)), anarchy.into_optimum());
    let (trips, advice) =
        parallel::join(|| assumptions::examine(joint, &fit, poa), || advise(&fit, optimum, joint.seed));
    let checked = (!joint.times.is_empty()).then(|| time_checks::examine(&fit, joint.times, poa));
    let Fit { prior, counts, typical, times, iterate, .. } = fit;
    Ok(JointFit {
        demand: iterate.assignment.demand().clone(),
        curve: prior.curve(&iterate.unknowns),
        flows: iterate.assignment.flows().to_vec(),
        roads: prior.trust.treatment(),
        corrections: prior.corrections(&iterate.unknowns),
        trips: Some(trips),
        advice,
        objective: [&model.squared_errors, &history.squared_errors[1..]].concat(),
        status: history.status.max(if has_collapsed { Status::Stalled } else { Status::Converged }),
        prior: model.kind,
        days_depart: daily.is_some(),
        validation: model.rounds,
        held_out_error,
        hold_out,
        times: checked,
        doubted_counts: counts.doubted(&modelled, prior.trust.gross),
        state: Some(FitState {
            counts,
            modelled,
            typical,
            timings: joint.times.clone(),
            times: (*times).clone(),
            trust: prior.trust,
            daily,
            unknowns: iterate.unknowns,
            supplied: supplied.cloned(),
            curve_prior: if joint.times.is_empty() { curve_prior } else { prior.curve },
            distances: (*prior.distances).clone(),
        }),
        prior_demand: prior.demand,
    })
}

/// The model with its weights settled, and what its draws assume of the curve.
async fn calibrated<'a>(evidence: &'a Evidence<'a>, team: &Team) -> Result<(Calibration<'a>, CurvePrior), Error> {
    let (joint, is_tested) = (evidence.joint, !evidence.folds.is_empty());
    // Daily counts average over quiet and busy hours, so they cannot show the curve.
    let may_learn = joint.peak_share.is_none() && joint.options.uses(Stage::FreeCurve);
    // Roads that have types and no curves keep the typical ones, unless a fitted curve predicts better.
    let mut typical = CurvePrior::of_road_types(joint.network).filter(|_| joint.curve == CurvePrior::bpr());
    let assumed = |typical: Option<CurvePrior>, centre: Bpr| typical.unwrap_or(CurvePrior::Assumed(centre, Vec::new()));
    let held = match joint.curve {
        CurvePrior::Near(centre) if !joint.times.is_empty() => {
            CurvePrior::Timed(TimedCurve::near(centre, joint.network, joint.times))
        }
        CurvePrior::Near(_) if joint.prefers_file_curves => CurvePrior::Fixed(None),
        CurvePrior::Near(centre) if is_tested || !may_learn || typical.is_some() => assumed(typical.clone(), centre),
        ref curve => curve.clone(),
    };
    let better = |best: Calibration<'a>, other: Calibration<'a>, share: f64| {
        if other.error() < share * best.error() { other } else { best }
    };
    stage([0.08, 0.55], 100.0 * (1 + evidence.folds.len()) as f64);
    let mut model = Calibration::new(evidence, &joint.priors[0], &held)?.settled(team).await;
    for source in joint.priors[1..].iter().filter(|_| is_tested) {
        model = better(model, Calibration::new(evidence, source, &held)?.settled(team).await, BETTER_THAN_MATRIX);
    }
    // Beside a matrix, typical curves that are far off would hide that the counts can show the curve.
    if typical.is_some() && is_tested && may_learn && matches!(joint.priors[0], super::PriorSource::Supplied(_)) {
        let standard = Calibration::new(evidence, &joint.priors[0], &CurvePrior::Assumed(Bpr::STANDARD, Vec::new()))?
            .settled(team)
            .await;
        if standard.error() < BETTER_CURVE * model.error() {
            (model, typical) = (standard, None);
        }
    }
    let (CurvePrior::Near(centre), true) = (joint.curve.clone(), joint.times.is_empty()) else {
        return Ok((model, held));
    };
    // Typical flows are no evidence of how drivers choose routes, so they must not shape the curve.
    let harmless = if joint.priors[0].kind().is_supplied() { SLIGHT_TYPICAL_WEIGHT } else { 0.0 };
    if !may_learn || model.error() > PRIORS.free_curve_up_to || model.whole.prior.trust.typical > harmless {
        return Ok((model, assumed(typical, centre)));
    }
    if is_tested {
        stage([0.55, 0.75], 50.0 * evidence.folds.len() as f64);
        let mut fitted = model.with_curve(&joint.curve).settled(team).await;
        let road_types = counted_road_types(joint.network, evidence.counts.on_links(), LINKS_FOR_OWN_CURVE);
        if !road_types.is_empty() {
            let by_type = fitted.with_curve(&CurvePrior::ByRoadType(centre, road_types)).settled(team).await;
            fitted = better(fitted, by_type, BETTER_CURVE);
        }
        model = match joint.prefers_file_curves {
            true => better(model, fitted, BETTER_CURVE),
            false if typical.is_some() => better(model, fitted, 1.0),
            false => fitted,
        };
    }
    // Where the file's own curve was kept, the draws still doubt it, and let the counts say how far.
    let kept = typical.as_ref().unwrap_or(&joint.curve);
    let drawn = Some(&model.whole.prior.curve).filter(|curve| curve.size() > 0).unwrap_or(kept).clone();
    Ok((model, drawn))
}

/// The held-out predictions, beside the better of the baselines on the same folds.
fn hold_out(Evidence { joint, counts, folds, .. }: &Evidence, model: &Calibration) -> Option<HoldOut> {
    let score = |baseline: Baseline| {
        let predicted = baseline.cross_validated(joint.network, counts.on_links(), folds);
        flow_error(&pooled(predicted, &counts.movements.sums), counts.on_links()).map(|own| (baseline, own))
    };
    folds.first()?;
    let (baseline, baseline_error) = Baseline::ALL.into_iter().filter_map(score).min_by(|a, b| a.1.total_cmp(&b.1))?;
    let count =
        |(link, predicted): (LinkId, f64)| Some(HeldOutCount { link, observed: counts.flows[link]?, predicted });
    let mut counts: Vec<HeldOutCount> = model.predictions().into_iter().filter_map(count).collect();
    counts.sort_by_key(|count| count.link);
    Some(HoldOut { counts, baseline, baseline_error })
}
