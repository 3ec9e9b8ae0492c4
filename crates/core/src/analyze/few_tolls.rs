//! Searches for the best tolls on at most K links, which is known as second-best pricing.
//!
//! The problem is not convex, so this is a heuristic. It tries two sets of links: those with the highest
//! marginal-cost tolls, and a set that is built greedily by adding links where they help most. The tolls on each set
//! are tuned by gradient descent, and the better result is kept.

use super::{
    BaseCase, Tolls, Totals,
    base_case::{NOISE, Solved},
    ranking::ranked,
    tolls::tolled,
};
use crate::{
    assign::{FlowSensitivity, Objective, SolverOptions},
    math::{Status, descend_nonnegative},
    model::{LinkId, Progress},
    parallel,
};
use serde::{Deserialize, Serialize};

/// The gap of the solves within the search. The final tolls are solved again to the full gap.
const SEARCH_GAP: f64 = 1e-8;
/// With more links to toll than this, several are added at a time.
const MAX_ROUNDS: usize = 10;
/// The number of links that each round tries by each of two rules: the steepest gradient, and the largest excess over
/// the optimal flow.
const CANDIDATES: usize = 3;
/// The number of solves for tuning the tolls after each round, and at the end.
const TUNING_SOLVES: [usize; 2] = [6, 30];

/// Tolls on a few links.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FewTolls {
    /// K, the largest number of links that may have a toll.
    pub limit: usize,
    /// The best tolls that were found, which need not be the best possible.
    pub best: Tolls,
    /// For comparison, the totals when the marginal-cost tolls are kept on only the K links where they are highest.
    pub largest_kept: Totals,
    /// How the last descent on these tolls ended. A stall is usual, since the total time has kinks.
    pub search_status: Status,
}

/// A toll for each link, with the equilibrium under those tolls.
#[derive(Clone)]
struct TollPattern {
    tolls: Vec<f64>,
    solved: Solved,
    /// How the descent that led to these tolls ended.
    status: Status,
}

impl TollPattern {
    fn cost(&self) -> f64 {
        self.solved.totals.cost
    }

    /// Changes the given tolls, and solves the equilibrium again.
    fn with(&self, base: &BaseCase, tolls: impl IntoIterator<Item = (LinkId, f64)>) -> Self {
        let mut all = self.tolls.clone();
        tolls.into_iter().for_each(|(link, toll)| all[link] = toll);
        let options = SolverOptions { gap: SEARCH_GAP, ..base.options };
        Self { solved: tolled(base, self.solved.routes.clone(), &all, &options), tolls: all, status: self.status }
    }

    /// The derivative of the total cost with respect to each link's toll.
    fn gradient(&self, base: &BaseCase) -> Vec<f64> {
        let routes = &self.solved.routes;
        // Routes in use cost the same with their tolls, so a shift between them changes the total only by the delay
        // to others, less those tolls.
        let external = base.external_costs(&routes.traffic());
        let uncharged: Vec<f64> = external.iter().zip(&self.tolls).map(|(external, toll)| external - toll).collect();
        FlowSensitivity::new(routes, &base.costs).to_costs(&uncharged)
    }

    /// Tunes the tolls of `links` by descent, using at most that many `solves`.
    fn tuned(self, base: &BaseCase, links: &[LinkId], solves: usize) -> Self {
        let start: Vec<f64> = links.iter().map(|&link| self.tolls[link]).collect();
        let first_step = 0.3 * start.iter().fold(0.01 * base.mean_trip(), |most, toll| toll.max(most));
        let mut best = self;
        let descent = descend_nonnegative(start, first_step, solves, 0.1 * NOISE * best.cost(), |tolls| {
            let trial = best.with(base, links.iter().copied().zip(tolls.iter().copied()));
            let (cost, gradient) = (trial.cost(), trial.gradient(base));
            if cost < best.cost() {
                best = trial;
            }
            (cost, links.iter().map(|&link| gradient[link]).collect())
        });
        Self { status: descent.status, ..best }
    }

