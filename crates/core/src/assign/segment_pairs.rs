//! Equalises the costs of the routes in use, by moving flow between them.
//!
//! Two routes of an origin-destination pair usually differ in only a few arcs. The arcs that only the first has and
//! those that only the second has are the two *sides* of a *segment pair*. Many pairs of routes, from many origins,
//! differ in the same way, and they are the *members* of that segment pair. So there are far fewer segment pairs than
//! routes, and one Newton step on each moves the flow of all its members.
//!
//! The idea is that of Bar-Gera, "Traffic assignment by paired alternative segments" (2010). Here the segment pairs
//! are read from stored routes, and are gathered afresh after each search.
//!
//! The *excess cost* of a segment pair is the flow on its dearer side times the difference in cost. A *sweep* takes
//! one step on each segment pair.
//!
//! Vehicle classes that see the same costs share their segment pairs. Classes that do not have *twins*: segment pairs
//! with the same sides. Twins would undo each other's Newton steps, so their flows are also exchanged outright.

use super::{
    class_costs::ClassCosts,
    graph::ArcId,
    loads::{ArcFlows, Direction, Loads, Reroute},
    routes::OriginRoutes,
};
use crate::progress;
use rustc_hash::FxHashMap;

/// The largest number of full sweeps between two searches for new routes.
const MAX_SWEEPS: u32 = 40;
/// The number of extra sweeps over the worst segment pairs after each full sweep.
const WORST_PAIR_SWEEPS: u32 = 4;
/// After every this many sweeps, the change in flows over the second half of them is extrapolated.
const DRIFT_SWEEPS: u32 = 10;
const NO_MEMBER: u32 = u32::MAX;

/// Two routes of one origin-destination pair, one on each side of a segment pair.
#[derive(Clone, Copy)]
struct Member {
    origin: u32,
    routes: [u32; 2],
    /// The side that has the origin-destination pair's busiest route. That route is also in the pair's other members.
    busiest: u8,
    /// The next member of the same segment pair, in a linked list.
    next: u32,
}

impl Member {
    fn flows(&self, origins: &[OriginRoutes]) -> [f64; 2] {
        self.routes.map(|route| origins[self.origin as usize].routes[route as usize].flow)
    }
}

#[derive(Clone, Copy)]
struct SegmentPair {
    /// One side's arcs lie between the first two bounds, the other's between the last two.
    bounds: [u32; 3],
    /// Roughly how much flow each side could give up. It is not exact, because other segment pairs move the same
    /// routes' flow.
    flows: [f64; 2],
    first_member: u32,
    /// How much more its classes are charged on the first side than on the second.
    charge: f64,
    /// Their time for each car equivalent.
    weight: f64,
}

#[derive(Default)]
pub(super) struct SegmentPairs {
    segment_pairs: Vec<SegmentPair>,
    arcs: Vec<ArcId>,
    members: Vec<Member>,
    by_key: FxHashMap<u64, u32>,
    /// Every two segment pairs that have the same sides.
    twins: Vec<[u32; 2]>,
    /// Scratch space that counts how often a route takes each arc. It is all zero between uses.
    uses: Vec<u32>,
    /// The segment pairs that had more than the average excess cost in the last sweep.
    worst: Vec<u32>,
}

impl SegmentPairs {
    pub fn new(arc_count: usize) -> Self {
        Self { uses: vec![0; arc_count], ..Self::default() }
    }

    pub fn count(&self) -> usize {
        self.segment_pairs.len()
    }

    /// Finds the segment pairs between each origin-destination pair's busiest route and its other routes. A route
    /// with less than `least_share` of the busiest one's flow is left out.
    pub fn gather(&mut self, origins: &[OriginRoutes], costs: &ClassCosts, least_share: f64) {
        self.segment_pairs.clear();
        self.arcs.clear();
        self.members.clear();
        self.by_key.clear();
        self.twins.clear();
        for (index, origin) in origins.iter().enumerate() {
            for span in origin.spans().filter(|span| span.len() > 1) {
                let flow = |route: usize| origin.routes[route].flow;
                let busiest = span.clone().fold(span.start, |best, r| if flow(r) > flow(best) { r } else { best });
                for other in span.filter(|&route| route != busiest && flow(route) >= least_share * flow(busiest)) {
                    self.join(origin, index, [busiest, other], costs);
                }
            }
        }
    }

