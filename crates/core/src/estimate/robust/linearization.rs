//! The equilibrium at some values of the unknowns, and its derivatives there.

use super::{
    movements::Row,
    parameterization::{LogGradient, Parameterization, Routing, TimeRates},
    targets::Targets,
    time_targets::TimeRow,
};
use crate::{
    assign::{Assignment, FlowGradient, FlowSensitivity, LinkCosts},
    math::{Status, conjugate_gradients, dot},
    model::{Error, LinkId, pooled},
    progress,
};

/// The gap of a fit on nearly empty roads. A wider one leaves the choice between equal routes to chance, and the fit would
/// follow it.
const LOOSEST_GAP: f64 = 1e-6;
/// The gap of a fit that is one of many, and whose chance errors average out.
const ROUGH_GAP: f64 = 3e-5;

/// Congestion pins the flows: their squared relative error is about the gap over the elasticity of the total cost. So on busy
/// roads the gap may be this share of the counts' variance, times that elasticity.
const GAP_PER_VARIANCE: f64 = 3e-3;

/// Values of the unknowns, with their equilibrium.
#[derive(Clone)]
pub(super) struct Iterate {
    pub unknowns: Vec<f64>,
    pub assignment: Assignment,
}

impl Iterate {
    /// Makes an iterate whose equilibrium is not solved yet.
    pub fn new(parameterization: &Parameterization, unknowns: Vec<f64>) -> Result<Self, Error> {
        Ok(Self { unknowns, assignment: Assignment::new(parameterization.network, parameterization.demand.clone())? })
    }

    /// Solves the equilibrium, with an error well below the noise of the counts.
    pub fn solve(&mut self, parameterization: &Parameterization) -> Status {
        let loosest = match parameterization.routing {
            Routing::Exact => LOOSEST_GAP,
            Routing::Rough => ROUGH_GAP,
            Routing::Held => return Status::Converged,
        };
        self.assignment.set_volumes(parameterization.volumes(&self.unknowns));
        let costs = self.costs(parameterization);
        let (flows, variance) = (self.assignment.flows(), parameterization.trust.count.powi(2));
        let elasticity =
            dot(&products(flows, flows), &costs.slopes(flows)) / dot(flows, &costs.at(flows)).max(f64::MIN_POSITIVE);
        let gap = (1e-2 * variance).clamp(1e-10, loosest).max(GAP_PER_VARIANCE * variance * elasticity.clamp(0.0, 1.0));
        self.assignment.follow(&costs, gap)
    }

    pub fn costs(&self, parameterization: &Parameterization) -> LinkCosts {
        parameterization
            .corrections(&self.unknowns)
            .costs(parameterization.network, parameterization.curve(&self.unknowns).as_ref())
    }
}

/// The modelled value of each target as a linear function of the unknowns, near a solved iterate.
pub(super) struct Linearization<'a> {
    parameterization: &'a Parameterization<'a>,
    /// It is `None` if the flows are held.
    sensitivity: Option<FlowSensitivity<'a>>,
    volumes: Vec<f64>,
    rates: TimeRates,
    sums: &'a [Vec<LinkId>],
    /// The derivatives of the targets that come after those of the links.
    rows: Vec<Row>,
    time_rows: Vec<TimeRow>,
}

impl<'a> Linearization<'a> {
    pub fn new(parameterization: &'a Parameterization, iterate: &'a Iterate, targets: &'a Targets) -> Self {
        let (routes, costs) = (&iterate.assignment, iterate.costs(parameterization));
        let is_routed = parameterization.routing != Routing::Held;
        Self {
            parameterization,
            sensitivity: is_routed.then(|| FlowSensitivity::quick(routes, &costs)),
            volumes: routes.demand().volumes(),
            rates: parameterization.time_rates(&iterate.unknowns, routes.flows()),
            sums: &targets.movements.sums,
            rows: targets.rows(routes),
            time_rows: targets.times.rows(parameterization, iterate, &costs),
        }
    }