    /// Adds a toll on `link`, and scales it up or down from `guess` while the cost does not rise. This gets across
    /// ranges of toll in which no driver reroutes and the gradient is zero.
    fn extended(&self, base: &BaseCase, link: LinkId, guess: f64) -> Self {
        let no_worse = |trial: &Self, than: &Self| trial.cost() <= than.cost() * (1.0 + 0.1 * NOISE);
        let mut best = self.with(base, [(link, guess)]);
        let factor = if no_worse(&best, self) { 2.0 } else { 0.4 };
        for _ in 0..6 {
            let next = best.with(base, [(link, factor * best.tolls[link])]);
            let emptied = best.solved.routes.flows()[link] <= 0.0 && factor > 1.0;
            if emptied || !no_worse(&next, &best) {
                break;
            }
            best = next;
        }
        // Once a toll empties its link, raising it changes nothing, and the best toll may be just below that point.
        let top = best.tolls[link];
        if best.solved.routes.flows()[link] <= 0.0 {
            for share in [0.95, 0.85, 0.7, 0.55] {
                let lower = best.with(base, [(link, share * top)]);
                if !no_worse(&lower, &best) {
                    break;
                }
                best = lower;
            }
        }
        best
    }

    /// Adds tolls on at most `count` more links. Returns `None` if none of the links that were tried helps.
    fn grown(&self, base: &BaseCase, count: usize) -> Option<Self> {
        let (flows, optimal) = (self.solved.routes.flows(), base.flows(Objective::System));
        let guesses: Vec<f64> = base
            .external_costs(&self.solved.routes.traffic())
            .iter()
            .map(|cost| (0.5 * cost).max(0.02 * base.mean_trip()))
            .collect();
        let gradient = self.gradient(base);
        let top = |score: &dyn Fn(LinkId) -> f64, count: usize| {
            // A connector is no road, so nobody could collect a toll there.
            let is_open = |link: LinkId| self.tolls[link] <= 0.0 && !base.problem().network.is_connector(link);
            let scores = LinkId::all(flows.len()).map(|link| if is_open(link) { score(link) } else { 0.0 });
            ranked(scores).into_iter().take(count)
        };
        let steepest = |link: LinkId| -gradient[link] * guesses[link].sqrt();
        let mut candidates: Vec<LinkId> =
            top(&steepest, CANDIDATES).chain(top(&|link| flows[link] - optimal[link], CANDIDATES)).collect();
        candidates.sort_unstable();
        candidates.dedup();
        let trials = parallel::map(&candidates, |&link| self.extended(base, link, guesses[link]));
        let best = trials.into_iter().min_by(|a, b| a.cost().total_cmp(&b.cost()))?;
        let mut links = ranked(best.tolls.iter().copied());
        links.extend(top(&steepest, count).filter(|&link| best.tolls[link] <= 0.0).take(count - 1));
        Some(best.tuned(base, &links, TUNING_SOLVES[0]))
            .filter(|grown| grown.cost() < self.cost() * (1.0 - 0.1 * NOISE))
    }
}

/// Searches for the best tolls on at most `limit` links.
pub fn few_tolls(base: &BaseCase, limit: usize, progress: Progress) -> FewTolls {
    let full = base.external_costs(&base.system().routes.traffic());
    let untolled = TollPattern { tolls: vec![0.0; full.len()], solved: base.user.clone(), status: Status::Converged };
    let highest: Vec<LinkId> = ranked(full.iter().copied()).into_iter().take(limit).collect();
    let kept = untolled.with(base, highest.iter().map(|&link| (link, full[link])));
    let largest_kept = Tolls::solve(base, kept.tolls.clone());

    let rounds = limit.min(MAX_ROUNDS);
    // The first set is the links with the highest marginal-cost tolls. The second starts empty and grows.
    let mut best = kept.tuned(base, &highest, TUNING_SOLVES[1]);
    let mut grown = untolled;
    let optimal = |trial: &TollPattern| trial.cost() <= base.system().totals.cost * (1.0 + 0.1 * NOISE);
    for round in 0..rounds {
        progress((round + 1) as f64 / (rounds + 2) as f64);
        let room = limit.min(full.len()) - grown.tolls.iter().filter(|&&toll| toll > 0.0).count();
        if room == 0 || optimal(&best) || optimal(&grown) {
            break;
        }
        let Some(next) = grown.grown(base, room.div_ceil(rounds - round)) else { break };
        grown = next;
    }
    let links = ranked(grown.tolls.iter().copied());
    let grown = grown.tuned(base, &links, TUNING_SOLVES[1]);
    // A toll that gains nothing is not worth collecting, so a tie goes to the set that started empty.
    if grown.cost() <= best.cost() * (1.0 + 0.1 * NOISE) {
        best = grown;
    }
    let (found, search_status) = (Tolls::solve(base, best.tolls), best.status);
    let totals = largest_kept.totals;
    let best = if found.totals.cost <= totals.cost * (1.0 + 1e-12) { found } else { largest_kept };
    FewTolls { limit, best, largest_kept: totals, search_status }
}