    /// Adds two routes as a member of their segment pair, which is created if it is new.
    fn join(&mut self, origin: &OriginRoutes, origin_index: usize, mut sides: [usize; 2], costs: &ClassCosts) {
        // Shared arcs cancel in the difference of the routes' keys, so that identifies the segment pair. Its sign is
        // fixed so that both orders of the routes give the same key.
        let mut key = origin.routes[sides[0]].key.wrapping_sub(origin.routes[sides[1]].key);
        let reversed = key > key.wrapping_neg();
        if reversed {
            key = key.wrapping_neg();
            sides.reverse();
        }
        let routes = sides.map(|route| &origin.routes[route]);
        let of_profile = |profile: usize| key.wrapping_add(profile as u64);
        let own_key = of_profile(costs.profile_of[origin.class]);
        let index = *self.by_key.entry(own_key).or_insert(self.segment_pairs.len() as u32) as usize;
        if index == self.segment_pairs.len() {
            let [one, other] = between_common_ends(routes.map(|route| origin.arcs_of(route)));
            let bounds = [self.arcs.len() as u32, self.push_own_arcs(one, other), self.push_own_arcs(other, one)];
            let profile = costs.profile(origin.class);
            let (charge, weight) = (profile.charge(one) - profile.charge(other), profile.weight);
            self.segment_pairs.push(SegmentPair { bounds, flows: [0.0; 2], first_member: NO_MEMBER, charge, weight });
            let others = (0..costs.profiles.len()).map(of_profile).filter(|&other| other != own_key);
            self.twins.extend(others.filter_map(|other| self.by_key.get(&other)).map(|&twin| [twin, index as u32]));
        }
        let segment_pair = &mut self.segment_pairs[index];
        segment_pair.flows = [segment_pair.flows[0] + routes[0].flow, segment_pair.flows[1] + routes[1].flow];
        let next = std::mem::replace(&mut segment_pair.first_member, self.members.len() as u32);
        self.members.push(Member {
            origin: origin_index as u32,
            routes: sides.map(|route| route as u32),
            busiest: reversed.into(),
            next,
        });
    }

    /// Appends the arcs of `route` that `other` lacks, and returns where they end.
    fn push_own_arcs(&mut self, route: &[ArcId], other: &[ArcId]) -> u32 {
        other.iter().for_each(|&arc| self.uses[arc] += 1);
        for &arc in route {
            match &mut self.uses[arc] {
                0 => self.arcs.push(arc),
                uses => *uses -= 1,
            }
        }
        other.iter().for_each(|&arc| self.uses[arc] = 0);
        self.arcs.len() as u32
    }

    /// The arcs on the two sides of each segment pair, with the class of one of its members.
    pub fn sides(&self, origins: &[OriginRoutes]) -> impl Iterator<Item = ([&[ArcId]; 2], usize)> {
        let class = |pair: &SegmentPair| origins[self.members[pair.first_member as usize].origin as usize].class;
        self.segment_pairs.iter().map(move |segment_pair| (sides(&self.arcs, segment_pair), class(segment_pair)))
    }

