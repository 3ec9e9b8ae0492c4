//! What a joint fit returns.

use super::{CurvePrior, counts::Counts};
use crate::{
    assign::LinkCosts,
    estimate::{Baseline, PairDistances, TripDistribution, TripTarget},
    math::Status,
    model::{CongestionCurve, Demand, LinkId, Network, flow_error},
};
use serde::{Deserialize, Serialize};
use std::borrow::Cow;

/// Where a prior demand comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum PriorKind {
    /// The supplied matrix. Pairs without trips cannot gain any.
    Supplied,
    /// The supplied matrix, with a gravity model added so that other pairs can gain trips.
    SuppliedAndGravity,
    /// Least squares on the landmarks, with a gravity model added.
    Landmarks,
    /// Least squares on the network, with a gravity model added.
    LeastSquares,
    /// A gravity model.
    Gravity,
    /// Trips one link long, with a gravity model added. Only stored parts name it.
    ShortTrips,
}

impl PriorKind {
    /// Whether the prior rests on the user's own matrix.
    pub fn is_supplied(self) -> bool {
        matches!(self, Self::Supplied | Self::SuppliedAndGravity)
    }
}

/// The standard deviations that say how far the counts and the prior are trusted.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Noise {
    /// The standard deviation of a count, as a share of its size.
    pub count: f64,
    /// The standard deviation of the logarithm of one pair's demand.
    pub spread: f64,
    /// The standard deviation of the logarithm of all demand together.
    pub level: f64,
}

/// A prior demand that was kept, with the fit that started from it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Prior {
    /// Where it comes from.
    pub kind: PriorKind,
    /// The demand before the fit.
    pub demand: Demand,
    /// How far it and the mean counts are trusted.
    pub noise: Noise,
    /// The fitted unknowns.
    pub fitted: Vec<f64>,
}

/// How well one prior and one strength of regularisation predicted the links held out of the fit.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct HeldOut {
    /// How the roads were treated.
    pub roads: RoadTreatment,
    /// The prior.
    pub prior: PriorKind,
    /// The assumed noise of the counts over the assumed spread of the prior. A smaller value fits the counts closer.
    pub regularisation: f64,
    /// The flow error of the mean flows, on the held-out links.
    pub flow_error: f64,
    /// The flow error on the links that were fitted.
    pub fitted_error: f64,
}

/// Which further data would narrow the price of anarchy most, by linearising at the fit.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct DataAdvice {
    /// The share of the variance of the price of anarchy that knowing the curve's level would remove.
    pub curve_share: f64,
    /// Uncounted links, best first, with the share that a count on each would remove.
    pub links: Vec<(LinkId, f64)>,
    /// The standard deviation of the curve's level after the fit, over that before it. It is 1 for a fixed curve.
    pub curve_uncertainty_left: f64,
}

/// A base demand and a curve for a group of days.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct JointFit {
    /// How the roads were treated.
    pub roads: RoadTreatment,
    /// What the fit changed about them.
    pub corrections: RoadCorrections,
    /// How their typical flows were used, if they were.
    pub typical: Option<TypicalFlows>,
    /// How long the trips are, and what hangs on that. A stored part may lack it.
    pub trips: Option<TripEstimate>,
    /// The prediction of each count from the others, or `None` if the counts are too few.
    pub hold_out: Option<HoldOut>,
    /// The counted links whose counts look plainly wrong, and were given little weight.
    pub doubted_counts: Vec<LinkId>,
    /// The base demand.
    pub demand: Demand,
    /// The time and the length of its pairs. A stored part lacks them.
    pub distances: PairDistances,
    /// The shared curve, or `None` if the links keep the functions that their file states.
    pub curve: Option<CongestionCurve>,
    /// The equilibrium flows of the base.
    pub flows: Vec<f64>,
    /// The prior that the base comes from. A stored part may list further ones after it.
    pub priors: Vec<Prior>,
    /// The supplied matrix, or the mean of the days' matrices, if it was one of the priors.
    pub supplied: Option<Demand>,
    /// What was assumed of the curve.
    pub curve_prior: CurvePrior,
    /// How far a day's counts are trusted, and how far its demand departs from the base.
    /// `None` for a single day, which is its own base.
    pub daily: Option<Noise>,
    /// Every setting that was tried on held-out links; empty if the counted links are too few.
    pub validation: Vec<HeldOut>,
    /// The flow error of the mean flows, on stations that were held out of the fit.
    pub held_out_error: Option<f64>,
    /// Which further data would help.
    pub advice: DataAdvice,
    /// The sum of squared flow errors at the start of the base's fit and after each step.
    pub objective: Vec<f64>,
    /// How the fit ended.
    pub status: Status,
    /// The mean flows that the base was fitted to.
    pub counts: Counts,
}

