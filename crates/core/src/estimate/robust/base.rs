//! Fits the base demand and the congestion curve of a group of days to their mean counts.

use super::{
    CurvePrior, HeldOutCount, HoldOut, JointFit, JointProblem, Prior, PriorSource, RoadTreatment, TypicalFlows,
    advice::advise,
    assumptions,
    counts::Counts,
    daily::{MAX_LOCAL_SHARE, local_share},
    daily_noise,
    gauss_newton::{FitHistory, StoppingRule},
    linearization::Iterate,
    parameterization::LocalPrior,
    priors::SolvedPrior,
    selection::{self, Choice},
    setup::{FitSetup, RoadEvidence},
    unused_links::{unused_counted_links, with_links_in_use},
    validation::{self, Candidate, ErrorSums, Fold, Validation, Validator},
};
use crate::{
    estimate::{Baseline, road_model::RoadModel, stations},
    math::mean,
    model::{Bounded, Error, LinkId, Network},
    parallel,
    progress::stage,
};

/// With fewer counted links than this, none are held out, because the result would mean little.
const MIN_LINKS: usize = 10;
/// If pairs times links exceeds this, the model is chosen on two folds, and only then scored on all.
const MAX_WORK_FOR_ALL_FOLDS: f64 = 2e7;
/// Two folds with fewer counts than this are too few to choose on, unless the work is so large that each fit of a fold
/// takes many seconds.
const FEWEST_IN_TWO_FOLDS: usize = 100;
const HUGE_WORK: f64 = 4e9;
/// The noise of mean counts that is assumed when there are too few to hold any out.
const ASSUMED_NOISE: f64 = 0.03;
/// The share of the roads' typical flows that is taken to be local traffic, where typical flows are used.
const LOCAL_SHARE: f64 = 0.25;
/// Beside a supplied matrix, an empty link casts doubt on the roads only if its count is this share of its size.
const BUSY_COUNT: f64 = 0.5;
/// Doubting the roads must lower the objective, which is a chi-square, by this much to be worth it.
const CLEAR_GAIN: f64 = 4.0;

