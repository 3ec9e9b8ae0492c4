//! How far a study can be trusted, and what would make it better.

use super::{
    fit::{GoodnessOfFit, Grade},
    overload::Overload,
    suspects::{Suspects, suspects},
    times::TimeVerdict,
    validation::{ValidatedCount, validated_counts},
};
use crate::{
    assign::LinkCosts,
    estimate::{JointFit, PriorKind, TripEstimate},
    model::{AssignmentProblem, FlowSource, Inputs, LandUse, LinkId, Network, NodeId, ZoneSize, flow_error},
};
use crate::{
    math::mean,
    study::{BaseDemand, ConvexMethod, CurveEstimate, DayResult, GroupModel, Study},
};
use serde::{Deserialize, Serialize};

/// A measurement that would remove less of the variance than this is not worth naming.
const MIN_VARIANCE_SHARE: f64 = 0.02;
const ADVISED_LINKS: usize = 3;
/// An assumption is worth measuring if varying it moves the loss by at least this share of the loss.
const MIN_SWING: f64 = 0.25;
/// Zones and surveys have errors of their own, so they are taken to remove this share of the demand's variance.
const DEMAND_VARIANCE_REMOVED: f64 = 0.5;

/// What a congestion curve is based on. The most reliable basis comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum CurveBasis {
    /// Learnt from measured travel times.
    TravelTimes,
    /// Its level was fitted to travel times that show nothing of its slope.
    TimedLevel,
    /// Learnt from the flows.
    Flows,
    /// The user fixed it.
    Given,
    /// The network file's, or else BPR.
    File,
    /// Fitted, but the data do not settle its level.
    Assumed,
    /// Fitted, and so flat that it shows no congestion.
    Flat,
}

impl CurveBasis {
    fn of(GroupModel { curve, base_demand, .. }: &GroupModel) -> Self {
        match curve {
            CurveEstimate::File => Self::File,
            CurveEstimate::Given(_) => Self::Given,
            CurveEstimate::InverseVi { fit, .. } if fit.flat => Self::Flat,
            CurveEstimate::Convex { method: ConvexMethod::TravelTime, learnt: true, .. } => Self::TravelTimes,
            _ if base_demand.joint().is_some_and(|fit| fit.times.is_some()) => Self::TimedLevel,
            _ if curve.is_learnt() => Self::Flows,
            _ => Self::Assumed,
        }
    }

    /// Whether the curve was learnt from data.
    pub fn is_learnt(self) -> bool {
        matches!(self, Self::TravelTimes | Self::Flows)
    }
}

/// What the gravity model in a prior demand was built from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PriorBasis {
    /// The zones' people and jobs.
    PeopleAndJobs,
    /// The zones' people, without their jobs.
    People,
    /// The trips that start and end in each zone.
    TripEnds,
    /// The people that the density of streets and buildings suggests.
    Streets,
    /// Journeys from home to work.
    Commuting,
    /// Nothing but the network.
    Network,
}

impl PriorBasis {
    fn all_of(land_use: &LandUse) -> Vec<Self> {
        let zones = land_use.zones.iter().map(|zone| match zone.size {
            _ if land_use.is_guessed => Self::Streets,
            ZoneSize::Residents { jobs: Some(_), .. } => Self::PeopleAndJobs,
            ZoneSize::Residents { jobs: None, .. } => Self::People,
            ZoneSize::TripEnds { .. } => Self::TripEnds,
        });
        let mut bases: Vec<Self> = tally(zones).into_iter().map(|(basis, _)| basis).collect();
        if bases.contains(&Self::PeopleAndJobs) {
            bases.retain(|&basis| basis != Self::People);
        }
        bases.extend(land_use.commuting.as_ref().map(|_| Self::Commuting));
        if bases.is_empty() { vec![Self::Network] } else { bases }
    }
}

