//! The base demand and the curve of a group of days.

use super::{
    CurvePrior, JointFit, Prior, PriorKind, PriorSource,
    advice::advise,
    counts::Counts,
    gauss_newton::{Descent, Effort, Problem, State},
    space::Space,
    validation::{self, Validation},
};
use crate::{
    estimate::RobustOptions,
    model::{Demand, Fault, Network, Progress},
};

/// A prior whose held-out error is within this factor of the best cannot be ruled out.
const PLAUSIBLE: f64 = 1.25;
/// Above this error on held-out links, a fitted curve only absorbs what the model gets wrong.
const TOO_POOR_TO_LEARN: f64 = 0.25;
/// The noise of mean counts that is assumed when there are too few to hold any out.
const ASSUMED_NOISE: f64 = 0.03;

/// A joint fit's data and assumptions.
pub struct Joint<'a> {
    /// The network, with the period's capacities in force.
    pub network: &'a Network,
    /// Each day's counts.
    pub days: &'a [Vec<Option<f64>>],
    /// The priors to choose between; at least one.
    pub priors: Vec<PriorSource<'a>>,
    /// What is assumed of the curve.
    pub curve: CurvePrior,
    /// The user's choices.
    pub options: &'a RobustOptions,
    /// Fixes which links are held out together.
    pub seed: u64,
}

/// Fits a base demand, and the curve unless it is fixed, to the mean of the days.
pub fn fit_jointly(joint: &Joint, progress: Progress) -> Result<JointFit, Fault> {
    if joint.days.iter().flatten().flatten().all(|&flow| flow == 0.0) {
        return Err(Fault::new("Every observed flow of these days is zero", "Select days with traffic"));
    }
    let (counts, scatter) = Counts::mean_of(joint.days);
    let demands: Vec<Demand> =
        joint.priors.iter().map(|p| p.demand(joint.network, &counts.flows)).collect::<Result<_, _>>()?;
    if demands.iter().any(|demand| demand.total() <= 0.0) {
        return Err(Fault::new("The demand to start from has no trips", "Supply trips, or start from a gravity model"));
    }
    let held_out = validation::folds(&counts, demands.iter().map(|d| d.pairs().len()).max().unwrap_or(0), joint.seed);
    // A mean is no more exact than the scatter of its days allows, though part of that is real change.
    let least = joint.options.count_noise.unwrap_or(0.5 * scatter.count / (joint.days.len() as f64).sqrt());

    let mut candidates: Vec<(&PriorSource, Demand, Option<Validation>)> = Vec::new();
    for (index, (source, demand)) in joint.priors.iter().zip(demands).enumerate() {
        let report = &mut |done: f64| progress(0.8 * (index as f64 + done) / joint.priors.len() as f64);
        let validation =
            (!held_out.is_empty()).then(|| validation::validate(joint, source, &counts, (&held_out, least), report));
        candidates.push((source, demand, validation.transpose()?));
    }
    let tried = candidates.iter().flat_map(|(.., v)| v).flat_map(|validation| validation.tried.clone()).collect();
    let error =
        |(.., validation): &(_, _, Option<Validation>)| validation.as_ref().map_or(0.0, |v| v.chosen.flow_error);
    candidates.sort_by(|a, b| error(a).total_cmp(&error(b)));
    let best = error(&candidates[0]);
    if let CurvePrior::Near(centre) = joint.curve
        && (best > TOO_POOR_TO_LEARN || held_out.is_empty())
    {
        let assumed = Joint { curve: CurvePrior::Assumed(centre), priors: joint.priors.clone(), ..*joint };
        return fit_jointly(&assumed, progress);
    }
    candidates.retain(|candidate| error(candidate) <= PLAUSIBLE * best);
    progress(0.8);

    let validation = candidates[0].2.as_ref();
    let (daily, held_out_error) = match (joint.days.len() > 1, validation) {
        (true, Some(validation)) => {
            let (noise, error) = validation::validate_days(joint, &counts, &scatter, &validation.folds);
            (Some(noise), Some(error))
        }
        (several, _) => (several.then(|| validation::assumed_daily_noise(&scatter)), validation.map(|_| best)),
    };
    let mut fits = Vec::new();
    for (source, demand, validation) in candidates {
        let noise = validation.map_or(joint.options.count_noise.unwrap_or(ASSUMED_NOISE.max(least)), |v| {
            source.noise(v.chosen.regularisation).0.count
        });
        fits.push(fit_prior(joint, source, demand, &counts, noise)?);
    }
    let (prior, state, descent) = &fits[0];
    let space = Space::new(joint.network, &prior.demand, &joint.curve, prior.noise);
    Ok(JointFit {
        demand: state.assignment.demand().clone(),
        curve: space.curve(&state.unknowns),
        flows: state.assignment.flows().to_vec(),
        advice: advise(&space, state, &counts, joint.seed),
        objective: descent.squared_errors.clone(),
        converged: descent.converged,
        priors: fits.iter().map(|(prior, ..)| prior.clone()).collect(),
        supplied: joint.priors.iter().find(|p| p.kind == PriorKind::Supplied).and_then(|p| p.matrix.cloned()),
        curve_prior: joint.curve.clone(),
        daily,
        validation: tried,
        held_out_error,
        counts,
    })
}

/// Fits all counts from one prior, tightening down to `noise` as the validation did.
fn fit_prior(
    joint: &Joint,
    source: &PriorSource,
    demand: Demand,
    counts: &Counts,
    noise: f64,
) -> Result<(Prior, State, Descent), Fault> {
    let (start, [narrowest, widest]) = source.noise(1.0);
    let mut space = Space::new(joint.network, &demand, &joint.curve, start);
    let centre = vec![0.0; space.size()];
    let mut state = State::new(&space, centre.clone())?;
    let (mut squared_errors, mut objective) = (Vec::new(), 0.0);
    let mut fit = |space: &Space, state: &mut State, effort: Effort| {
        let descent = Problem { space, counts, centre: &centre }.minimise(state, effort);
        let known = usize::from(!squared_errors.is_empty());
        squared_errors.extend(&descent.squared_errors[known..]);
        descent
    };
    for noise in validation::noises(noise) {
        space.noise.count = noise;
        objective = fit(&space, &mut state, Effort::QUICK).objective;
    }
    // Held-out links chose only the ratio of noise to spread. At their likeliest size, the objective
    // is 1 for each count.
    let scale = (objective / counts.links().count() as f64).sqrt();
    let spread = joint.options.prior_spread.unwrap_or((scale * start.spread).clamp(narrowest, widest));
    if joint.options.count_noise.is_none() {
        space.noise.count *= scale.max(spread / start.spread);
    }
    space.respread(spread, &mut state.unknowns);
    let descent = Descent { squared_errors: Vec::new(), ..fit(&space, &mut state, Effort::FULL) };
    let noise = space.noise;
    Ok((
        Prior { kind: source.kind, demand, noise, fitted: state.unknowns.clone() },
        state,
        Descent { squared_errors, ..descent },
    ))
}
