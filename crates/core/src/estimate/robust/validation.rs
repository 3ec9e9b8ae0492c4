//! Cross-validation over stations, which scores a model and decides how closely it should fit the counts.
//!
//! Each fold of stations is *held out* in turn: the fit uses the other counts, and is scored by how well it
//! predicts this fold's. The assumed noise of the counts is lowered in stages until those predictions get worse.

use super::{
    CurvePrior, HeldOut, JointProblem, PriorSource, RoadTreatment,
    counts::Counts,
    gauss_newton::StoppingRule,
    linearization::Iterate,
    priors::SolvedPrior,
    setup::{FitSetup, RoadEvidence},
};
use crate::{
    estimate::PairDistances,
    model::{Error, LinkId},
    parallel,
};

/// The noise of the counts that is tried first; each further one is a third of the last.
const MAX_NOISE: f64 = 0.3;
const NOISE_STAGES: usize = 7;
/// A held-out error within this factor of the best is a tie, and the closer fit of the counts wins it. The factor is
/// about one standard error.
const TIE_FACTOR: f64 = 1.12;
/// With typical flows the predictions hardly depend on the noise, so a much smaller loss is already real.
const TYPICAL_TIE_FACTOR: f64 = 1.02;

/// Once the noise is below this share of the held-out error, lowering it hardly changes that error.
const SETTLED: f64 = 0.5;

/// One way to model the counts.
#[derive(Clone)]
pub(super) struct Candidate<'a> {
    pub source: &'a PriorSource<'a>,
    /// What the source makes from all counts.
    pub prior: &'a SolvedPrior,
    pub curve: CurvePrior,
    pub roads: RoadTreatment,
    /// The factor on the standard deviations of the typical flows, where those are used.
    pub typical_deviation: f64,
}

/// What the fits of one joint problem share.
pub(super) struct Validator<'a> {
    pub joint: &'a JointProblem<'a>,
    pub counts: Counts,
    pub evidence: Option<&'a RoadEvidence<'a>>,
    /// The smallest noise that the counts may be given.
    pub min_noise: f64,
    /// The counted links that look plainly wrong. They weigh little in a fit, and nothing in a score.
    pub doubted: Vec<LinkId>,
}

/// A base fitted without some links.
#[derive(Clone)]
pub(super) struct Fold<'a> {
    pub held_out: &'a [LinkId],
    pub setup: FitSetup<'a>,
    pub iterate: Iterate,
}

/// The result of cross-validating one candidate.
pub(super) struct Validation<'a> {
    pub tried: Vec<HeldOut>,
    pub chosen: HeldOut,
    /// The noise of the counts that was chosen.
    pub noise: f64,
    pub folds: Vec<Fold<'a>>,
    /// Whether a lower noise is known to be no use.
    is_final: bool,
}

impl Validation<'_> {
    /// The mean of the folds' unknowns, if each has `size` of them.
    pub fn mean_unknowns(&self, size: usize) -> Option<Vec<f64>> {
        let mean = |index: usize| {
            self.folds.iter().map(|fold| fold.iterate.unknowns[index]).sum::<f64>() / self.folds.len() as f64
        };
        self.folds.iter().all(|fold| fold.iterate.unknowns.len() == size).then(|| (0..size).map(mean).collect())
    }

    /// Each held-out link, with the flow that its fold predicted.
    pub fn predictions(&self) -> impl Iterator<Item = (LinkId, f64)> {
        self.folds
            .iter()
            .flat_map(|fold| fold.held_out.iter().map(|&link| (link, fold.iterate.assignment.flows()[link])))
    }
}

/// Sums of squared errors and of squared counts.
#[derive(Clone, Copy, Default)]
pub(super) struct ErrorSums(f64, f64);

impl ErrorSums {
    pub fn add(&mut self, predicted: f64, count: Option<f64>) {
        if let Some(count) = count {
            *self = Self(self.0 + (predicted - count) * (predicted - count), self.1 + count * count);
        }
    }

    pub fn flow_error(self) -> f64 {
        if self.1 > 0.0 { (self.0 / self.1).sqrt() } else { 0.0 }
    }
}

/// Lists the noise of the counts at each stage of a fit, from the loosest down to `min_noise`.
pub(super) fn noises(min_noise: f64) -> impl Iterator<Item = f64> {
    let all = std::iter::successors(Some(MAX_NOISE), |noise| Some(noise / 3.0)).take(NOISE_STAGES);
    all.filter(move |&noise| noise > 1.5 * min_noise).chain([min_noise.max(1e-4)]).take(NOISE_STAGES)
}

