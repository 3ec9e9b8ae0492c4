//! The Robust recipe's draws: random refits of a group, from which its intervals come.

use crate::{
    analyze::Gains,
    assign::{Assignment, LinkCosts, RoughAnarchy, with_class_shares},
    estimate::{self, CurvePrior, DrawnBase, JointFit, PRIORS, Posterior},
    math::{Random, Status},
    model::{CongestionCurve, Day, Demand, Error, Inputs, Network, NodeId, OdFlow, Progress},
    parallel::in_batches,
    progress::stage,
    settings::{CurveFrom, Settings},
    study::{
        ConvexMethod, CurveEstimate, DayResult, DayTraffic, Draw, GroupModel, observations::ObservationSet,
        resolved::ResolvedInputs, scheme_range::DrawnDay,
    },
};
use std::{borrow::Cow, ops::Range};

const DRAW_STREAM: u64 = 1 << 32;
/// The load of a busy road.
const BUSY_LOAD: f64 = 0.7;
const RESAMPLING_STREAM: u64 = 2 << 32;

/// Makes the draws with these `numbers`. `days` are the group's fitted days, which are needed if they depart from its base.
pub(in crate::study) fn draws(
    inputs: &Inputs,
    settings: &Settings,
    (model, days): (&GroupModel, &[DayTraffic]),
    numbers: Range<u32>,
) -> Result<Vec<Draw>, Error> {
    let resolved = ResolvedInputs::new(inputs, settings)?;
    stage([0.0, 1.0], numbers.len() as f64 * (12.0 + 6.0 * model.group.days.len() as f64));
    let joint = model.base_demand.joint();
    let posterior = joint.map(|fit| Posterior::new(&resolved.network, &inputs.land_use.gateways, fit)).transpose()?;
    let departures: Vec<Departure> =
        joint.iter().flat_map(|fit| days.iter().map(|day| Departure::of(&resolved.network, fit, day))).collect();
    numbers.map(|number| draw(&resolved, (model, posterior.as_ref()), &departures, number)).collect()
}

/// How a fitted day differs from its group's base: a factor for each pair's trips.
///
/// A draw applies these factors to its own base. That base matches the same mean counts, so they are nearly what a new
/// fit of the day would find.
struct Departure {
    pairs: Vec<f64>,
    /// The day's own price of anarchy.
    poa: f64,
}

impl Departure {
    fn of(network: &Network, fit: &JointFit, day: &DayTraffic) -> Self {
        let factor = |own: f64, base: f64| if base > 0.0 { own / base } else { 1.0 };
        let mixed = (!network.classes.is_empty()).then(|| estimate::with_shares_of(network, &day.demand, &fit.demand));
        let demand = mixed.as_ref().unwrap_or(&day.demand);
        Self {
            pairs: fit
                .demand
                .pairs()
                .iter()
                .map(|pair| factor(demand.volume(pair.origin, pair.destination), pair.volume))
                .collect(),
            poa: day.poa,
        }
    }

    fn applied_to(&self, base: &Demand) -> Demand {
        base.with_volumes(base.pairs().iter().zip(&self.pairs).map(|(pair, factor)| pair.volume * factor))
    }
}

/// The models that these draws make of one day. A draw that failed gives none.
pub(in crate::study) fn drawn_days(
    inputs: &Inputs,
    settings: &Settings,
    (model, day): (&GroupModel, &DayResult),
    numbers: &[u32],
    progress: Progress,
) -> Result<Vec<DrawnDay>, Error> {
    let resolved = ResolvedInputs::new(inputs, settings)?;
    let joint = model.base_demand.joint();
    let posterior = joint.map(|fit| Posterior::new(&resolved.network, &inputs.land_use.gateways, fit)).transpose()?;
    let traffic = DayTraffic { demand: day.demand.clone(), poa: day.poa_model };
    let departure = joint.map(|fit| Departure::of(&resolved.network, fit, &traffic));
    let problem = |&number: &u32| {
        let drawn = DrawnGroup::new(&resolved, (model, posterior.as_ref()), number)?;
        let routes = drawn.routes(drawn.demand(&resolved, model, day.day, departure.as_ref())?)?;
        let network = drawn
            .base
            .as_ref()
            .map_or(Cow::Borrowed(&*drawn.network), |base| base.corrections.applied_to(&drawn.network));
        Ok((!drawn.has_failed).then(|| DrawnDay::new(&network, drawn.curve.clone(), routes)))
    };
    in_batches(numbers, progress, problem).into_iter().filter_map(Result::transpose).collect()
}

