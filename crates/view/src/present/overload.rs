//! Notices a model whose roads carry so much traffic that its travel times cannot be true.

use super::{Judgement, link_phrase, number, numbers::rounded};
use wardrop_core::{
    model::{Link, LinkId, Network},
    study::{DayResult, Study},
};

/// Traffic that takes more than this many times its free-flow time in all is taken to be impossible. Sioux Falls, which
/// is loaded far more heavily than real networks, takes a little over twice as long.
const MOST_SLOWDOWN: f64 = 5.0;

/// The largest factor b of a BPR function that is taken for a real road's.
const LARGEST_B: f64 = 10.0;

/// How overloaded a study's worst day is.
#[derive(Clone, Copy, Debug)]
pub(super) struct Overload {
    /// The total time on the roads, over that of the same flows at free flow.
    slowdown: f64,
    /// The link on which the most time is spent.
    worst: LinkId,
}

impl Overload {
    /// Returns `None` if every day's times are believable.
    pub fn of(network: &Network, study: &Study) -> Option<Self> {
        let of_day = |day: &DayResult| {
            let links = || network.link_ids().filter(|&link| is_like_a_road(&network.links[link]));
            let at_free_flow = |link: LinkId| day.user.flows[link] * network.links[link].free_flow_time;
            let spent = |link: LinkId| at_free_flow(link) * day.user.congestion[link];
            let slowdown = links().map(spent).sum::<f64>() / links().map(at_free_flow).sum::<f64>();
            let worst =
                (slowdown > MOST_SLOWDOWN).then(|| links().max_by(|&a, &b| spent(a).total_cmp(&spent(b))))??;
            Some(Self { slowdown, worst })
        };
        study.days.iter().filter_map(of_day).max_by(|a, b| a.slowdown.total_cmp(&b.slowdown))
    }

    /// A clause such as "traffic takes up to 17 times as long as on empty roads".
    pub fn clause(self) -> String {
        format!("traffic takes up to {} times as long as on empty roads", number(rounded(self.slowdown, 2)))
    }

    pub fn judgement(self, network: &Network) -> Judgement {
        let reasons = format!(
            "In the model, {}, and most of all on {}. Check that no roads are missing, and that trips, counts and \
             capacities are all in vehicles {}.",
            self.clause(),
            link_phrase(network, self.worst),
            network.flow_span.per(),
        );
        Judgement::new("Travel times", "Not believable", reasons, true)
    }
}

/// Files write a textbook's formulas as BPR functions that are straight lines, or that start from next to no time. Such
/// a link may take any multiple of its free-flow time.
fn is_like_a_road(link: &Link) -> bool {
    link.depends_on_capacity() && link.vdf.bpr().is_none_or(|bpr| bpr.power > 1.0 && bpr.b <= LARGEST_B)
}
