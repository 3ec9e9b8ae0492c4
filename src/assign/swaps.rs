//! Evens out the costs of the routes in use.
//!
//! Two routes of a pair differ in a few links: a swap. Many pairs, from many origins, share the
//! same swap, so there are far fewer swaps than routes. Flow moves by a Newton step per swap.

use super::{loading::Loading, routes::OriginRoutes};
use rustc_hash::FxHashMap;

/// Sweeps over all swaps between two searches for new routes.
const MAX_SWEEPS: u32 = 40;
/// Sweeps over the worst swaps after each sweep over all.
const HOT_SWEEPS: u32 = 4;
const NO_MEMBER: u32 = u32::MAX;

/// Two routes of one pair, on either side of a swap.
#[derive(Clone, Copy)]
struct Member {
    origin: u32,
    routes: [u32; 2],
    next: u32,
}

#[derive(Clone, Copy)]
struct Swap {
    /// One side's links lie between the first two bounds, the other's between the last two.
    bounds: [u32; 3],
    /// About how much flow each side could give up. Other swaps draw on the same routes.
    flows: [f64; 2],
    first_member: u32,
}

#[derive(Default)]
pub(super) struct Swaps {
    swaps: Vec<Swap>,
    links: Vec<u32>,
    members: Vec<Member>,
    by_key: FxHashMap<u64, u32>,
    marked: Vec<bool>,
    hot: Vec<u32>,
}

impl Swaps {
    pub fn new(link_count: usize) -> Self {
        Self { marked: vec![false; link_count], ..Self::default() }
    }

    /// Finds the swap between each pair's busiest route and each other one that `counts` by its flow.
    pub fn gather(&mut self, origins: &[OriginRoutes], counts: impl Fn(f64) -> bool) {
        self.swaps.clear();
        self.links.clear();
        self.members.clear();
        self.by_key.clear();
        for (index, origin) in origins.iter().enumerate() {
            for span in origin.spans().filter(|span| span.len() > 1) {
                let flow = |route: usize| origin.routes[route].flow;
                let busiest = span.clone().fold(span.start, |best, r| if flow(r) > flow(best) { r } else { best });
                for other in span.filter(|&route| route != busiest && counts(flow(route))) {
                    self.join(origin, index, [busiest, other]);
                }
            }
        }
    }

    fn join(&mut self, origin: &OriginRoutes, origin_index: usize, mut sides: [usize; 2]) {
        let mut key = origin.routes[sides[0]].key.wrapping_sub(origin.routes[sides[1]].key);
        if key > key.wrapping_neg() {
            key = key.wrapping_neg();
            sides.reverse();
        }
        let routes = sides.map(|route| &origin.routes[route]);
        let index = *self.by_key.entry(key).or_insert(self.swaps.len() as u32) as usize;
        if index == self.swaps.len() {
            let [one, other] = routes.map(|route| origin.links_of(route));
            let bounds = [self.links.len() as u32, self.push_own_links(one, other), self.push_own_links(other, one)];
            self.swaps.push(Swap { bounds, flows: [0.0; 2], first_member: NO_MEMBER });
        }
        let swap = &mut self.swaps[index];
        swap.flows = [swap.flows[0] + routes[0].flow, swap.flows[1] + routes[1].flow];
        let next = std::mem::replace(&mut swap.first_member, self.members.len() as u32);
        self.members.push(Member { origin: origin_index as u32, routes: sides.map(|route| route as u32), next });
    }

    /// Appends the links of `route` that `other` lacks, and returns where they end.
    fn push_own_links(&mut self, route: &[u32], other: &[u32]) -> u32 {
        other.iter().for_each(|&link| self.marked[link as usize] = true);
        self.links.extend(route.iter().filter(|&&link| !self.marked[link as usize]));
        other.iter().for_each(|&link| self.marked[link as usize] = false);
        self.links.len() as u32
    }

    /// The links on the two sides of each swap.
    pub fn sides(&self) -> impl Iterator<Item = [&[u32]; 2]> {
        self.swaps.iter().map(|swap| sides(&self.links, swap))
    }

    /// Shifts flow until the cost that drivers could save on these swaps is below `target`.
    pub fn equalise(&mut self, origins: &mut [OriginRoutes], loading: &mut Loading, target: f64) {
        let negligible = 0.5 * target / self.swaps.len() as f64;
        let mut hot = std::mem::take(&mut self.hot);
        let mut threshold = f64::INFINITY;
        for _ in 0..MAX_SWEEPS {
            let mut excess = 0.0;
            hot.clear();
            for swap in 0..self.swaps.len() {
                let found = self.shift(swap, origins, loading, negligible);
                excess += found;
                if found > threshold {
                    hot.push(swap as u32);
                }
            }
            if excess <= target {
                break;
            }
            threshold = excess / self.swaps.len() as f64;
            for _ in 0..HOT_SWEEPS {
                for &swap in &hot {
                    self.shift(swap as usize, origins, loading, negligible);
                }
            }
        }
        self.hot = hot;
    }

    /// One Newton step on one swap. Returns its excess cost before the step.
    fn shift(&mut self, index: usize, origins: &mut [OriginRoutes], loading: &mut Loading, negligible: f64) -> f64 {
        let swap = &mut self.swaps[index];
        let links = sides(&self.links, swap);
        let [(cost0, slope0), (cost1, slope1)] = links.map(|side| loading.price(side));
        let (dear, cheap, saving) = if cost0 > cost1 { (0, 1, cost0 - cost1) } else { (1, 0, cost1 - cost0) };
        let excess = saving * swap.flows[dear];
        if excess <= negligible {
            return excess;
        }
        let slope = slope0 + slope1;
        let wanted = if slope > 0.0 { saving / slope } else { f64::INFINITY };

        let members = || {
            let member = |index: u32| self.members.get(index as usize);
            std::iter::successors(member(swap.first_member), move |last| member(last.next))
        };
        let mut available = 0.0;
        for member in members() {
            available += origins[member.origin as usize].routes[member.routes[dear] as usize].flow;
            if available >= wanted {
                break;
            }
        }
        if available <= 0.0 {
            swap.flows[dear] = 0.0;
            return 0.0;
        }
        let moved = loading.shift(links[dear], links[cheap], wanted.min(available), saving);
        // Emptying routes one by one, rather than in proportion, keeps few routes in use.
        let mut left = if moved == available { f64::INFINITY } else { moved };
        let mut taken = 0.0;
        for member in members() {
            let routes = &mut origins[member.origin as usize].routes;
            let part = left.min(routes[member.routes[dear] as usize].flow);
            routes[member.routes[dear] as usize].flow -= part;
            routes[member.routes[cheap] as usize].flow += part;
            (left, taken) = (left - part, taken + part);
            if left <= 0.0 || taken >= wanted {
                break;
            }
        }
        swap.flows[dear] = if available < wanted { available - moved } else { swap.flows[dear].max(available) - moved };
        swap.flows[cheap] += moved;
        excess
    }
}

fn sides<'a>(links: &'a [u32], swap: &Swap) -> [&'a [u32]; 2] {
    let [start, middle, end] = swap.bounds.map(|bound| bound as usize);
    [&links[start..middle], &links[middle..end]]
}
