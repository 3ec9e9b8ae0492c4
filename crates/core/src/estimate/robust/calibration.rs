//! Sets a fit's weights from how well it predicts counts that it has not seen.
//!
//! The fit is made to all counts, and again without each fold of stations. Their errors give the next weights, by
//! rules that have no steps in them, until the weights settle. The noise of the counts starts high and falls by at most
//! two thirds in a round, so that the large features are fitted before the small.

use super::{
    CurvePrior, HeldOut, JointProblem, PRIORS, PriorKind, PriorSource, Trust,
    counts::Counts,
    fit::Fit,
    gauss_newton::StoppingRule,
    linearization::Iterate,
    parameterization::{Parameterization, Routing},
    restarts::best_start,
    road_field::RoadField,
};
use crate::{
    estimate::{PairDistances, Stage, road_model::RoadModel},
    math::{dot, quantile},
    model::{Bounded, Error, LinkId, flow_error},
    parallel,
    team::{Refit, Team},
};
use std::sync::Arc;

/// The most noise that the counts have in the first round, and the least that they are ever given.
const NOISES: [f64; 2] = [0.3, 1e-4];
const MAX_ROUNDS: usize = 8;
/// The range within which the counts may move the spread around a supplied matrix.
const SPREADS: [f64; 2] = [0.1, 1.2];
const MAX_TYPICAL_WEIGHT: f64 = 10.0;

/// What all fits of one joint problem share.
pub(super) struct Evidence<'a> {
    pub joint: &'a JointProblem<'a>,
    pub counts: Counts,
    /// The links of each fold. There are none if the counts are too few.
    pub folds: Vec<Vec<LinkId>>,
    pub roads: RoadModel<'a>,
    pub field: Arc<RoadField>,
    /// The held-out flow error of the roads' typical flows, and their standard deviation as a share of their size.
    pub typical_errors: [f64; 2],
    /// The uncertainty that the scatter between days leaves in a mean count.
    pub least_noise: f64,
}

/// One model, fitted to all counts and without each fold.
#[derive(Clone)]
pub(super) struct Calibration<'a> {
    evidence: &'a Evidence<'a>,
    pub kind: PriorKind,
    pub whole: Fit<'a>,
    pub folds: Vec<Fit<'a>>,
    /// What the whole fit, and then each fold, gave for the counts in the last round. In a team, the routes of a fit
    /// are up to date only for the member that it falls to.
    modelled: Vec<Vec<f64>>,
    /// The errors after each round.
    pub rounds: Vec<HeldOut>,
    /// The sum of squared flow errors after each step of the fit to all counts.
    pub squared_errors: Vec<f64>,
}

/// 0 up to the first of the `ends`, and 1 at the second.
fn ramp(value: f64, [start, end]: [f64; 2]) -> f64 {
    ((value - start) / (end - start)).max(0.0)
}

impl Evidence<'_> {
    /// The doubt about the roads and the weight of their typical flows, for a model with this `error`.
    fn road_weights(&self, error: f64) -> (f64, f64) {
        let JointProblem { network, options, may_correct_roads, .. } = self.joint;
        let has_types = network.links.iter().any(|link| link.road_type.is_some());
        let from = if has_types { PRIORS.typical_from } else { PRIORS.untyped_typical_from };
        let behind = if self.folds.is_empty() { 0.0 } else { error / self.typical_errors[0].max(PRIORS.doubt_from) };
        let has_matrix = self.joint.priors[0].kind().is_supplied() && !self.folds.is_empty();
        let unexplained = error - if has_matrix { PRIORS.matrix_allowance } else { 0.0 };
        // The weight rises steeply once the model is behind the typical flows.
        let typical = ramp(behind, [from, 1.0]);
        let of = |stage: Stage, weight: f64| if *may_correct_roads && options.uses(stage) { weight } else { 0.0 };
        (
            of(Stage::RoadDoubt, ramp(unexplained, [PRIORS.doubt_from, PRIORS.full_doubt_at]).min(1.0)),
            of(Stage::TypicalFlows, (typical * typical.max(1.0).powi(2)).min(MAX_TYPICAL_WEIGHT)),
        )
    }
}