/// Fits a base demand to the mean counts of the days, together with the curve unless that is fixed.
pub(crate) fn fit_jointly(joint: &JointProblem) -> Result<JointFit, Error> {
    if joint.days.iter().flatten().flatten().all(|&flow| flow == 0.0) {
        return Err(Error::invalid_input("Every observed flow of these days is zero", "Select days with traffic"));
    }
    // 1. Average the days, make each prior demand, and deal the stations into folds.
    let network = joint.network;
    let (counts, scatter) = Counts::mean_of(joint.days);
    let priors: Vec<_> =
        joint.priors.iter().map(|source| source.solved(network, &counts.flows)).collect::<Result<_, _>>()?;
    let stations = stations::stations(network, &counts.flows);
    let can_hold_out = counts.links().count() >= MIN_LINKS && stations.len() >= stations::FOLDS;
    let folds = if can_hold_out { stations::folds(stations, joint.seed) } else { Vec::new() };

    // 2. Score the roads' typical flows, which need no routes.
    let model = RoadModel::new(network, &counts.flows);
    let (typical_error, typical_noise) = score_typical_flows(&model, &counts, &folds);
    let local_share = joint.options.local_share.map_or(LOCAL_SHARE, Bounded::get);
    let evidence = RoadEvidence { model: &model, noise: typical_noise, local_share };

    // 3. Choose the model. The noise of a mean count is at least the standard error that the days' scatter implies.
    let min_noise = joint.options.count_noise.map_or(scatter.count / (joint.days.len() as f64).sqrt(), Bounded::get);
    let mut validator = Validator { joint, counts, evidence: Some(&evidence), min_noise, doubted: Vec::new() };
    let held_curve = match joint.curve {
        CurvePrior::Near(_) if joint.prefers_file_curves => CurvePrior::Fixed(None),
        CurvePrior::Near(centre) if can_hold_out || joint.peak_share.is_some() => CurvePrior::Assumed(centre),
        ref curve => curve.clone(),
    };
    let candidate = |(source, prior)| Candidate {
        source,
        prior,
        curve: held_curve.clone(),
        roads: RoadTreatment::AsGiven,
        typical_deviation: 1.0,
    };
    let mut candidates: Vec<Candidate> = joint.priors.iter().zip(&priors).map(candidate).collect();
    let (mut candidate, validation, tried) = if can_hold_out {
        let pairs = priors.iter().map(|prior| prior.demand.pairs().len()).max().unwrap_or(0);
        let are_two_enough = folds.iter().take(2).map(Vec::len).sum::<usize>() >= FEWEST_IN_TWO_FOLDS;
        let most_work = if are_two_enough { MAX_WORK_FOR_ALL_FOLDS } else { HUGE_WORK };
        let (first, rest) =
            folds.split_at(if pairs as f64 * network.links.len() as f64 > most_work { 2 } else { folds.len() });
        let Choice { candidate, mut validation, tried } =
            selection::choose(&mut validator, candidates, first, typical_error)?;
        stage([0.6, 0.75], 25.0 * rest.len() as f64);
        validator.extend(&mut validation, &candidate, rest)?;
        selection::doubt_counters(&mut validator, &validation);
        (candidate, Some(validation), tried)
    } else {
        let wants_local = joint.may_correct_roads && joint.options.local_share.is_some_and(|share| share.get() > 0.0);
        let roads = if wants_local { RoadTreatment::Typical } else { RoadTreatment::AsGiven };
        (Candidate { roads, ..candidates.swap_remove(0) }, None, Vec::new())
    };
    stage([0.75, 0.9], 50.0);

    // 4. Fit all counts. See whether doubting the roads explains them clearly better, if counted links stay empty, or
    //    if there were too few counts to settle that by holding some out.
    let mut fit = fit_all_counts(&validator, &candidate, validation.as_ref())?;
    let least = if candidate.source.kind().is_supplied() { BUSY_COUNT } else { 0.0 };
    let is_busy = |&link: &usize| validator.counts.flows[link] >= Some(least * validator.counts.sizes[link]);
    let unused = |fit: &FinalFit| unused_counted_links(&fit.setup, &fit.iterate).into_iter().filter(is_busy).count();
    if joint.may_correct_roads && candidate.roads == RoadTreatment::AsGiven && (!can_hold_out || unused(&fit) > 0) {
        let doubting = Candidate { roads: RoadTreatment::Doubted, ..candidate.clone() };
        let other = fit_all_counts(&validator, &doubting, validation.as_ref())?;
        if (!can_hold_out || unused(&other) < unused(&fit))
            && other.staged_objective < fit.staged_objective - CLEAR_GAIN
        {
            (candidate, fit) = (doubting, other);
        }
    }
    let local_share = local_share * limit_local_share(joint, &mut fit);
    let FinalFit { setup, iterate, history, .. } = fit;
    stage([0.9, 1.0], 60.0);

    // 5. Choose how far single days may depart from the base, and gather what a user needs to judge the fit.
    let daily = (joint.days.len() > 1).then(|| match &validation {
        Some(validation) => daily_noise::validated(joint, &scatter, &validation.folds),
        None => daily_noise::assumed(joint, &scatter),
    });
    let hold_out = validation.map(|validation| hold_out(network, &validator.counts, &validation));
    let (parameterization, SolvedPrior { demand: prior, distances, .. }) = (&setup.parameterization, candidate.prior);
    let supplied =
        joint.priors.iter().find_map(|own| if let PriorSource::Supplied(matrix) = own { Some(*matrix) } else { None });
    // Where the file's own curve was kept, the draws still doubt it, and let good counts say how far.
    let predicts_well = joint.peak_share.is_none()
        && hold_out.as_ref().is_none_or(|own| own.flow_error() <= selection::MAX_ERROR_TO_FIT_CURVE);
    let curve_prior = match (&joint.curve, candidate.curve) {
        (&CurvePrior::Near(centre), CurvePrior::Fixed(None))
            if predicts_well && candidate.roads != RoadTreatment::Typical =>
        {
            CurvePrior::Near(centre)
        }
        (&CurvePrior::Near(centre), CurvePrior::Fixed(None)) => CurvePrior::Assumed(centre),
        (_, fitted) => fitted,
    };
    let typical = TypicalFlows { noise: typical_noise * candidate.typical_deviation, local_share };
    let (trips, advice) = parallel::join(
        || assumptions::examine(joint, &setup, &iterate, distances),
        || advise(&setup, &iterate, joint.seed),
    );
    Ok(JointFit {
        distances: distances.clone(),
        demand: iterate.assignment.demand().clone(),
        curve: parameterization.curve(&iterate.unknowns),
        flows: iterate.assignment.flows().to_vec(),
        roads: candidate.roads,
        corrections: parameterization.corrections(&iterate.unknowns),
        typical: (candidate.roads == RoadTreatment::Typical).then_some(typical),
        trips: Some(trips),
        advice,
        objective: history.squared_errors,
        status: history.status,
        priors: vec![Prior {
            kind: candidate.source.kind(),
            demand: prior.clone(),
            noise: parameterization.noise,
            fitted: iterate.unknowns,
        }],
        supplied: supplied.cloned(),
        curve_prior,
        daily,
        validation: tried,
        held_out_error: hold_out.as_ref().map(HoldOut::flow_error),
        hold_out,
        doubted_counts: validator.doubted,
        counts: validator.counts,
    })
}

