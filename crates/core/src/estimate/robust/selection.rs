//! Chooses the simplest model that predicts held-out counts about as well as any.
//!
//! It starts from the file's roads and a curve that is held still. It then sets the curve free, then one
//! for each road type, doubts counters that look plainly wrong, and either adds what the roads' types say or only doubts their times
//! and capacities. Each step is kept only if held-out counts support it. The mean trip is never chosen here.

use super::{
    CurvePrior, HeldOut, PriorKind, RoadTreatment,
    validation::{Candidate, Validation, Validator},
};
use crate::{
    estimate::data::counted_road_types,
    math::quantile,
    model::{Bounded, Error, LinkId},
    progress::stage,
};

/// Pairs that the supplied matrix leaves empty may gain trips only if that divides the held-out error by this much.
const ADDED_PAIRS_PENALTY: f64 = 1.25;
/// Above this held-out error the curve is not fitted, because it would only absorb what the model gets wrong.
pub(super) const MAX_ERROR_TO_FIT_CURVE: f64 = 0.25;
/// A fitted curve replaces the file's own only if it leaves at most this share of the held-out error.
const BETTER_THAN_FILE: f64 = 0.9;
/// A road type needs this many counted links for a curve of its own, and such curves must leave at most this share of
/// the held-out error.
const LINKS_FOR_OWN_CURVE: usize = 8;
const BETTER_BY_ROAD_TYPE: f64 = 0.9;
/// A richer treatment of the roads is taken only if it leaves at most this share of the held-out error.
const BETTER_ROADS: f64 = 0.97;
/// Beside a supplied matrix, doubting the roads needs this gain. Such a matrix lets the counts show the curve, which
/// doubt undoes, and a smaller gain often comes by chance.
const BETTER_THAN_MODEL: f64 = 0.7;
/// A model whose held-out error is below this has nothing left to explain.
const GOOD_ENOUGH: f64 = 0.02;
/// The roads' typical flows are tried if the routed model's error is at least this multiple of theirs. Without road
/// types they rest on capacity alone, and pull every road towards one load. That hides congestion, and with it the
/// loss, so there they are tried only where routes predict clearly worse.
const TYPICAL_WITH_TYPES: f64 = 0.6;
const TYPICAL_WITHOUT_TYPES: f64 = 1.15;
/// A model that uses the typical flows, and still has this multiple of their error, has a prior demand that misleads.
/// It is tried again with their standard deviations multiplied by each of the other numbers.
const BEHIND_TYPICAL: f64 = 1.1;
const CLOSER_TO_TYPICAL: [f64; 2] = [0.3, 0.1];
/// A counter looks wrong if its held-out error is this many robust standard deviations, and it is off by this factor.
const WRONG_COUNTER: (f64, f64) = (4.0, 2.0);

/// The model that was chosen.
pub(super) struct Choice<'a> {
    pub candidate: Candidate<'a>,
    pub validation: Validation<'a>,
    /// Every model and noise that was scored on the way.
    pub tried: Vec<HeldOut>,
}

impl Choice<'_> {
    fn error(&self) -> f64 {
        self.validation.chosen.flow_error
    }
}