/// How a fit treats what the network's file says of the roads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum RoadTreatment {
    /// Their free-flow times and capacities are taken as exact.
    #[default]
    AsGiven,
    /// Their times and capacities may be somewhat wrong, and are fitted too.
    Doubted,
    /// They are doubted, uncounted roads are pulled towards their typical flows, and some traffic is local.
    Typical,
}

/// How a fit used the flows that the roads' types, capacities and neighbours suggest.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct TypicalFlows {
    /// The standard deviation of a road's flow around its typical flow, as a share of its size.
    pub noise: f64,
    /// The share of the typical flows that is assumed to be local traffic.
    pub local_share: f64,
}

/// What a fit changed about the links. Each list has one value for each link, or is empty if nothing changed.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct RoadCorrections {
    /// The traffic that loads each link without being routed.
    pub local_flows: Vec<f64>,
    /// The factors on the free-flow times.
    pub time_factors: Vec<f64>,
    /// The factors on the capacities.
    pub capacity_factors: Vec<f64>,
}

impl RoadCorrections {
    /// The factors on the free-flow times, and on the capacities.
    pub(super) fn factors(&self) -> [&[f64]; 2] {
        [&self.time_factors, &self.capacity_factors]
    }

    /// The links' costs with these corrections in force. That is quicker than to correct the network first.
    pub(super) fn costs(&self, network: &Network, curve: Option<&CongestionCurve>) -> LinkCosts {
        LinkCosts::from(network.scaled_vdfs(curve, self.factors()))
            .plus(network.links.iter().map(|link| network.fixed_cost(link)))
    }

    /// The network with these corrections in force.
    pub fn applied_to<'a>(&self, network: &'a Network) -> Cow<'a, Network> {
        if *self == Self::default() {
            return Cow::Borrowed(network);
        }
        let mut corrected = network.clone();
        let links = &mut corrected.links;
        links.iter_mut().zip(&self.local_flows).for_each(|(link, &flow)| link.local_flow = flow);
        links
            .iter_mut()
            .zip(&self.time_factors)
            .for_each(|(link, factor)| link.set_free_flow_time(factor * link.free_flow_time));
        for (link, factor) in links.iter_mut().zip(&self.capacity_factors) {
            link.capacity *= factor;
            link.period_capacities.iter_mut().for_each(|(_, capacity)| *capacity *= factor);
        }
        Cow::Owned(corrected)
    }
}

/// A mean count beside what the fit predicted for it while its station was held out.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct HeldOutCount {
    /// The counted link.
    pub link: LinkId,
    /// Its mean count.
    pub observed: f64,
    /// The equilibrium flow of the fit that did not see it.
    pub predicted: f64,
}

/// The cross-validation of the model that was chosen.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct HoldOut {
    /// Every count, in the order of the links.
    pub counts: Vec<HeldOutCount>,
    /// The simple rule that predicted the same counts best.
    pub baseline: Baseline,
    /// The flow error of that rule.
    pub baseline_error: f64,
}

impl HoldOut {
    /// The flow error of the model on these counts.
    pub fn flow_error(&self) -> f64 {
        let (predicted, observed): (Vec<f64>, Vec<Option<f64>>) =
            self.counts.iter().map(|count| (count.predicted, Some(count.observed))).unzip();
        flow_error(&predicted, &observed).unwrap_or(0.0)
    }
}

/// How long the estimated trips are, and how the price of anarchy depends on what was assumed of them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TripEstimate {
    /// The mean trip that the fit was held to. It is `None` where a supplied matrix sets the trips' lengths.
    pub target: Option<TripTarget>,
    /// The trips by their time.
    pub distribution: TripDistribution,
    /// Mean trips, in the target's measure, each with the base's price of anarchy when it is fitted to that mean.
    pub poa_by_mean_trip: Vec<(f64, f64)>,
    /// Peak shares, each with the base's price of anarchy at that share. It is empty unless the counts were daily.
    pub poa_by_peak_share: Vec<(f64, f64)>,
}