/// One draw of what the days of a group share.
struct DrawnGroup<'a> {
    network: Cow<'a, Network>,
    base: Option<DrawnBase>,
    curve: Option<CongestionCurve>,
    /// The factor on all traffic.
    level: f64,
    /// For daily counts, the factor on the peak share and the share of trips that move with the tide.
    peak: Option<[f64; 2]>,
    has_failed: bool,
}

impl<'a> DrawnGroup<'a> {
    fn new(
        resolved: &'a ResolvedInputs,
        (model, posterior): (&GroupModel, Option<&Posterior>),
        number: u32,
    ) -> Result<Self, Error> {
        let ResolvedInputs { inputs, settings, .. } = resolved;
        let network = &resolved.network;
        // All groups use the same random numbers, because an error in the prior or the curve does not average out over
        // months.
        let random = &mut Random::balanced(settings.seed, DRAW_STREAM, number);
        let observations = || ObservationSet::of_group(resolved, &model.group, false);
        // 1. Draw the curve, if it was fitted separately from the demand.
        let redrawn = match model.curve {
            CurveEstimate::Convex { method: ConvexMethod::TravelTime, .. } if posterior.is_none() => {
                // A resample has no mirror image, so each draw makes its own.
                let random = &mut Random::new(settings.seed, RESAMPLING_STREAM + u64::from(number));
                Some(estimate::fit_travel_times(
                    network,
                    (&observations().records, &inputs.observations.times),
                    settings.curve.degree,
                    Some(random),
                )?)
            }
            CurveEstimate::Convex { method: ConvexMethod::FlowFit, .. } => {
                Some(observations().fit_flows(&model.base_demand, Some(random), &mut |_| {})?)
            }
            _ => None,
        };
        // The refits of a draw stop early by design, so they count only if they failed.
        let mut failed = redrawn.as_ref().is_some_and(|fit| fit.status == Status::Failed);
        let redrawn = redrawn.map(|fit| fit.curve);
        // 2. Draw the base demand, together with the curve if the two were fitted jointly.
        // Measured times hold the delay where it is, so what would only scale the traffic or the capacities is not drawn.
        let untimed = model.base_demand.joint().filter(|fit| fit.times.is_none());
        let state = untimed.and_then(|fit| fit.state.as_ref());
        let (peak_factor, tide) =
            (libm::exp(PRIORS.peak_share_spread * random.normal()), PRIORS.tide_deviation * random.normal());
        let held_out_error = untimed.and_then(|fit| fit.held_out_error).unwrap_or(0.0);
        let level = libm::exp(PRIORS.model_error_share * held_out_error.min(1.0) * random.normal());
        // Links with different curves have no shared one to draw. Scaling all capacities alike does the same.
        let mut network = Cow::Borrowed(network);
        if state.is_some_and(|state| state.curve_prior == CurvePrior::Fixed(None))
            && settings.curve_from == CurveFrom::Auto
        {
            let factor = libm::exp(PRIORS.capacity_level_spread * random.normal());
            network.to_mut().links.iter_mut().for_each(|link| link.capacity *= factor);
            if network.has_typical_curves {
                let [level, steepening] = PRIORS.typical_curve_spreads.map(|spread| spread * random.normal());
                for link in network.to_mut().links.iter_mut().filter(|link| link.depends_on_capacity()) {
                    if let crate::model::VdfSpec::Bpr { b, power } = &mut link.vdf {
                        // A steeper curve keeps its delay at the load that a busy road has.
                        *b *= libm::exp(level) / libm::pow(BUSY_LOAD, steepening);
                        *power = (*power + steepening).max(1.0);
                    }
                }
            }
        }
        let base = posterior.map(|posterior| posterior.draw(&network, redrawn.clone(), random)).transpose()?;
        failed |= base.as_ref().is_some_and(|base| base.status == Status::Failed);
        let curve = base.as_ref().map_or(redrawn, |base| base.curve.clone());

        let peak = state.and(inputs.observations.peak_share).map(|_| [peak_factor, tide]);
        Ok(Self { network, base, curve, level, peak, has_failed: failed })
    }