impl<'a> Validator<'a> {
    /// Sets up the candidate's fit to all counts but those of `held_out`.
    pub fn set_up(&self, candidate: &Candidate<'a>, held_out: &'a [LinkId]) -> Result<Fold<'a>, Error> {
        let JointProblem { network, mean_trip, .. } = *self.joint;
        let (counts, SolvedPrior { demand: whole, distances, routes }) =
            (self.counts.without(held_out), candidate.prior);
        // Each fold gets a prior of its own, so that the held-out counts cannot leak into it.
        let demand = if held_out.is_empty() {
            whole.clone()
        } else {
            candidate.source.for_fewer_counts(network, candidate.prior, &counts.flows)?
        };
        let same_pairs = demand.has_pairs_of(whole);
        let own_distances = (!same_pairs).then(|| PairDistances::of(network, &demand));
        let prior = (demand, own_distances.as_ref().unwrap_or(distances));
        let assumed = (candidate.curve.clone(), candidate.source.noise().0);
        let setup =
            FitSetup::new(network, prior, assumed, counts, mean_trip).with_roads(candidate.roads, self.evidence);
        let setup = setup.with_typical_deviations(candidate.typical_deviation);
        let unknowns = vec![0.0; setup.parameterization.size()];
        let iterate = if same_pairs {
            Iterate { unknowns, assignment: routes.clone() }
        } else {
            Iterate::new(&setup.parameterization, unknowns)?
        };
        Ok(Fold { held_out, setup, iterate })
    }

    /// Fits each fold ever more closely, until that can no longer change how the candidate compares with others, or
    /// until the held-out error exceeds `hopeless`.
    pub fn validate(
        &self,
        candidate: &Candidate<'a>,
        folds: &'a [Vec<LinkId>],
        hopeless: f64,
    ) -> Result<Validation<'a>, Error> {
        let first = noises(self.min_noise).next().unwrap_or(MAX_NOISE);
        let fit = |links: &&'a Vec<LinkId>| Ok(self.set_up(candidate, links)?.refitted(first));
        let folds: Vec<Fold> =
            parallel::map(&folds.iter().collect::<Vec<_>>(), fit).into_iter().collect::<Result<_, Error>>()?;
        let chosen = self.scored(candidate, &folds, first);
        let mut validation = Validation { tried: vec![chosen], chosen, noise: first, folds, is_final: false };
        self.lower_noise(&mut validation, candidate, |noise, error| noise < SETTLED * error || error > hopeless);
        Ok(validation)
    }

    /// Goes on lowering the noise of the candidate that was chosen, for as long as that predicts about as well.
    pub fn refine(&self, validation: &mut Validation<'a>, candidate: &Candidate<'a>, hopeless: f64) {
        // With typical flows, a fit that is already well within the noise has only details left.
        let settled = if candidate.roads == RoadTreatment::Typical { SETTLED } else { 0.0 };
        self.lower_noise(validation, candidate, |noise, error| noise < settled * error || error > hopeless);
    }

    /// Refits at each lower noise, until the held-out error gets worse or `is_enough` holds for the noise and that error.
    fn lower_noise(
        &self,
        validation: &mut Validation<'a>,
        candidate: &Candidate<'a>,
        is_enough: impl Fn(f64, f64) -> bool,
    ) {
        let tie = if candidate.roads == RoadTreatment::Typical { TYPICAL_TIE_FACTOR } else { TIE_FACTOR };
        // A noise that the user gave is always followed to the end.
        let (given, start) = (self.joint.options.count_noise.is_some(), validation.noise);
        for noise in noises(self.min_noise).filter(|&noise| noise < start) {
            if !given && (validation.is_final || is_enough(validation.noise, validation.chosen.flow_error)) {
                break;
            }
            let folds = parallel::map(&validation.folds, |fold| fold.clone().refitted(noise));
            let scored = self.scored(candidate, &folds, noise);
            let worse = validation.tried.iter().any(|earlier| scored.flow_error > tie * earlier.flow_error);
            // If the noise is already far below the errors and the fit no longer improves, lowering it is useless.
            let saturated =
                noise < 0.1 * scored.fitted_error && scored.fitted_error > 0.9 * validation.chosen.fitted_error;
            validation.tried.push(scored);
            validation.is_final = worse || saturated;
            if !worse || given {
                (validation.chosen, validation.noise, validation.folds) = (scored, noise, folds);
            }
        }
    }

    /// Fits and scores the folds again at the same noise, after some counts were given less weight.
    pub fn reweigh(&self, validation: &mut Validation<'a>, candidate: &Candidate<'a>) {
        validation.folds = parallel::map(&validation.folds, |fold| {
            let mut fold = fold.clone();
            fold.setup.counts = self.counts.without(fold.held_out);
            fold.refitted(validation.noise)
        });
        validation.chosen = self.scored(candidate, &validation.folds, validation.noise);
        (validation.tried, validation.is_final) = (vec![validation.chosen], false);
    }

    fn scored(&self, candidate: &Candidate, folds: &[Fold], noise: f64) -> HeldOut {
        let [flow_error, fitted_error] = self.errors(folds);
        let regularisation = noise / candidate.source.noise().0.spread;
        HeldOut { prior: candidate.source.kind(), roads: candidate.roads, regularisation, flow_error, fitted_error }
    }

    /// Adds the fits of more `folds`, at the noise that was already chosen.
    pub fn extend(
        &self,
        validation: &mut Validation<'a>,
        candidate: &Candidate<'a>,
        folds: &'a [Vec<LinkId>],
    ) -> Result<(), Error> {
        let fit =
            |links: &&'a Vec<LinkId>| Ok(noises(validation.noise).fold(self.set_up(candidate, links)?, Fold::refitted));
        let more: Result<Vec<Fold>, Error> =
            parallel::map(&folds.iter().collect::<Vec<_>>(), fit).into_iter().collect();
        validation.folds.extend(more?);
        Ok(())
    }

    /// The flow error on the held-out links, and that on the fitted ones.
    fn errors(&self, folds: &[Fold]) -> [f64; 2] {
        let mut errors = [ErrorSums::default(); 2];
        let trusted = self.counts.without(&self.doubted);
        for Fold { setup, iterate, .. } in folds {
            for link in trusted.links() {
                let fitted = setup.counts.flows[link].is_some();
                errors[usize::from(fitted)].add(iterate.assignment.flows()[link], trusted.flows[link]);
            }
        }
        errors.map(ErrorSums::flow_error)
    }
}

impl Fold<'_> {
    fn refitted(mut self, noise: f64) -> Self {
        self.setup.parameterization.noise.count = noise;
        self.setup.minimise(&mut self.iterate, StoppingRule::QUICK);
        self
    }
}
