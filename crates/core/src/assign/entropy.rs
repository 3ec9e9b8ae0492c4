//! Finds the multipliers at which trips, spread over their [bushes](super::bush), give the flows of the equilibrium.
//!
//! That spread is the one with the largest entropy among all route flows with those link flows. It is unique, and any
//! two equally good ways between two places are used in the same proportion by everyone who has that choice (Rossi,
//! McNeil and Hendrickson, 1989; Bar-Gera, 2006). The multipliers minimise a convex function whose gradient is the
//! wanted flows less the spread ones, and Newton's method finds them.
//!
//! Most of a bush offers no choice. So only its *junctions* are kept: the vertices where routes meet, and those where
//! the routes to such places part. Each edge between them is a *chain* of arcs, which many bushes have in common.

use super::{
    bush::{Bush, approach_shares, spread},
    graph::ArcId,
};
use crate::math::{conjugate_gradients, dot};
use rustc_hash::FxHashMap;

const MAX_STEPS: u32 = 60;
const MAX_INNER_STEPS: usize = 400;
/// Errors below this share of a flow are rounding.
const ROUNDING: f64 = 1e-12;
/// No step changes the sum of a chain's multipliers by more than this.
const LONGEST_STEP: f64 = 8.0;
const NONE: u32 = u32::MAX;

/// The choices in all bushes, as one graph with a separate part for each.
#[derive(Default)]
pub(super) struct RouteChoices {
    edges: Vec<[u32; 2]>,
    /// The chain of each edge, and its flow on the solver's own routes.
    chain_of: Vec<u32>,
    flows: Vec<f64>,
    /// The trips that leave the edges at each junction.
    ending: Vec<f64>,
    /// The links' arcs of each chain. A turn arc has no multiplier, because its flow need not be kept.
    chains: Vec<Vec<ArcId>>,
    by_arcs: FxHashMap<Vec<ArcId>, u32>,
}

/// The spread at some multipliers.
struct Spread {
    shares: Vec<f64>,
    /// The trips that reach each junction.
    arriving: Vec<f64>,
    flows: Vec<f64>,
}

impl RouteChoices {
    /// Adds a bush whose arcs carry `flows` on the solver's own routes.
    pub fn add(&mut self, bush: &Bush, ends: &[[u32; 2]], link_count: usize, vertex_count: usize, flows: &[f64]) {
        let by_head = || bush.arcs.chunk_by(|&a, &b| ends[a][1] == ends[b][1]);
        if by_head().all(|approaches| approaches.len() == 1) {
            return;
        }
        // Count the ways on from each vertex that lead to a place where routes meet.
        let (mut ways_on, mut approach) = (vec![0_u32; vertex_count], vec![None; vertex_count]);
        for approaches in by_head().rev() {
            let head = ends[approaches[0]][1] as usize;
            if approaches.len() > 1 || ways_on[head] > 0 {
                approaches.iter().for_each(|&arc| ways_on[ends[arc][0] as usize] += 1);
            }
            approach[head] = Some(approaches[0]);
        }
        let mut junctions = vec![NONE; vertex_count];
        let mut chain = Vec::new();
        for approaches in by_head() {
            let head = ends[approaches[0]][1] as usize;
            if approaches.len() == 1 && ways_on[head] < 2 {
                continue;
            }
            junctions[head] = self.new_junction();
            for &last in approaches {
                chain.clear();
                let mut arc = last;
                let tail = loop {
                    chain.extend((arc.index() < link_count).then_some(arc));
                    let tail = ends[arc][0] as usize;
                    match approach[tail] {
                        _ if junctions[tail] != NONE => break junctions[tail],
                        Some(earlier) => arc = earlier,
                        None => junctions[tail] = self.new_junction(),
                    }
                    if junctions[tail] != NONE {
                        break junctions[tail];
                    }
                };
                self.add_edge([tail, junctions[head]], &chain, flows[last]);
            }
        }
    }

    fn new_junction(&mut self) -> u32 {
        self.ending.push(0.0);
        self.ending.len() as u32 - 1
    }

    fn add_edge(&mut self, [tail, head]: [u32; 2], chain: &[ArcId], flow: f64) {
        let known = self.by_arcs.get(chain).copied();
        self.chain_of.push(known.unwrap_or(self.chains.len() as u32));
        if known.is_none() {
            self.by_arcs.insert(chain.to_vec(), self.chains.len() as u32);
            self.chains.push(chain.to_vec());
        }
        self.edges.push([tail, head]);
        self.flows.push(flow);
        self.ending[head as usize] += flow;
        self.ending[tail as usize] -= flow;
    }

    /// For each chain, the sum of the arcs' `values`.
    fn on_chains(&self, values: &[f64]) -> Vec<f64> {
        self.chains.iter().map(|chain| chain.iter().fold(0.0, |sum, &arc| sum + values[arc])).collect()
    }