    /// The drawn trips of one day.
    fn demand(
        &self,
        resolved: &ResolvedInputs,
        model: &GroupModel,
        day: Option<Day>,
        departure: Option<&Departure>,
    ) -> Result<Demand, Error> {
        let network = &*self.network;
        let mut demand = match &self.base {
            Some(base) => base.routes.demand().clone(),
            None => with_class_shares(network, resolved.base_demand_on(&model.base_demand, day)?.without_zeros()),
        };
        if let Some(departure) = departure {
            demand = departure.applied_to(&demand);
        }
        if let Some(fit) = &model.classes {
            demand = estimate::with_shares_of(network, &demand, &fit.demand);
        }
        let (mut volumes, mut level) = (demand.volumes(), self.level);
        if let Some(([factor, tide], state)) =
            self.peak.zip(model.base_demand.joint().and_then(|fit| fit.state.as_ref()))
        {
            (volumes, level) = (with_tide(network, &demand, &state.distances.times, tide), level * factor);
        }
        Ok(demand.with_volumes(volumes.into_iter().map(|volume| level * volume)))
    }

    /// The routes from which a solve of that `demand` starts.
    fn routes(&self, demand: Demand) -> Result<Assignment, Error> {
        let Some(base) = &self.base else { return Assignment::new(&self.network, demand) };
        let mut routes = base.routes.clone();
        routes.set_demand(demand);
        Ok(routes)
    }
}

/// Makes one draw of a group's curve and of each of its days' price of anarchy.
fn draw(
    resolved: &ResolvedInputs,
    (model, posterior): (&GroupModel, Option<&Posterior>),
    departures: &[Departure],
    number: u32,
) -> Result<Draw, Error> {
    let drawn = DrawnGroup::new(resolved, (model, posterior), number)?;
    let (DrawnGroup { network, base, curve, .. }, settings, failed) = (&drawn, resolved.settings, drawn.has_failed);
    let costs = base.as_ref().map_or_else(|| LinkCosts::new(network, curve.as_ref()), |base| base.costs.clone());
    let gains = base.as_ref().filter(|_| !failed).map_or_else(Gains::default, |base| {
        Gains::of(network, (curve.as_ref(), base.corrections.factors()), &base.routes, &costs)
    });
    // Days that depart from the base start from its solution. None starts from another day's, since a split study must
    // find what the whole one does.
    let mut of_base = None;
    if !departures.is_empty() {
        let routes = drawn.routes(drawn.demand(resolved, model, None, None)?)?;
        of_base.insert(RoughAnarchy::new(routes)).converged(&costs);
    }
    let (mut poa, mut status) = (Vec::new(), Status::Converged);
    for (position, &day) in model.group.days.iter().enumerate() {
        let departure = departures.get(position);
        let demand = drawn.demand(resolved, model, day, departure)?;
        let mut anarchy = match &of_base {
            Some(solved) => solved.with_demand(&demand),
            None => RoughAnarchy::new(drawn.routes(demand)?),
        };
        let (of_day, ending) = anarchy.solve(&costs, departure.map(|departure| departure.poa), &settings.solver());
        poa.push(of_day);
        status = status.max(ending);
    }
    if failed || status == Status::Failed {
        // The values only keep each day's place in the list.
        return Ok(Draw {
            number,
            curve: None,
            poa: vec![0.0; poa.len()],
            gains: Gains::default(),
            status: Status::Failed,
        });
    }
    Ok(Draw {
        number,
        curve: curve.clone().filter(|_| matches!(model.curve, CurveEstimate::Convex { .. })),
        poa,
        gains,
        status,
    })
}

/// The volumes of `demand` with trips towards the centre raised by the share `tide`, and those away from it lowered.
fn with_tide(network: &Network, demand: &Demand, times: &[f64], tide: f64) -> Vec<f64> {
    // A place is the more central, the shorter its mean time to all others.
    let mut sums = vec![(0.0, 0.0); network.nodes.len()];
    for (pair, time) in demand.pairs().iter().zip(times) {
        for node in [pair.origin, pair.destination] {
            sums[node] = (sums[node].0 + time, sums[node].1 + 1.0);
        }
    }
    let remoteness = |node: NodeId| sums[node].0 / sums[node].1;
    let inbound = |pair: &OdFlow| if remoteness(pair.origin) > remoteness(pair.destination) { 1.0 } else { -1.0 };
    demand.pairs().iter().map(|pair| pair.volume * (1.0 + inbound(pair) * tide.clamp(-0.9, 0.9))).collect()
}