    /// Returns J `step`, the change in the modelled targets for a change in the unknowns.
    pub fn forward(&self, step: &[f64]) -> Vec<f64> {
        let prior = self.parameterization;
        let (roads, curve) = (prior.road_exponents(step), &step[prior.curve_unknowns()]);
        let (mut exponents, mut flows) = (Vec::new(), vec![0.0; prior.network.links.len()]);
        if let Some(sensitivity) = &self.sensitivity {
            let mut times = flows;
            for (change, column) in curve.iter().zip(&self.rates.by_curve) {
                times.iter_mut().zip(column).for_each(|(time, rate)| *time += change * rate);
            }
            for (changes, rates) in roads.iter().zip(&self.rates.by_road) {
                times.iter_mut().zip(changes).zip(rates).for_each(|((time, change), rate)| *time += change * rate);
            }
            exponents.extend(prior.exponents(step));
            flows = sensitivity.to_volumes_and_costs(&products(&exponents, &self.volumes), &times);
        }
        let further = |Row { by_link: (link, share), by_pair }: &Row| {
            share * flows[*link] + by_pair.iter().map(|&(pair, rate)| rate * exponents[pair]).sum::<f64>()
        };
        let times = self.time_rows.iter().map(|row| row.change([&flows, &roads[0], &roads[1]], curve));
        let further: Vec<f64> = self.rows.iter().map(further).chain(times).collect();
        [pooled(flows, self.sums), further].concat()
    }

    /// Returns J' `weights`, the gradient of `weights` · modelled targets with respect to the unknowns.
    pub fn adjoint(&self, weights: &[f64]) -> Vec<f64> {
        let (of_links, further) = weights.split_at(self.parameterization.network.links.len());
        let (mut of_links, mut direct) = (pooled(of_links.to_vec(), self.sums), self.no_gradient());
        for (row, weight) in self.rows.iter().zip(further) {
            of_links[row.by_link.0] += weight * row.by_link.1;
            row.by_pair.iter().for_each(|&(pair, rate)| direct.pairs[pair] += weight * rate);
        }
        for (row, weight) in self.time_rows.iter().zip(&further[self.rows.len()..]) {
            for &(link, [flow, time, capacity]) in &row.by_link {
                of_links[link] += weight * flow;
                direct.times[link] += weight * time;
                direct.capacities[link] += weight * capacity;
            }
            direct.curve.iter_mut().zip(&row.by_curve).for_each(|(sum, rate)| *sum += weight * rate);
        }
        self.with_flows(&of_links, direct)
    }

    /// The gradient of `weights` · link flows.
    pub fn of_flows(&self, weights: &[f64]) -> Vec<f64> {
        self.with_flows(weights, self.no_gradient())
    }

    fn no_gradient(&self) -> LogGradient {
        let [times, capacities] = self.rates.by_road.each_ref().map(|rates| vec![0.0; rates.len()]);
        let pairs = self.sensitivity.as_ref().map_or(Vec::new(), |_| vec![0.0; self.volumes.len()]);
        LogGradient { pairs, times, capacities, curve: vec![0.0; self.rates.by_curve.len()] }
    }

    /// The gradient of `weights` · link flows, added to another.
    fn with_flows(&self, weights: &[f64], mut sums: LogGradient) -> Vec<f64> {
        if let Some(FlowGradient { link_costs, volumes }) = self.sensitivity.as_ref().map(|own| own.adjoint(weights)) {
            let add = |sums: &mut [f64], a: &[f64], b: &[f64]| {
                sums.iter_mut().zip(a).zip(b).for_each(|((sum, a), b)| *sum += a * b);
            };
            add(&mut sums.pairs, &volumes, &self.volumes);
            add(&mut sums.times, &link_costs, &self.rates.by_road[0]);
            add(&mut sums.capacities, &link_costs, &self.rates.by_road[1]);
            sums.curve.iter_mut().zip(&self.rates.by_curve).for_each(|(sum, column)| *sum += dot(column, &link_costs));
        }
        self.parameterization.pull_back(&sums)
    }

    /// Solves (J' W² J + `ridge` I) x = `rhs`, where W holds the `weights`. At a ridge of 1 the matrix is the inverse
    /// covariance of the unknowns.
    pub fn solve(&self, weights: &[f64], ridge: f64, rhs: &[f64], tolerance: f64, steps: usize) -> Vec<f64> {
        let product = |step: &[f64]| {
            progress::advance(0.1);
            let weighted: Vec<f64> = self.forward(step).iter().zip(weights).map(|(x, w)| x * w * w).collect();
            let mut image = self.adjoint(&weighted);
            image.iter_mut().zip(step).for_each(|(image, step)| *image += ridge * step);
            image
        };
        conjugate_gradients(product, &[], rhs, tolerance, steps).x
    }
}