/// The held-out flow error of the roads' typical flows, and their standard deviation as a share of their size.
fn score_typical_flows(model: &RoadModel, counts: &Counts, folds: &[Vec<LinkId>]) -> (f64, f64) {
    /// The standard deviation that is assumed when nothing can be held out.
    const UNTESTED: f64 = 0.5;
    let mean_count = mean(counts.flows.iter().flatten().copied()).unwrap_or(0.0);
    let (mut errors, mut relative) = (ErrorSums::default(), Vec::new());
    for held_out in folds {
        let predicted = model.predict(&counts.without(held_out).flows);
        for &link in held_out {
            errors.add(predicted[link].unwrap_or(mean_count), counts.flows[link]);
            let both = predicted[link].zip(counts.flows[link]);
            relative.extend(both.map(|(flow, count)| (flow - count) / RoadEvidence::size(flow, mean_count)));
        }
    }
    (errors.flow_error(), mean(relative.iter().map(|error| error * error)).map_or(UNTESTED, f64::sqrt).max(0.02))
}

/// The held-out predictions, beside the better of the baselines on the same folds.
fn hold_out(network: &Network, counts: &Counts, validation: &Validation) -> HoldOut {
    let score = |baseline: Baseline| {
        let mut errors = ErrorSums::default();
        for Fold { held_out, setup, .. } in &validation.folds {
            let predicted = baseline.predict(network, &setup.counts.flows, held_out);
            held_out.iter().zip(predicted).for_each(|(&link, flow)| errors.add(flow, counts.flows[link]));
        }
        (baseline, errors.flow_error())
    };
    let [one, other] = Baseline::ALL.map(score);
    let (baseline, baseline_error) = if other.1 < one.1 { other } else { one };
    let count =
        |(link, predicted): (LinkId, f64)| Some(HeldOutCount { link, observed: counts.flows[link]?, predicted });
    let mut counts: Vec<HeldOutCount> = validation.predictions().filter_map(count).collect();
    counts.sort_by_key(|count| count.link);
    HoldOut { counts, baseline, baseline_error }
}

