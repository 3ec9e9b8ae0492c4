//! The gap of each observation, as a function of the curve's coefficients.
//!
//! The gap is the total cost of the observed flows, less the cost of sending every trip by a shortest route. It is
//! zero if the flows are an equilibrium. With the routes held fixed it is linear in the coefficients, and that linear
//! function is a *cut*: a lower bound on the gap for every curve.
//!
//! With vehicle classes, both totals add up each class's own costs, and each class has its own shortest routes. One
//! curve and one gap serve all, as in Zhang and Paschalidis, "Data-driven estimation of travel latency cost functions
//! via inverse optimization in multi-class transportation networks" (CDC 2017).

use crate::{
    assign::{AllOrNothing, Assignment, LinkCosts, SolverOptions, Traffic},
    estimate::{CurveData, data::nothing_to_learn},
    math::dot,
    model::{Demand, Error, Network},
};

/// The largest number of coefficients of a curve, which is one more than its highest degree.
pub(super) const TERMS: usize = 13;

/// A polynomial in the scaled load u = z / largest load, constant term first.
pub(super) type ScaledPolynomial = [f64; TERMS];

pub(super) fn powers(u: f64) -> ScaledPolynomial {
    let mut power = 1.0;
    std::array::from_fn(|_| {
        let value = power;
        power *= u;
        value
    })
}

/// One day on one network.
pub(super) struct Sample {
    /// The position of its network and demand in [`ObservationGaps::data`].
    pub data: usize,
    /// The position of its day among the days of those data.
    pub day: usize,
    /// The vehicles of each class on each link.
    vehicles: Vec<Vec<f64>>,
    /// What all of them spend in turns.
    turn_delay: f64,
    /// The load of each link, or `None` if the curve does not apply to it.
    loads: Vec<Option<f64>>,
    /// The part of each link's time that does not depend on the curve.
    fixed: Vec<f64>,
    /// The cuts found so far. They hold for every n, c and γ.
    cuts: Vec<ScaledPolynomial>,
}

/// All observations, and what is known so far about their gaps.
pub(super) struct ObservationGaps<'a> {
    pub data: &'a [CurveData<'a>],
    pub samples: Vec<Sample>,
    pub max_load: f64,
    /// The classes of each of `data`.
    classes: Vec<Vec<ClassTrips>>,
}

/// The trips of one class on one network.
struct ClassTrips {
    demand: Demand,
    time_factor: f64,
    /// Each link's weighted toll and length, over the time factor.
    charges: Vec<f64>,
    routes: AllOrNothing,
}

impl ClassTrips {
    fn all(network: &Network, demand: &Demand) -> Vec<Self> {
        let classes = network.classes_or_car();
        let of_class = |class: usize| Self {
            demand: if network.classes.is_empty() { demand.clone() } else { demand.of_class(class) },
            time_factor: classes[class].time_factor,
            charges: (network.links.iter())
                .map(|link| network.class_fixed_cost(&classes[class], link) / classes[class].time_factor)
                .collect(),
            routes: AllOrNothing::new(network),
        };
        (0..classes.len()).map(of_class).collect()
    }

    fn costs(&self, times: &[f64]) -> Vec<f64> {
        times.iter().zip(&self.charges).map(|(time, charge)| time + charge).collect()
    }
}