/// Data that would make the answer more reliable.
#[derive(Clone, Debug, PartialEq)]
pub enum Need {
    /// Any observed flows.
    Observations,
    /// Counts in place of flows inferred from speeds.
    Counts,
    /// Zones with their people and jobs, since the prior does not know where trips start and end.
    Zones,
    /// A surveyed mean trip, with the lowest and the highest price of anarchy among the means that were tried.
    MeanTrip([f64; 2]),
    /// Hourly counts in place of daily ones, with the same range among the peak shares that were tried.
    HourlyCounts([f64; 2]),
    /// A demand survey, since the prior is a guess.
    Survey,
    /// Travel times beside the counts, with the share of the PoA's variance that the curve accounts for.
    TravelTimes(Option<f64>),
    /// Counts and times of a quieter period or day, which show how delay grows with traffic.
    QuieterPeriod,
    /// Times of the night, or reference speeds, which tell delay from free-flow time.
    QuietHours,
    /// Counters on these links, each with the share of that variance that it alone would remove.
    Counters(Vec<(LinkId, f64)>),
}

/// Whether savings may be quoted, or else the first reason that applies.
///
/// A saving is the time or the money that other routes or a change to the roads would gain. The price of anarchy and
/// the model's total times are not savings, and are always given.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Savings {
    /// They may be quoted.
    #[default]
    Quotable,
    /// The roads have an [`Overload`].
    Overloaded,
    /// The demand comes from land use alone.
    Sketch,
    /// On some day, the fitted curve shows no congestion.
    FlatCurve,
    /// The model matches the flows that it was fitted to poorly.
    PoorFit,
}

impl Savings {
    /// Decides from the days that are solved.
    pub fn of(network: &Network, study: &Study) -> Self {
        let mut curves = study.days.iter().filter_map(|day| study.model_of(day)?.curve.inverse());
        match GoodnessOfFit::of(study) {
            _ if Overload::of(network, study).is_some() => Self::Overloaded,
            _ if study.is_sketch() => Self::Sketch,
            _ if curves.any(|fit| fit.flat) => Self::FlatCurve,
            Some(fit) if Grade::of(fit.flow_error, None) == Grade::Poor => Self::PoorFit,
            _ => Self::Quotable,
        }
    }

    /// Decides for a supplied demand that was solved without a study, from the `flows` of its user equilibrium. Only an
    /// overload can count against it.
    pub fn of_supplied(problem: &AssignmentProblem, flows: &[f64]) -> Self {
        let times = LinkCosts::times(&problem.network, problem.curve.as_ref()).at(flows);
        Overload::of_flows(&problem.network, flows, |link| times[link]).map_or(Self::Quotable, |_| Self::Overloaded)
    }

    /// Whether they may be quoted.
    pub fn are_quotable(self) -> bool {
        self == Self::Quotable
    }

    /// Passes on a saving, or anything that states one, only if it may be quoted.
    pub fn quote<T>(self, saving: T) -> Option<T> {
        self.are_quotable().then_some(saving)
    }

    /// Its name in JSON and in the API.
    pub fn name(self) -> &'static str {
        ["quotable", "overloaded", "sketch", "flat-curve", "poor-fit"][self as usize]
    }
}

/// The assessment of a study, as far as it has come.
#[derive(Clone, Debug, PartialEq)]
pub struct Verdict {
    /// Whether savings may be quoted. Everything that states a saving follows this.
    pub savings: Savings,
    /// The worst day's overload, or `None` if every day's times are believable.
    pub overload: Option<Overload>,
    /// How well the model fits, or `None` without observations.
    pub fit: Option<GoodnessOfFit>,
    /// What the curves are based on, each with its number of days. The most reliable comes first.
    pub curves: Vec<(CurveBasis, usize)>,
    /// Where the observed flows come from, or `None` without observations.
    pub flows: Option<FlowSource>,
    /// The number of links whose flows an agency only estimated.
    pub estimated_counts: usize,
    /// The kinds of prior demand, each with its number of days. The commonest comes first.
    pub priors: Vec<(PriorKind, usize)>,
    /// What the prior's gravity model was built from. It is empty if the Robust recipe built none.
    pub prior_bases: Vec<PriorBasis>,
    /// The gateways of that gravity model.
    pub gateways: Vec<NodeId>,
    /// The counts that the user kept back, beside the model.
    pub validation: Vec<ValidatedCount>,
    /// How the model compares with measured times, if there are any.
    pub times: Option<TimeVerdict>,
    /// The links and days that look faulty.
    pub suspects: Suspects,
    /// What would help, the most useful first.
    pub needs: Vec<Need>,
}