/// Chooses among `candidates`, which differ in their prior demand, on `folds`.
///
/// `typical_error` is the held-out error of the roads' typical flows alone.
pub(super) fn choose<'a>(
    validator: &mut Validator<'a>,
    candidates: Vec<Candidate<'a>>,
    folds: &'a [Vec<LinkId>],
    typical_error: f64,
) -> Result<Choice<'a>, Error> {
    let joint = validator.joint;
    // A routed model that is far worse than the typical flows will not be chosen, so it is not refined.
    let hopeless = 1.25 * typical_error.max(MAX_ERROR_TO_FIT_CURVE);
    let score = |validator: &Validator<'a>, candidate: Candidate<'a>| {
        let validation = validator.validate(&candidate, folds, hopeless)?;
        Ok::<_, Error>(Choice { tried: validation.tried.clone(), candidate, validation })
    };
    // Keeps the rows of both, and the model that wins.
    let contest = |best: Choice<'a>, other: Choice<'a>, wins: bool| {
        let tried = [&best.tried[..], &other.tried].concat();
        Choice { tried, ..if wins { other } else { best } }
    };

    // 1. The prior demand.
    let searches = 25.0 * folds.len() as f64;
    stage([0.08, 0.25], searches);
    let penalised = |choice: &Choice| {
        choice.error()
            * if choice.candidate.source.kind() == PriorKind::SuppliedAndGravity { ADDED_PAIRS_PENALTY } else { 1.0 }
    };
    let scored: Vec<Choice> = candidates.into_iter().map(|own| score(validator, own)).collect::<Result<_, _>>()?;
    let better = |best: Choice<'a>, other: Choice<'a>| {
        let wins = penalised(&other) < penalised(&best);
        contest(best, other, wins)
    };
    let mut best = scored
        .into_iter()
        .reduce(better)
        .ok_or_else(|| Error::internal("There is no prior", "Please report this message"))?;
    let held_curve = best.candidate.curve.clone();
    stage([0.25, 0.35], searches);

    // 2. The curve. Daily counts average over quiet and busy hours, so they cannot show it.
    if let CurvePrior::Near(centre) = joint.curve
        && best.error() <= hopeless
        && joint.peak_share.is_none()
    {
        let free = score(validator, Candidate { curve: joint.curve.clone(), ..best.candidate.clone() })?;
        let common_error = free.error();
        let beats_file = !joint.prefers_file_curves || free.error() < BETTER_THAN_FILE * best.error();
        if free.error() <= MAX_ERROR_TO_FIT_CURVE && beats_file {
            best.tried.retain(|row| row.prior != free.candidate.source.kind());
            best = contest(best, free, true);
        }
        let road_types = counted_road_types(joint.network, &validator.counts.flows, LINKS_FOR_OWN_CURVE);
        if !road_types.is_empty() && common_error.min(best.error()) <= MAX_ERROR_TO_FIT_CURVE {
            let by_type = score(
                validator,
                Candidate { curve: CurvePrior::ByRoadType(centre, road_types), ..best.candidate.clone() },
            )?;
            if by_type.error() < BETTER_BY_ROAD_TYPE * common_error.min(best.error()) {
                best.tried.retain(|row| row.prior != by_type.candidate.source.kind());
                best = contest(best, by_type, true);
            }
        }
    }
    stage([0.3, 0.5], 1.5 * searches);

    // 3. The counters.
    if best.error() <= typical_error && doubt_counters(validator, &best.validation) {
        validator.reweigh(&mut best.validation, &best.candidate);
        best.tried.retain(|row| row.prior != best.candidate.source.kind());
        best.tried.push(best.validation.chosen);
    }
    let refined = |mut best: Choice<'a>| {
        let known = best.validation.tried.len();
        validator.refine(&mut best.validation, &best.candidate, hopeless);
        best.tried.extend(&best.validation.tried[known..]);
        best
    };
    if !joint.may_correct_roads {
        return Ok(refined(best));
    }

    // 4. The roads. A share of local traffic that the user gives is used whatever it does to the error.
    let wants_local = joint.options.local_share.is_some_and(|share| share.get() > 0.0);
    let has_road_types = joint.network.links.iter().any(|link| link.road_type.is_some());
    let could_help = if has_road_types { TYPICAL_WITH_TYPES } else { TYPICAL_WITHOUT_TYPES };
    if wants_local || best.error() > GOOD_ENOUGH.max(could_help * typical_error) {
        // Typical flows are no evidence of how drivers choose routes, so they must not shape the curve.
        let with_typical = Candidate { roads: RoadTreatment::Typical, curve: held_curve, ..best.candidate.clone() };
        let mut typical = score(validator, with_typical.clone())?;
        for typical_deviation in CLOSER_TO_TYPICAL {
            if typical.error().min(best.error()) > BEHIND_TYPICAL * typical_error {
                let closer = score(validator, Candidate { typical_deviation, ..with_typical.clone() })?;
                typical = if closer.error() < BETTER_ROADS * typical.error() { closer } else { typical };
            }
        }
        let wins = wants_local || typical.error() < BETTER_ROADS * best.error();
        best = contest(best, typical, wins);
    }
    stage([0.5, 0.55], searches);
    if best.candidate.roads == RoadTreatment::AsGiven && best.error() > GOOD_ENOUGH {
        let doubted = score(validator, Candidate { roads: RoadTreatment::Doubted, ..best.candidate.clone() })?;
        let needed = if best.candidate.source.kind().is_supplied() { BETTER_THAN_MODEL } else { BETTER_ROADS };
        let wins = doubted.error() < needed * best.error();
        best = contest(best, doubted, wins);
    }
    stage([0.55, 0.6], searches);
    Ok(refined(best))
}

/// Lowers the weight of counters that are far from what all other counters predict. Returns whether it found new ones.
pub(super) fn doubt_counters(validator: &mut Validator, validation: &Validation) -> bool {
    let counts = &mut validator.counts;
    let misses: Vec<(LinkId, f64, f64)> =
        validation.predictions().filter_map(|(link, predicted)| Some((link, counts.flows[link]?, predicted))).collect();
    let relative = |&(link, count, predicted): &(LinkId, f64, f64)| (count - predicted).abs() / counts.sizes[link];
    // The median absolute error, scaled to the standard deviation of a normal distribution.
    let deviation = 1.4826 * quantile(misses.iter().map(relative), 0.5).unwrap_or(0.0);
    let (deviations, factor) = WRONG_COUNTER;
    // Where the model sends nobody, the model is more likely wrong than the counter.
    let is_wrong = |miss: &&(LinkId, f64, f64)| {
        let &&(link, count, predicted) = miss;
        relative(miss) > (deviations * deviation).max(0.2)
            && count.max(predicted) > factor * count.min(predicted)
            && predicted > 0.05 * count
            && !validator.doubted.contains(&link)
    };
    let wrong: Vec<(LinkId, f64)> = misses.iter().filter(is_wrong).map(|miss| (miss.0, relative(miss))).collect();
    for &(link, error) in &wrong {
        counts.extra_variances[link] += error * error;
        validator.doubted.push(link);
    }
    validator.doubted.sort();
    !wrong.is_empty()
}