impl<'a> ObservationGaps<'a> {
    pub fn new(data: &'a [CurveData<'a>]) -> Result<Self, Error> {
        let (mut samples, mut classes) = (Vec::new(), Vec::new());
        for (index, CurveData { network, demand, days, classes: class_counts }) in data.iter().enumerate() {
            // A gap needs every link's flow, classes and turns. What was not observed is taken from the equilibrium
            // under the file's curves.
            let mut assumed = Assignment::new(network, demand.without_zeros())?;
            let mut traffic = assumed.traffic();
            if days.iter().flatten().any(Option::is_none) || !traffic.classes.is_empty() {
                let costs = LinkCosts::new(network, None);
                let gap = assumed.solve(&costs, &SolverOptions::to_gap(1e-8)).gap;
                traffic = if network.classes.len() > 1 {
                    assumed.proportional(&costs, gap).traffic().0
                } else {
                    assumed.traffic()
                };
            }
            classes.push(ClassTrips::all(network, assumed.demand()));
            let times = LinkCosts::times(network, None);
            for (day, observed) in days.iter().enumerate() {
                let flows = observed.iter().zip(&traffic.flows).map(|(x, &other)| x.unwrap_or(other)).collect();
                let Traffic { flows, classes: by_class } = traffic.with_flows(network, flows);
                let links = || network.links.iter().zip(&flows);
                let loads = links().map(|(link, x)| link.depends_on_capacity().then(|| x / link.capacity)).collect();
                let fixed = (links().zip(times.at(&flows)))
                    .map(|((link, _), time)| if link.depends_on_capacity() { 0.0 } else { time })
                    .collect();
                let delays =
                    classes[index].iter().zip(&by_class).map(|(class, own)| class.time_factor * own.turn_delay());
                let turn_delay = delays.fold(0.0, |sum, delay| sum + delay);
                let mut vehicles: Vec<Vec<f64>> = by_class.into_iter().map(|own| own.vehicles).collect();
                for count in class_counts.get(day).copied().unwrap_or_default() {
                    let all = flows[count.link] / network.car_equivalents(&count.shares);
                    vehicles.iter_mut().zip(&count.shares).for_each(|(own, share)| own[count.link] = share * all);
                }
                vehicles.extend(vehicles.is_empty().then_some(flows));
                samples.push(Sample { data: index, day, vehicles, turn_delay, loads, fixed, cuts: Vec::new() });
            }
        }
        let max_load =
            samples.iter().flat_map(|sample| sample.loads.iter().flatten()).fold(0.0, |a, &b| f64::max(a, b));
        if max_load == 0.0 {
            return Err(nothing_to_learn());
        }
        Ok(Self { data, samples, max_load, classes })
    }

    /// The loads of the chosen samples.
    pub fn loads<'b>(&'b self, chosen: &'b [usize]) -> impl Iterator<Item = f64> + 'b {
        chosen.iter().flat_map(|&sample| self.samples[sample].loads.iter().flatten().copied())
    }

    /// A sample's total cost with no congestion, as a scale for its gap.
    pub fn free_flow_cost(&self, sample: usize) -> f64 {
        let (times, sample) = (self.link_times(sample, &[1.0]), &self.samples[sample]);
        let classes = self.classes[sample.data].iter().zip(&sample.vehicles);
        classes.map(|(class, vehicles)| class.time_factor * dot(&class.costs(&times), vehicles)).sum()
    }

    /// Returns the highest known cut on a sample's gap at `curve`, with its value, if that is positive.
    pub fn best_cut(&self, sample: usize, curve: &[f64]) -> Option<(f64, &ScaledPolynomial)> {
        let bounds = self.samples[sample].cuts.iter().map(|cut| (dot(cut, curve), cut));
        bounds.filter(|(bound, _)| *bound > 0.0).max_by(|a, b| a.0.total_cmp(&b.0))
    }

    /// Computes a sample's exact gap at `curve` by a search for shortest routes, and keeps the cut that this gives.
    pub fn measure(&mut self, index: usize, curve: &[f64]) -> f64 {
        let times = self.link_times(index, curve);
        let known = self.best_cut(index, curve).map_or(0.0, |(bound, _)| bound);
        let sample = &mut self.samples[index];
        let network = self.data[sample.data].network;
        let mut cut = [0.0; TERMS];
        cut[0] = sample.turn_delay;
        for (index, (class, vehicles)) in self.classes[sample.data].iter_mut().zip(&sample.vehicles).enumerate() {
            let (shortest, in_turns) = class.routes.load(&network.barring(index, class.costs(&times)), &class.demand);
            cut[0] -= class.time_factor * in_turns;
            for (link, (observed, shortest)) in vehicles.iter().zip(shortest).enumerate() {
                let excess = class.time_factor * (observed - shortest);
                cut[0] += excess * (sample.fixed[link] + class.charges[link]);
                if let Some(load) = sample.loads[link] {
                    let weight = excess * network.links[link].free_flow_time;
                    cut.iter_mut().zip(powers(load / self.max_load)).for_each(|(sum, power)| *sum += weight * power);
                }
            }
        }
        let gap = dot(&cut, curve);
        if gap > known {
            sample.cuts.push(cut);
        }
        gap.max(known)
    }

    fn link_times(&self, sample: usize, curve: &[f64]) -> Vec<f64> {
        let Sample { data, loads, fixed, .. } = &self.samples[sample];
        let f = |load: f64| curve.iter().rev().fold(0.0, |sum, c| sum * (load / self.max_load) + c).max(0.0);
        let links = self.data[*data].network.links.iter().zip(loads).zip(fixed);
        links.map(|((link, load), fixed)| fixed + load.map_or(0.0, |load| link.free_flow_time * f(load))).collect()
    }
}