impl Verdict {
    /// Assesses the days that are solved. It solves nothing.
    pub fn of(inputs: &Inputs, study: &Study) -> Self {
        let models = || study.days.iter().filter_map(|day| study.model_of(day));
        let fit = GoodnessOfFit::of(study);
        let mut curves = tally(models().map(CurveBasis::of));
        curves.sort_by(Ord::cmp);
        // Stored parts without an estimate of the trips were fitted without any land use.
        let uses_land_use = models().any(|model| {
            let has_trips = model.base_demand.joint().is_some_and(|fit| fit.trips.is_some());
            has_trips && prior_of(model) != PriorKind::Supplied
        });
        let land_use = (uses_land_use || study.is_sketch()).then_some(&inputs.land_use);
        let is_fitted = |link: &&LinkId| {
            study.days.iter().flat_map(|day| &day.observed).any(|own| own.counted.get(link.index()) == Some(&true))
        };
        let mut verdict = Self {
            savings: Savings::of(&inputs.network, study),
            overload: Overload::of(&inputs.network, study),
            fit,
            curves,
            flows: fit.map(|_| study.plan.flow_source),
            estimated_counts: inputs.observations.estimated.iter().filter(is_fitted).count(),
            priors: tally(models().map(prior_of)),
            prior_bases: land_use.map(PriorBasis::all_of).unwrap_or_default(),
            gateways: land_use.map(|land_use| land_use.gateways.clone()).unwrap_or_default(),
            // Without a fit to flows, those that were kept back are only inferred from speeds.
            validation: fit.map_or(Vec::new(), |_| validated_counts(inputs, study)),
            times: TimeVerdict::of(inputs, study),
            suspects: suspects(inputs, study),
            needs: Vec::new(),
        };
        if !study.days.is_empty() {
            verdict.needs = verdict.needs(study);
        }
        verdict
    }

    /// Whether the model was fitted to times, and to no counts.
    pub fn is_only_timed(&self) -> bool {
        self.fit.is_none() && self.times.as_ref().is_some_and(|times| times.is_fitted)
    }

    /// The flow error on the counts that the user kept back, or `None` if none of them has any traffic.
    pub fn validation_error(&self) -> Option<f64> {
        let (modelled, observed): (Vec<f64>, Vec<Option<f64>>) =
            self.validation.iter().map(|count| (count.modelled, Some(count.observed))).unzip();
        flow_error(&modelled, &observed)
    }