fn products(a: &[f64], b: &[f64]) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a * b).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        estimate::{
            Timing, Timings,
            robust::{
                CurvePrior, Movements, TimedCurve, Trust, counts::Counts, road_field::RoadField, targets::HeldMean,
                time_targets::TimeTargets,
            },
            timings::TrafficLevel,
            trip_lengths::PairDistances,
        },
        math::{Random, distance, norm},
        model::{Bpr, Demand, Link, Network, Node, OdFlow, Segment},
    };

    #[test]
    fn derivatives_in_every_kind_of_unknown_agree_with_finite_differences() {
        let roads = [(0, 1, 1.0), (0, 1, 1.1), (1, 2, 2.0), (1, 2, 1.8)];
        let links = roads.map(|(from, to, time)| Link::new("", from, to, 100.0, time)).into();
        let network = Network { nodes: ["a", "b", "c"].map(Node::new).into(), links, ..Network::default() };
        let demand = Demand::new([OdFlow::new(0, 1, 120.0), OdFlow::new(0, 2, 200.0), OdFlow::new(1, 2, 30.0)]);
        let distances = std::sync::Arc::new(PairDistances::of(&network, &demand));
        let (mut counts, _) = Counts::mean_of(&[vec![Some(150.0); 4]], Movements::default());
        counts.movements.sums = vec![vec![LinkId::new(0), LinkId::new(3)]];
        for is_through in [[false; 3], [false, true, false]] {
            let held = HeldMean { of_pairs: distances.times.clone().into(), is_through: is_through.into(), mean: 2.0 };
            let trust = Trust { roads: 1.0, ..Trust::new(1e-4, 0.2, 0.1) };
            let mut targets = Targets::new(&counts, &trust, &[], Some(held));
            let mut prior =
                Parameterization::new(&network, demand.clone(), distances.clone(), CurvePrior::bpr(), trust);
            if is_through[1] {
                // One journey is timed at three levels of traffic.
                let level = |traffic| TrafficLevel { traffic, counted: Vec::new(), period: None };
                let measured = Timings {
                    segments: vec![Segment::new("", vec![(LinkId::new(0), 0.5), (LinkId::new(2), 1.0)])],
                    levels: [1.0, 0.0, 0.6].map(level).into(),
                    timings: (0..3).map(|level| Timing { segment: 0, level, time: 3.0, noise: 0.1 }).collect(),
                    mean_speed: None,
                };
                prior.curve = CurvePrior::Timed(TimedCurve::near(Bpr { b: 0.5, power: 2.5 }, &network, &measured));
                let mut start = Iterate::new(&prior, vec![0.0; prior.size()]).unwrap();
                start.solve(&prior);
                let times = TimeTargets::near(&measured, &prior, &start, 1.0);
                prior.field = RoadField::new(&network, &measured, &prior.curve).with_loads(&network, &times).into();
                targets = targets.with_times(times.into());
            }
            let random = &mut Random::new(1, 0);
            let [at, step] =
                [0.3, 1.0].map(|size| (0..prior.size()).map(|_| size * random.normal()).collect::<Vec<_>>());
            let solved = |length: f64| {
                let mut iterate =
                    Iterate::new(&prior, at.iter().zip(&step).map(|(u, s)| u + length * s).collect()).unwrap();
                iterate.solve(&prior);
                iterate
            };
            let [down, up] = [-1e-3, 1e-3].map(solved).map(|i| targets.modelled(&prior, &i));
            let numerical: Vec<f64> = up.iter().zip(down).map(|(up, down)| (up - down) / 2e-3).collect();
            let iterate = solved(0.0);
            let linear = Linearization::new(&prior, &iterate, &targets);
            let forward = linear.forward(&step);
            assert!(distance(&forward, &numerical) < 1e-3 * norm(&numerical), "{forward:?} is not {numerical:?}");
            assert!(
                forward[4..].iter().zip(&numerical[4..]).all(|(own, other)| (own - other).abs() <= 1e-3 * other.abs())
            );
            let weights = &[0.3, -1.0, 0.7, 0.2, 40.0, 30.0, -20.0, 50.0, 1.0, 1.0][..forward.len()];
            assert!((dot(&linear.adjoint(weights), &step) / dot(weights, &forward) - 1.0).abs() < 1e-8);
        }
    }
}