impl<'a> Calibration<'a> {
    pub fn new(evidence: &'a Evidence<'a>, source: &PriorSource, curve: &CurvePrior) -> Result<Self, Error> {
        let Evidence { joint, counts, roads, typical_errors, .. } = evidence;
        let (network, solved) = (joint.network, source.solved(joint.network, counts.on_links())?);
        let usual = if source.kind() == PriorKind::Supplied { PRIORS.supplied_spread } else { PRIORS.guessed_spread };
        let spread = joint.options.prior_spread.map_or(usual, Bounded::get);
        let missed = flow_error(&counts.movements.modelled(&solved.routes), &counts.flows).unwrap_or(0.0);
        let mut trust = Trust::new(
            (0.5 * missed).max(evidence.least_noise).clamp(NOISES[1], NOISES[0]),
            spread,
            PRIORS.level_spread,
        );
        if !evidence.folds.is_empty() {
            // The first round guesses that the held-out error will be about this share of the prior's error.
            (trust.roads, trust.typical) = evidence.road_weights(0.6 * missed);
            trust.typical = trust.typical.min(1.0);
        }
        let without = |hidden: &[LinkId]| {
            let counts = counts.without(hidden);
            // Each fold gets a prior of its own, so that its hidden counts cannot leak into it.
            let demand = match hidden {
                [] => solved.demand.clone(),
                _ => source.for_fewer_counts(network, &solved, counts.on_links())?,
            };
            let is_alike = demand.has_pairs_of(&solved.demand);
            let distances =
                if is_alike { solved.distances.clone() } else { PairDistances::of(network, &demand).into() };
            let mut prior = Parameterization::new(network, demand, distances, curve.clone(), trust);
            (prior.routing, prior.field) = (Routing::Exact, evidence.field.clone());
            let unknowns = vec![0.0; prior.size()];
            Ok(Fit {
                iterate: match is_alike {
                    true => Iterate { unknowns, assignment: solved.routes.clone() },
                    false => Iterate::new(&prior, unknowns)?,
                },
                typical: roads.targets(counts.on_links(), typical_errors[1]),
                mean_trip: joint.mean_trip.map(|target| prior.held_to(target, joint.gateways)),
                times: Arc::default(),
                counts,
                prior,
            })
        };
        let mut whole = without(&[])?;
        let mut folds: Vec<Fit> =
            parallel::map(&evidence.folds, |hidden| without(hidden)).into_iter().collect::<Result<_, Error>>()?;
        if !joint.times.is_empty() {
            whole.start_on_times(joint.times);
            for fold in folds.iter_mut().filter(|fold| fold.prior.demand.has_pairs_of(&whole.prior.demand)) {
                fold.iterate.assignment.clone_from(&whole.iterate.assignment);
            }
        }
        let (modelled, rounds, squared_errors) = Default::default();
        Ok(Self { evidence, kind: source.kind(), whole, folds, modelled, rounds, squared_errors })
    }

    /// The same model under another prior of the curve, to be fitted on from where this one ended.
    pub fn with_curve(&self, curve: &CurvePrior) -> Self {
        let mut other = self.clone();
        other.folds.iter_mut().chain([&mut other.whole]).for_each(|fit| fit.set_curve(curve.clone()));
        other
    }

    /// The held-out flow error of the last round. No miss counts for more than a gross one.
    pub fn error(&self) -> f64 {
        self.rounds.last().map_or(0.0, |round| round.flow_error)
    }

    /// Each hidden link, with what its fold predicts for its count.
    pub fn predictions(&self) -> Vec<(LinkId, f64)> {
        let folds = self.evidence.folds.iter().zip(&self.modelled[1..]);
        folds.flat_map(|(hidden, modelled)| hidden.iter().map(|&link| (link, modelled[link]))).collect()
    }

    /// Fits the whole and the folds under their present weights.
    async fn refit(&mut self, team: &Team) {
        let (joint, has_folds) = (self.evidence.joint, !self.folds.is_empty());
        let are_mine = Vec::from_iter((0..=self.folds.len()).map(|position| team.has(position)));
        let mut fits = Vec::from_iter([&mut self.whole].into_iter().chain(&mut self.folds).enumerate());
        let refitted = parallel::map_chunks(&mut fits, 1, |one| {
            let (position, fit) = one.first_mut().filter(|(position, _)| are_mine[*position])?;
            let steps = fit.minimise(StoppingRule::QUICK).squared_errors;
            if !has_folds {
                **fit = best_start(fit, &[], joint.options);
            }
            let modelled = fit.counts.movements.modelled(&fit.iterate.assignment);
            Some((steps, Refit { position: *position, unknowns: fit.iterate.unknowns.clone(), modelled, times: None }))
        });
        if let Some((steps, _)) = &refitted[0] {
            self.squared_errors.extend(&steps[usize::from(!self.squared_errors.is_empty())..]);
        }
        self.modelled.resize(fits.len(), Vec::new());
        let mine = refitted.into_iter().flatten().map(|(_, refit)| refit);
        for Refit { position, unknowns, modelled, .. } in team.exchange(mine.collect()).await {
            (fits[position].1.iterate.unknowns, self.modelled[position]) = (unknowns, modelled);
        }
    }