    /// Ranks the missing data by the share of the variance of the price of anarchy that each would remove.
    fn needs(&self, study: &Study) -> Vec<Need> {
        let fitted = self.times.as_ref().filter(|times| times.is_fitted);
        let of_times = fitted.into_iter().flat_map(|times| {
            let lacks_base = !times.shows_free_flow && !times.shows_slope;
            [(lacks_base, Need::QuietHours), (!times.shows_slope, Need::QuieterPeriod)]
        });
        let of_times = of_times.filter_map(|(is_needed, need)| is_needed.then_some(need));
        if self.fit.is_none() {
            return [Need::Observations].into_iter().chain(of_times).collect();
        }
        let advice: Vec<_> = study.days.iter().filter_map(|day| Some(&joint_of(study, day)?.advice)).collect();
        let mut gains: Vec<(LinkId, f64)> = advice.iter().flat_map(|advice| advice.links.iter().copied()).collect();
        gains.sort_by_key(|&(link, _)| link);
        let mean_gain = |same: &[(LinkId, f64)]| (same[0].0, same.iter().map(|own| own.1 / advice.len() as f64).sum());
        let mut links: Vec<(LinkId, f64)> =
            gains.chunk_by(|a, b| a.0 == b.0).map(mean_gain).filter(|&(_, gain)| gain >= MIN_VARIANCE_SHARE).collect();
        links.sort_by(|a, b| b.1.total_cmp(&a.1));
        links.truncate(ADVISED_LINKS);

        // A curve that was held fixed has no share in the fit's variance, but travel times would still help.
        let share = mean(advice.iter().map(|advice| advice.curve_share)).filter(|&share| share >= MIN_VARIANCE_SHARE);
        let unsettled = self.curves.iter().any(|&(basis, _)| basis >= CurveBasis::File);
        let times = (fitted.is_none() && (share.is_some() || unsettled))
            .then_some((Need::TravelTimes(share), share.unwrap_or(0.0)));
        let counters = links.first().map(|&(_, gain)| (Need::Counters(links.clone()), gain));

        let mean_trip = swing(study, |trips| match trips.target {
            Some(target) if !target.supplied => &trips.poa_by_mean_trip,
            _ => &[],
        });
        let mean_trip = mean_trip.map(|(range, share)| (Need::MeanTrip(range), share));
        let hourly = swing(study, |trips| &trips.poa_by_peak_share);
        let hourly = hourly.map(|(range, share)| (Need::HourlyCounts(range), share));

        // The variance that the curve and the two assumptions leave is due to where trips start and end.
        let explained: f64 = [&times, &mean_trip, &hourly].into_iter().flatten().map(|&(_, share)| share).sum();
        let of_demand = DEMAND_VARIANCE_REMOVED * (1.0 - explained).max(0.0);
        let lacks_zones =
            matches!(self.prior_bases[..], [PriorBasis::Network | PriorBasis::Commuting] | [PriorBasis::Streets, ..]);
        let zones = lacks_zones.then_some((Need::Zones, of_demand));
        let guessed = self.priors.iter().any(|(prior, _)| *prior != PriorKind::Supplied);
        let survey = guessed.then_some((Need::Survey, of_demand));

        // The sort is stable, so zones stay ahead of a survey, which costs far more.
        let mut ranked: Vec<_> = [mean_trip, hourly, zones, survey, times, counters].into_iter().flatten().collect();
        ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
        // No interval covers the errors of flows that were inferred from speeds, so real counts always come first.
        let counts = (self.flows == Some(FlowSource::Speeds)).then_some(Need::Counts);
        counts.into_iter().chain(of_times).chain(ranked.into_iter().map(|(need, _)| need)).collect()
    }
}

/// The range of the price of anarchy as an assumption is varied, and the share of the variance that this suggests.
/// Returns `None` if the loss hardly moves.
fn swing(study: &Study, tried: fn(&TripEstimate) -> &[(f64, f64)]) -> Option<([f64; 2], f64)> {
    let end = |pick: fn(f64, f64) -> f64| {
        let of_day = |day| tried(joint_of(study, day)?.trips.as_ref()?).iter().map(|&(_, poa)| poa).reduce(pick);
        mean(study.days.iter().filter_map(of_day))
    };
    let (low, high) = (end(f64::min)?, end(f64::max)?);
    let (swing, loss) = (high - low, mean(study.days.iter().map(|day| day.poa_model - 1.0))?);
    // Without an interval, all other doubts together are taken to span as much as the loss itself.
    let width = study.mean_interval().map_or(libm::hypot(swing, loss), |[low, high]| high - low).max(swing);
    // A swing below the solver's own error says nothing.
    (swing > (MIN_SWING * loss).max(1e-5)).then(|| ([low, high], (swing / width) * (swing / width)))
}

fn prior_of(model: &GroupModel) -> PriorKind {
    match &model.base_demand {
        BaseDemand::Supplied => PriorKind::Supplied,
        BaseDemand::LeastSquares(_) => PriorKind::LeastSquares,
        BaseDemand::Landmarks { .. } => PriorKind::Landmarks,
        BaseDemand::Gravity(_) => PriorKind::Gravity,
        BaseDemand::Joint(fit) => fit.prior,
    }
}

pub(super) fn joint_of<'a>(study: &'a Study, day: &DayResult) -> Option<&'a JointFit> {
    study.model_of(day)?.base_demand.joint()
}

/// Each value and how often it comes, the commonest first.
pub(super) fn tally<T: PartialEq>(values: impl Iterator<Item = T>) -> Vec<(T, usize)> {
    let mut counts: Vec<(T, usize)> = Vec::new();
    for value in values {
        match counts.iter_mut().find(|(known, _)| *known == value) {
            Some((_, count)) => *count += 1,
            None => counts.push((value, 1)),
        }
    }
    counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    counts
}