    /// Moves flow until the total excess cost is below `target`, or the sweeps run out.
    pub fn equalise<'a>(&mut self, origins: &mut [OriginRoutes], loads: &mut impl Loads<'a>, target: f64) {
        let negligible = 0.5 * target / self.segment_pairs.len() as f64;
        let mut worst = std::mem::take(&mut self.worst);
        let mut threshold = f64::INFINITY;
        let mut earlier = Vec::new();
        for sweep in 1..=MAX_SWEEPS {
            progress::advance(0.02);
            // 1. Take a step on every segment pair, and note the worst.
            let mut excess = 0.0;
            worst.clear();
            for index in 0..self.twins.len() {
                self.exchange(self.twins[index], origins, loads, negligible);
            }
            for index in 0..self.segment_pairs.len() {
                let found = self.shift(index, origins, loads, negligible);
                excess += found;
                if found > threshold {
                    worst.push(index as u32);
                }
            }
            if excess <= target {
                break;
            }
            // 2. Most of the excess lies in a few segment pairs, so take more steps on those.
            threshold = excess / self.segment_pairs.len() as f64;
            for _ in 0..WORST_PAIR_SWEEPS {
                for &index in &worst {
                    self.shift(index as usize, origins, loads, negligible);
                }
            }
            // 3. Now and then, extrapolate the recent change in flows.
            if sweep % DRIFT_SWEEPS == DRIFT_SWEEPS / 2 {
                earlier = self.members.iter().map(|member| member.flows(origins)).collect();
            } else if sweep % DRIFT_SWEEPS == 0 {
                self.follow_drift(origins, loads, &earlier);
            }
        }
        self.worst = worst;
    }

    /// Continues the change in route flows since the members had the flows `earlier`, by a line search.
    ///
    /// Segment pairs that share a steep arc undo most of each other's steps, so flow drifts slowly in the same
    /// direction sweep after sweep. This takes many of those small steps at once.
    fn follow_drift<'a>(&mut self, origins: &mut [OriginRoutes], loads: &mut impl Loads<'a>, earlier: &[[f64; 2]]) {
        let mut longest = f64::INFINITY;
        // 1. Find the flow that each member moved to its first side, and the longest step that leaves no route
        //    negative. The flow is read from the less busy route, which no other member changes.
        let drift = |(member, earlier): (&Member, &[f64; 2])| {
            let now = member.flows(origins);
            if now.iter().zip(earlier).any(|(&now, &earlier)| now <= 0.0 && earlier > 0.0) {
                return 0.0;
            }
            for (now, earlier) in now.iter().zip(earlier).filter(|(now, earlier)| now < earlier) {
                longest = longest.min(now / (earlier - now));
            }
            if member.busiest == 0 { earlier[1] - now[1] } else { now[0] - earlier[0] }
        };
        let drifts: Vec<f64> = self.members.iter().zip(earlier).map(drift).collect();
        // 2. Add those up to a direction in the arc flows, and search along it.
        let zeros = vec![0.0; loads.flows().len()];
        let mut direction = Direction { flows: ArcFlows { total: zeros.clone(), weighted: zeros }, charge: 0.0 };
        for segment_pair in &self.segment_pairs {
            let drift: f64 = members(&self.members, segment_pair).map(|(index, _)| drifts[index]).sum();
            direction.charge += drift * segment_pair.charge;
            for (side, drift) in sides(&self.arcs, segment_pair).into_iter().zip([drift, -drift]) {
                for &arc in side {
                    direction.flows.total[arc] += drift;
                    direction.flows.weighted[arc] += drift * segment_pair.weight;
                }
            }
        }
        let step = loads.line_search(&direction, longest.min(1e6));
        // 3. Apply the step to the routes and the arcs.
        for segment_pair in &mut self.segment_pairs {
            for (index, member) in members(&self.members, segment_pair) {
                let [first, second] = member.flows(origins);
                let moved = (step * drifts[index]).clamp(-first, second);
                if moved != 0.0 {
                    for (side, moved) in [moved, -moved].into_iter().enumerate() {
                        origins[member.origin as usize].routes[member.routes[side] as usize].flow += moved;
                        segment_pair.flows[side] += moved;
                        loads.add(sides(&self.arcs, segment_pair)[side], moved, segment_pair.weight);
                    }
                }
            }
        }
    }

    /// How much more the first side of a segment pair costs than the second, and the derivative of that.
    #[inline]
    fn difference<'a>(&self, index: usize, loads: &impl Loads<'a>) -> (f64, f64) {
        let segment_pair = &self.segment_pairs[index];
        let [(cost0, slope0), (cost1, slope1)] =
            sides(&self.arcs, segment_pair).map(|side| loads.cost_and_slope(side, segment_pair.weight));
        (cost0 - cost1 + segment_pair.charge, slope0 + slope1)
    }

    /// The flow that the members have on one `side`, counted until it reaches `wanted`.
    #[inline]
    fn available(&self, index: usize, side: usize, origins: &[OriginRoutes], wanted: f64) -> f64 {
        let mut available = 0.0;
        for (_, member) in members(&self.members, &self.segment_pairs[index]) {
            available += origins[member.origin as usize].routes[member.routes[side] as usize].flow;
            if available >= wanted {
                break;
            }
        }
        available
    }

    /// Moves the flow `left` of the members' routes from one `side` to the other, and stops early once it has taken
    /// `enough`. Emptying the routes one by one, and not in proportion, keeps few of them in use.
    #[inline]
    fn move_routes(&self, index: usize, side: usize, origins: &mut [OriginRoutes], mut left: f64, enough: f64) {
        let mut taken = 0.0;
        for (_, member) in members(&self.members, &self.segment_pairs[index]) {
            let routes = &mut origins[member.origin as usize].routes;
            let part = left.min(routes[member.routes[side] as usize].flow);
            routes[member.routes[side] as usize].flow -= part;
            routes[member.routes[1 - side] as usize].flow += part;
            (left, taken) = (left - part, taken + part);
            if left <= 0.0 || taken >= enough {
                break;
            }
        }
    }

    /// Takes one Newton step on one segment pair. Returns its excess cost before the step.
    fn shift<'a>(
        &mut self,
        index: usize,
        origins: &mut [OriginRoutes],
        loads: &mut impl Loads<'a>,
        negligible: f64,
    ) -> f64 {
        // 1. Find the dearer side, and the flow that would have to leave it for the costs to be equal.
        let (difference, slope) = self.difference(index, loads);
        let (costlier, cheaper, saving) = if difference > 0.0 { (0, 1, difference) } else { (1, 0, -difference) };
        let excess = saving * self.segment_pairs[index].flows[costlier];
        if excess <= negligible {
            return excess;
        }
        let wanted = if slope > 0.0 { saving / slope } else { f64::INFINITY };

        // 2. Move that much on the arcs, or as much as the members have on that side.
        let available = self.available(index, costlier, origins, wanted);
        let segment_pair = &mut self.segment_pairs[index];
        if available <= 0.0 {
            segment_pair.flows[costlier] = 0.0;
            return 0.0;
        }
        let arcs = sides(&self.arcs, segment_pair);
        let charge = if costlier == 0 { -segment_pair.charge } else { segment_pair.charge };
        let reroute = Reroute { from: arcs[costlier], to: arcs[cheaper], charge, weight: segment_pair.weight };
        let moved = loads.shift(reroute, wanted.min(available), saving);
        segment_pair.flows[costlier] =
            if available < wanted { available - moved } else { segment_pair.flows[costlier].max(available) - moved };
        segment_pair.flows[cheaper] += moved;
        // 3. Move the same flow on the routes.
        self.move_routes(index, costlier, origins, if moved == available { f64::INFINITY } else { moved }, wanted);
        excess
    }

    /// Sends the flow of each twin to the side that suits it better than it suits the other. No arc's total flow
    /// changes, so the objective falls at a steady rate until one of them has no more to give.
    fn exchange<'a>(
        &mut self,
        twins: [u32; 2],
        origins: &mut [OriginRoutes],
        loads: &mut impl Loads<'a>,
        negligible: f64,
    ) {
        let mut twins = twins.map(|twin| twin as usize);
        let [one, other] = twins.map(|twin| self.difference(twin, loads).0);
        if one < other {
            twins.reverse();
        }
        // The first twin now leaves the first side, and the second twin leaves the second.
        let roughly = self.segment_pairs[twins[0]].flows[0].min(self.segment_pairs[twins[1]].flows[1]);
        if (one - other).abs() * roughly <= negligible {
            return;
        }
        let first = self.available(twins[0], 0, origins, f64::INFINITY);
        let available = [first, self.available(twins[1], 1, origins, f64::INFINITY)];
        let moved = first.min(available[1]);
        for (side, twin) in twins.into_iter().enumerate() {
            let left = if moved == available[side] { f64::INFINITY } else { moved };
            self.move_routes(twin, side, origins, left, f64::INFINITY);
            let segment_pair = &mut self.segment_pairs[twin];
            segment_pair.flows[side] = available[side] - moved;
            segment_pair.flows[1 - side] += moved;
            let arcs = sides(&self.arcs, segment_pair);
            loads.add(arcs[side], -moved, segment_pair.weight);
            loads.add(arcs[1 - side], moved, segment_pair.weight);
        }
    }
}

/// Two routes without the arcs that both start with or both end with.
fn between_common_ends([one, other]: [&[ArcId]; 2]) -> [&[ArcId]; 2] {
    let start = one.iter().zip(other).take_while(|(a, b)| a == b).count();
    let (one, other) = (&one[start..], &other[start..]);
    let end = one.iter().rev().zip(other.iter().rev()).take_while(|(a, b)| a == b).count();
    [&one[..one.len() - end], &other[..other.len() - end]]
}

fn sides<'a>(arcs: &'a [ArcId], segment_pair: &SegmentPair) -> [&'a [ArcId]; 2] {
    let [start, middle, end] = segment_pair.bounds.map(|bound| bound as usize);
    [&arcs[start..middle], &arcs[middle..end]]
}

fn members<'a>(all: &'a [Member], segment_pair: &SegmentPair) -> impl Iterator<Item = (usize, &'a Member)> + use<'a> {
    let member = |index: u32| all.get(index as usize).map(|member| (index as usize, member));
    std::iter::successors(member(segment_pair.first_member), move |(_, last)| member(last.next))
}
