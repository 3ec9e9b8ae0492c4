//! Derivatives of the equilibrium, against central differences of solves.

use wardrop_core::{
    assign::{Assignment, FlowSensitivity, LinkCosts, Objective, SolverOptions, solve},
    math::{Random, distance, dot, norm},
    model::{AssignmentProblem, CongestionCurve},
};
use wardrop_testing::support::{problem_of, random_problem, tntp};

const STEP: f64 = 1e-5;

fn difference(problem: &AssignmentProblem, change: impl Fn(&mut AssignmentProblem, f64)) -> Vec<f64> {
    let [up, down] = [STEP, -STEP].map(|step| {
        let mut problem = problem.clone();
        change(&mut problem, step);
        solve(&problem, Objective::User, &SolverOptions::to_gap(1e-14)).unwrap().flows
    });
    up.iter().zip(down).map(|(up, down)| (up - down) / (2.0 * STEP)).collect()
}

fn check(mut problem: AssignmentProblem, seed: u64) {
    problem.curve = Some(CongestionCurve::polynomial(vec![1.0, 0.05, 0.1, 0.0, 0.1]));
    problem.demand = problem.demand.without_zeros();
    let mut random = Random::new(seed, 1);
    let mut noise = |values: Vec<f64>| -> Vec<f64> { values.iter().map(|value| value * random.normal()).collect() };
    let volumes = noise(problem.demand.volumes());
    let capacities = noise(problem.network.links.iter().map(|link| link.capacity).collect());
    let times = noise(problem.network.links.iter().map(|link| link.free_flow_time).collect());
    let weights = noise(vec![1.0; times.len()]);

    let by_demand = difference(&problem, |problem, step| {
        problem.demand =
            problem.demand.with_volumes(problem.demand.volumes().iter().zip(&volumes).map(|(g, d)| g + step * d));
    });
    let by_capacity = difference(&problem, |problem, step| {
        problem.network.links.iter_mut().zip(&capacities).for_each(|(link, d)| link.capacity += step * d);
    });
    let by_time = difference(&problem, |problem, step| {
        problem.network.links.iter_mut().zip(&times).for_each(|(link, d)| link.free_flow_time += step * d);
    });
    let by_coefficient = difference(&problem, |problem, step| problem.curve.as_mut().unwrap().coefficients[2] += step);

    let (network, curve) = (&problem.network, problem.curve.as_ref());
    let costs = LinkCosts::new(network, curve);
    let mut assignment = Assignment::new(network, problem.demand.clone()).unwrap();
    assignment.solve(&costs, &SolverOptions::to_gap(1e-14));
    let flows = assignment.flows();
    let times_each = |a: Vec<f64>, b: &[f64]| -> Vec<f64> { a.iter().zip(b).map(|(a, b)| a * b).collect() };
    let cost_changes = [
        (times_each(network.time_per_capacity(curve, flows), &capacities), by_capacity),
        (times_each(LinkCosts::from(network.time_per_free_flow_time(curve)).at(flows), &times), by_time),
        (network.time_per_coefficient(flows, 2), by_coefficient),
    ];
    let tolerance = |expected: &[f64]| 1e-4 * norm(expected) + 1e-6 * norm(flows);
    for response in [FlowSensitivity::new(&assignment, &costs), FlowSensitivity::new(&assignment, &costs).factored()] {
        let gradient = response.adjoint(&weights);
        assert!(
            distance(&response.to_volumes_and_costs(&volumes, &vec![0.0; by_demand.len()]), &by_demand)
                < tolerance(&by_demand),
            "seed {seed}"
        );
        assert!((dot(&gradient.volumes, &volumes) - dot(&weights, &by_demand)).abs() < 3.0 * tolerance(&by_demand));
        for (change, expected) in &cost_changes {
            assert!(distance(&response.to_costs(change), expected) < tolerance(expected), "seed {seed}");
            assert!((dot(&gradient.link_costs, change) - dot(&weights, expected)).abs() < 3.0 * tolerance(expected));
        }
    }
}

#[test]
fn forward_and_adjoint_match_on_random_networks() {
    (0..25).for_each(|seed| check(random_problem(seed, false), seed));
}

#[test]
fn forward_and_adjoint_match_on_real_networks() {
    for name in ["SiouxFalls", "Eastern-Massachusetts", "Anaheim"] {
        let Some(inputs) = tntp(name, false) else { return };
        check(problem_of(&inputs), 0);
    }
}