    /// For each arc, the sum of the `values` of the edges that it is part of.
    fn on_arcs(&self, values: impl Iterator<Item = f64>, arc_count: usize) -> Vec<f64> {
        let (mut by_chain, mut sums) = (vec![0.0; self.chains.len()], vec![0.0; arc_count]);
        self.chain_of.iter().zip(values).for_each(|(&chain, value)| by_chain[chain as usize] += value);
        self.chains.iter().zip(by_chain).for_each(|(chain, value)| chain.iter().for_each(|&arc| sums[arc] += value));
        sums
    }

    fn spread(&self, multipliers: &[f64]) -> Spread {
        let (by_chain, mut logs) = (self.on_chains(multipliers), vec![0.0; self.ending.len()]);
        let shares = approach_shares(&self.edges, |edge| by_chain[self.chain_of[edge] as usize], &mut logs);
        let mut arriving: Vec<f64> = self.ending.iter().map(|trips| trips.max(0.0)).collect();
        Spread { flows: spread(&self.edges, &shares, &mut arriving), shares, arriving }
    }

    /// The fall in each arc's flow for a small `change` in the multipliers: the product with the Hessian.
    fn response(&self, at: &Spread, change: &[f64]) -> Vec<f64> {
        let by_chain = self.on_chains(change);
        // The mean change along the routes to each junction. An edge loses share as far as its own is above that.
        let mut means = vec![0.0; self.ending.len()];
        let mut falls: Vec<f64> = Vec::with_capacity(self.edges.len());
        for ((&[tail, head], &chain), share) in self.edges.iter().zip(&self.chain_of).zip(&at.shares) {
            let own = means[tail as usize] + by_chain[chain as usize];
            means[head as usize] += share * own;
            falls.push(own);
        }
        let mut lost = vec![0.0; self.ending.len()];
        for ((&[tail, head], share), fall) in self.edges.iter().zip(&at.shares).zip(&mut falls).rev() {
            let head = head as usize;
            *fall = share * ((*fall - means[head]) * at.arriving[head] + lost[head]);
            lost[tail as usize] += *fall;
        }
        self.on_arcs(falls.into_iter(), change.len())
    }

    /// Returns a multiplier for each arc, and the errors that they leave as a share of all `flows`, which are the arcs'
    /// whole flows. The search ends once that share is within `tolerance`.
    pub fn multipliers(&self, flows: &[f64], tolerance: f64) -> (Vec<f64>, f64) {
        let mean_flow = crate::math::mean(flows.iter().copied()).unwrap_or(0.0).max(f64::MIN_POSITIVE);
        let excess_at =
            |at: &Spread| self.on_arcs(at.flows.iter().zip(&self.flows).map(|(now, wanted)| now - wanted), flows.len());
        let error_of = |excess: &[f64]| {
            excess.iter().zip(flows).fold(0.0, |most, (e, x)| f64::max(most, e.abs() / (x + mean_flow)))
        };
        let mean_error =
            |excess: &[f64]| excess.iter().map(|e| e.abs()).sum::<f64>() / (mean_flow * flows.len() as f64);
        let mut multipliers = vec![0.0; flows.len()];
        let mut at = self.spread(&multipliers);
        let mut excess = excess_at(&at);
        for _ in 0..MAX_STEPS {
            let error = error_of(&excess);
            if error <= ROUNDING || mean_error(&excess) <= tolerance {
                break;
            }
            // Many multipliers have the same effect, so the Hessian is singular. Damping by the size of the excess
            // mends that, and fades as the solution nears.
            let variances = at.flows.iter().zip(&at.shares).map(|(flow, share)| flow * (1.001 - share));
            let ridge: Vec<f64> = excess
                .iter()
                .map(|e| 0.1 * e.abs() + 0.01 * (error + ROUNDING) * error.min(1.0).sqrt() * mean_flow)
                .collect();
            let diagonal: Vec<f64> =
                self.on_arcs(variances, flows.len()).iter().zip(&ridge).map(|(v, r)| v + r).collect();
            let product = |change: &[f64]| {
                let falls = self.response(&at, change);
                falls.iter().zip(change).zip(&ridge).map(|((fall, change), ridge)| fall + ridge * change).collect()
            };
            let step = conjugate_gradients(product, &diagonal, &excess, 0.03, MAX_INNER_STEPS).x;
            let longest = self.on_chains(&step).iter().fold(0.0, |most, change| f64::max(most, change.abs()));
            // Shorten the step until it does not overshoot the minimum by much.
            let descent = dot(&step, &excess);
            let lengths = std::iter::successors(Some((LONGEST_STEP / longest).min(1.0)), |length| Some(length / 2.0));
            let trial = |length: f64| {
                let moved: Vec<f64> = multipliers.iter().zip(&step).map(|(own, step)| own + length * step).collect();
                let at = self.spread(&moved);
                let excess = excess_at(&at);
                (-dot(&step, &excess) <= 0.5 * descent).then_some((moved, at, excess))
            };
            let Some(better) = lengths.take(20).find_map(trial) else { break };
            (multipliers, at, excess) = better;
        }
        (multipliers, mean_error(&excess))
    }
}