/// Lowers the local traffic until it is within the limit that holds by default, and returns the factor that it took.
fn limit_local_share(joint: &JointProblem, FinalFit { setup, iterate, history, .. }: &mut FinalFit) -> f64 {
    let mut factor = 1.0;
    for _ in 0..3 {
        let share = local_share(&iterate.assignment);
        let LocalPrior::FixedTotal(flows) = &mut setup.parameterization.local else { break };
        if share <= MAX_LOCAL_SHARE || joint.options.local_share.is_some() {
            break;
        }
        let lower = 0.95 * MAX_LOCAL_SHARE / share;
        flows.iter_mut().for_each(|flow| *flow *= lower);
        factor *= lower;
        history.status = setup.minimise(iterate, StoppingRule::FULL).status;
    }
    factor
}

/// The fit to all counts.
struct FinalFit<'a> {
    setup: FitSetup<'a>,
    iterate: Iterate,
    history: FitHistory,
    /// The objective before the noise and the spread were rescaled, by which fits can be compared.
    staged_objective: f64,
}

fn fit_all_counts<'a>(
    validator: &Validator<'a>,
    candidate: &Candidate<'a>,
    validation: Option<&Validation>,
) -> Result<FinalFit<'a>, Error> {
    let (options, min_noise) = (validator.joint.options, validator.min_noise);
    let Fold { mut setup, mut iterate, .. } = validator.set_up(candidate, &[])?;
    let unvalidated = options.count_noise.map_or(ASSUMED_NOISE.max(min_noise), Bounded::get);
    let noise = validation.map_or(unvalidated, |validation| validation.noise);
    // Lower the assumed noise in the same stages as the validation did, each starting from the last.
    let (mut squared_errors, mut objective) = (Vec::new(), 0.0);
    for noise in validation::noises(noise) {
        setup.parameterization.noise.count = noise;
        let history = setup.minimise(&mut iterate, StoppingRule::QUICK);
        squared_errors.extend(&history.squared_errors[usize::from(!squared_errors.is_empty())..]);
        objective = history.objective;
    }
    // A counted link that is out of use has no derivative to bring it back, so two more starts are tried: the mean of
    // the folds' fits, which may have kept it in use, and the fit so far with shorter times on such links.
    let mut restart = |iterate: &mut Iterate, mut other: Iterate| {
        let history = setup.minimise(&mut other, StoppingRule::QUICK);
        if history.objective < objective {
            (*iterate, objective) = (other, history.objective);
            squared_errors.extend(history.squared_errors.last());
        }
    };
    if let Some(unknowns) = validation.and_then(|validation| validation.mean_unknowns(iterate.unknowns.len())) {
        let other = Iterate { unknowns, assignment: iterate.assignment.clone() };
        restart(&mut iterate, other);
    }
    if let Some(other) = with_links_in_use(&setup, &iterate) {
        restart(&mut iterate, other);
    }
    // The validation chose only the ratio of the counts' noise to the prior's spread. Scale both to their most likely
    // size, at which the objective is 1 for each count. Typical flows have a known noise, which already sets the scale.
    let (initial, [narrowest, widest]) = candidate.source.noise();
    let scale = if candidate.roads == RoadTreatment::Typical {
        1.0
    } else {
        (objective / setup.counts.links().count() as f64).sqrt()
    };
    let spread = options.prior_spread.map_or((scale * initial.spread).clamp(narrowest, widest), Bounded::get);
    if options.count_noise.is_none() {
        setup.parameterization.noise.count = (noise * scale.max(spread / initial.spread)).max(min_noise);
    }
    setup.parameterization.set_spread(spread, &mut iterate.unknowns);
    let history = setup.minimise(&mut iterate, StoppingRule::FULL);
    squared_errors.extend(&history.squared_errors[1..]);
    Ok(FinalFit { setup, iterate, history: FitHistory { squared_errors, ..history }, staged_objective: objective })
}