    /// Fits and reweighs in turn, until the weights hardly change.
    pub async fn settled(mut self, team: &Team) -> Self {
        for _ in 0..MAX_ROUNDS {
            self.renew_times(team).await;
            self.refit(team).await;
            let (old, new) = (self.whole.prior.trust, self.reweigh());
            self.folds.iter_mut().chain([&mut self.whole]).for_each(|fit| fit.set_trust(new));
            if new.is_near(&old) {
                break;
            }
        }
        self
    }

    /// Works out the targets of the times again, for the flows that the whole fit has come to. Only the leader has those.
    pub async fn renew_times(&mut self, team: &Team) {
        let (whole, measured) = (&mut self.whole, self.evidence.joint.times);
        if measured.is_empty() {
            return;
        }
        let renewed = team.has(0).then(|| {
            whole.renew_times(measured);
            let (unknowns, times) = (whole.iterate.unknowns.clone(), Some((*whole.times).clone()));
            Refit { position: 0, unknowns, modelled: Vec::new(), times }
        });
        if let Some(Refit { unknowns, times: Some(times), .. }) = team.exchange(Vec::from_iter(renewed)).await.pop()
            && !team.has(0)
        {
            whole.iterate.unknowns = unknowns;
            whole.set_times(times);
        }
        self.folds.iter_mut().for_each(|fold| fold.share_times(whole));
    }

    /// Scores the round that has just ended, and returns the weights for the next.
    fn reweigh(&mut self) -> Trust {
        let Evidence { joint, counts, least_noise, .. } = self.evidence;
        let (options, old) = (joint.options, self.whole.prior.trust);
        let relative = |(at, flow): (usize, f64)| Some((at, (counts.flows[at]? - flow) / counts.sizes[at]));
        let hidden = self.predictions().into_iter().map(|(link, flow)| (link.index(), flow));
        let fitted = self.modelled[0].iter().copied().enumerate();
        let (hidden, fitted): (Vec<_>, Vec<_>) =
            (hidden.filter_map(relative).collect(), fitted.filter_map(relative).collect());
        // The median miss gives a standard deviation that wrong counters do not inflate.
        let gross = quantile(hidden.iter().map(|(_, miss)| miss.abs()), 0.5)
            .filter(|_| options.uses(Stage::HeavyTails))
            .map_or(f64::INFINITY, |median| (PRIORS.gross_deviations * 1.4826 * median).max(PRIORS.least_gross_miss));
        let [held_out, fitted] = [&hidden, &fitted].map(|misses| {
            let squares = misses.iter().map(|&(at, miss)| (miss.abs().min(gross) * counts.sizes[at]).powi(2));
            let total: f64 = misses.iter().filter_map(|&(at, _)| counts.flows[at]).map(|count| count * count).sum();
            (squares.sum::<f64>() / total.max(f64::MIN_POSITIVE)).sqrt()
        });

        let mut new = Trust { gross, ..old };
        let (noise, error) = if hidden.is_empty() {
            // What the demand cannot explain, once it has been fitted closely, is all that speaks against the roads.
            let is_close = old.count < 2.0 * PRIORS.untested_noise.max(*least_noise);
            (PRIORS.untested_noise, if is_close { fitted } else { 0.0 })
        } else {
            let (prior, roads, regularisation) = (self.kind, old.treatment(), old.count / old.spread);
            self.rounds.push(HeldOut { prior, roads, regularisation, flow_error: held_out, fitted_error: fitted });
            // In a linear model whose weights are right, the product of the two errors is the variance of the noise.
            (PRIORS.noise_share * (held_out * fitted).sqrt(), held_out)
        };
        let noise = options.count_noise.map_or(noise.max(*least_noise), Bounded::get);
        new.count = noise.max(old.count / 3.0).max(NOISES[1]);

        (new.roads, new.typical) = self.evidence.road_weights(error);
        if hidden.is_empty() {
            return Trust { roads: new.roads.max(old.roads), ..new };
        }
        // More weight on the typical flows lowers the error, which lowers their weight. Half a step keeps that steady.
        new.typical = if old.typical > 0.0 { (old.typical * new.typical).sqrt() } else { new.typical };
        if self.kind == PriorKind::Supplied && options.prior_spread.is_none() && options.uses(Stage::Spread) {
            // MacKay's rule: the squared unknowns should add up to the number of them that the counts settle.
            let (unknowns, settled) = (&self.whole.iterate.unknowns, 1.0 - fitted / held_out.max(f64::MIN_POSITIVE));
            let scale = (dot(unknowns, unknowns) / (hidden.len() as f64 * settled).max(1.0)).sqrt();
            new.spread = (scale.clamp(0.5, 2.0) * old.spread).clamp(SPREADS[0], SPREADS[1]);
        }
        new
    }
}
