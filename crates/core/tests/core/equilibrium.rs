//! The equilibrium and the optimum, against closed forms, tap-b's results and petgraph.

use std::collections::HashSet;
use wardrop_core::{
    assign::{Algorithm, Assignment, LinkCosts, Objective, SolverOptions, price_of_anarchy, solve},
    math::Random,
    model::{AssignmentProblem, CongestionCurve, Demand, Link, OdFlow, VdfSpec},
};
use wardrop_testing::support::{
    assert_close, bpr_costs, independent_gap, network, number, problem_of, random_problem, rows, tntp,
};

fn two_roads(first: Vec<f64>, second: Vec<f64>, trips: f64) -> AssignmentProblem {
    let network = network(2, [first, second].map(|curve| (0, 1, VdfSpec::Polynomial(curve))));
    AssignmentProblem::new(network, None, Demand::new([OdFlow::new(0, 1, trips)]))
}

#[test]
fn pigou_loses_a_third_by_every_algorithm() {
    let pigou = two_roads(vec![1.0], vec![0.0, 1.0], 1.0);
    for algorithm in [Algorithm::PathBased, Algorithm::FrankWolfe, Algorithm::SuccessiveAverages] {
        let anarchy = price_of_anarchy(&pigou, &SolverOptions { algorithm, ..SolverOptions::default() }).unwrap();
        assert_close(anarchy.poa, 4.0 / 3.0, if algorithm == Algorithm::PathBased { 1e-9 } else { 1e-3 });
        assert_close(anarchy.system.flows[0], 0.5, 1e-3);
    }
}

#[test]
fn successive_averages_is_the_mean_of_the_all_or_nothing_flows() {
    // All six take the second road, then the first, then the second.
    let problem = two_roads(vec![2.0, 1.0], vec![1.0, 1.0], 6.0);
    for (max_iterations, means) in [(2, [3.0, 3.0]), (3, [2.0, 4.0])] {
        let options =
            SolverOptions { algorithm: Algorithm::SuccessiveAverages, max_iterations, ..SolverOptions::default() };
        let flows = solve(&problem, Objective::User, &options).unwrap().flows;
        flows.iter().zip(means).for_each(|(&found, expected)| assert_close(found, expected, 1e-12));
    }
}

#[test]
fn a_changed_link_keeps_its_toll_and_distance_in_its_cost() {
    let mut road = network(2, [(0, 1, VdfSpec::Shared)]);
    (road.toll_factor, road.distance_factor, road.links[0].toll, road.links[0].length) = (0.5, 0.1, 4.0, 30.0);
    let wider = Link { capacity: 2.0, ..road.links[0].clone() };
    let costs = LinkCosts::new(&road, None).with_link(&road, None, 0.into(), &wider);
    assert_close(costs.at(&[2.0])[0], 1.15 + 2.0 + 3.0, 1e-12);
}

#[test]
fn no_route_goes_round_a_cycle_of_free_links() {
    for seed in 0..300 {
        let problem = random_problem(seed, false);
        let (demand, mut network) = (problem.demand.clone(), problem.network);
        let mut random = Random::new(seed, 1);
        network.links.iter_mut().filter(|_| random.uniform(0.0, 1.0) < 0.6).for_each(|link| link.free_flow_time = 0.0);
        // With few trip ends, the solver hides most junctions inside longer edges.
        let few =
            demand.pairs().iter().filter(|pair| pair.origin.index() % 5 == 0 && pair.destination.index() % 5 == 2);
        let mut assignment = Assignment::new(&network, Demand::new(few.copied())).unwrap();
        assignment.solve(&LinkCosts::new(&network, None), &SolverOptions::to_gap(1e-10));
        for route in assignment.routes() {
            let links: Vec<_> = route.links().rev().collect();
            let mut visited = HashSet::from([network.links[links[0]].to]);
            assert!(links.iter().all(|&link| visited.insert(network.links[link].from)), "seed {seed}");
        }
    }
}

#[test]
fn every_reference_network_is_matched() {
    let Some(reference) = rows("../reference/tntp.csv") else { return };
    assert_eq!(reference.len(), 9);
    for row in reference {
        let problem = problem_of(&tntp(&row["network"], false).unwrap());
        let anarchy = price_of_anarchy(&problem, &SolverOptions::to_gap(1e-10)).unwrap();
        println!(
            "{}: {:?} {} s, {:?} {} s",
            row["network"],
            anarchy.user.convergence,
            anarchy.user.seconds,
            anarchy.system.convergence,
            anarchy.system.seconds
        );
        assert_close(anarchy.user.beckmann, number(&row, "beckmann"), 1e-9);
        assert_close(anarchy.user.total_time, number(&row, "user_total_time"), 1e-6);
        assert_close(anarchy.system.total_time, number(&row, "system_total_time"), 1e-6);
        assert_close(anarchy.poa, number(&row, "poa"), 1e-6);
        for (solution, marginal) in [(&anarchy.user, false), (&anarchy.system, true)] {
            let gap =
                independent_gap(&problem, &solution.flows, &bpr_costs(&problem.network, &solution.flows, marginal));
            assert!(solution.convergence.converged() && gap.abs() <= 1.001e-10, "{gap:e}");
            assert!((gap - solution.convergence.gap).abs() < 1e-12);
        }
    }
}

#[test]
fn a_gap_of_1e_12_is_reached() {
    for name in ["SiouxFalls", "Anaheim", "Barcelona", "Winnipeg", "Chicago-Sketch"] {
        let Some(inputs) = tntp(name, false) else { return };
        let problem = problem_of(&inputs);
        let user = solve(&problem, Objective::User, &SolverOptions::to_gap(1e-12)).unwrap();
        let gap = independent_gap(&problem, &user.flows, &bpr_costs(&problem.network, &user.flows, false));
        assert!(user.convergence.converged() && gap.abs() < 1.1e-12, "{name}: {gap:e}");
    }
}

#[test]
fn chicago_sketch_with_its_weights_has_the_published_objective() {
    let Some(inputs) = tntp("Chicago-Sketch", false) else { return };
    let mut problem = problem_of(&inputs);
    (problem.network.toll_factor, problem.network.distance_factor) = (0.02, 0.04);
    assert_close(
        solve(&problem, Objective::User, &SolverOptions::default()).unwrap().beckmann,
        17_313_018.738_747_7,
        1e-10,
    );
}

#[test]
fn link_based_methods_approach_the_reference_and_admit_falling_short() {
    let Some(inputs) = tntp("SiouxFalls", false) else { return };
    for algorithm in [Algorithm::SuccessiveAverages, Algorithm::FrankWolfe] {
        let user =
            solve(&problem_of(&inputs), Objective::User, &SolverOptions { algorithm, ..SolverOptions::default() })
                .unwrap();
        assert_close(user.beckmann, 4_231_335.287_107, 1e-3);
        assert!(!user.convergence.converged() && user.convergence.gap < 1e-3);
    }
}

#[test]
fn random_awkward_networks_reach_their_equilibrium() {
    for seed in 0..300 {
        let problem = random_problem(seed, true);
        let anarchy = price_of_anarchy(&problem, &SolverOptions::to_gap(1e-11)).unwrap();
        for (solution, marginal) in [(&anarchy.user, false), (&anarchy.system, true)] {
            let gap =
                independent_gap(&problem, &solution.flows, &bpr_costs(&problem.network, &solution.flows, marginal));
            assert!(
                gap.is_nan() && solution.total_time == 0.0 || gap.abs() < 1.1e-11,
                "seed {seed}: {gap:e} {:?}",
                solution.convergence
            );
        }
        assert!(anarchy.poa >= 1.0 - 1e-9, "seed {seed}");
    }
}

#[test]
fn a_warm_start_ends_at_the_equilibrium_of_the_new_demand() {
    for seed in 0..40 {
        let mut problem = random_problem(seed, false);
        let costs = LinkCosts::new(&problem.network, None);
        let mut assignment = Assignment::new(&problem.network, problem.demand.clone()).unwrap();
        let volumes = problem.demand.volumes();
        // Pairs lose all their trips and gain them again.
        for round in 0..4 {
            assignment.set_volumes(volumes.iter().enumerate().map(|(i, volume)| volume * ((i + round) % 3) as f64));
            assert!(assignment.solve(&costs, &SolverOptions::default()).converged(), "seed {seed}");
            problem.demand = assignment.demand().clone();
            let flows = assignment.flows();
            assert!(independent_gap(&problem, flows, &bpr_costs(&problem.network, flows, false)) < 1.1e-10);
        }
        assert_eq!(assignment.solve(&costs, &SolverOptions::to_gap(2e-10)).iterations, 1);
    }
}

#[test]
fn an_optimum_that_may_be_local_is_no_worse_than_the_equilibrium_and_says_so() {
    let Some(inputs) = tntp("SiouxFalls", false) else { return };
    // This f rises everywhere, but its marginal cost falls around z = 0.4.
    let problem = AssignmentProblem {
        curve: Some(CongestionCurve::polynomial(vec![1.0, 0.72433, -1.28583, 0.80186])),
        ..problem_of(&inputs)
    };
    let anarchy = price_of_anarchy(&problem, &SolverOptions::default()).unwrap();
    assert!(anarchy.user.convergence.convex && !anarchy.system.convergence.convex);
    assert!(anarchy.system.convergence.converged() && anarchy.poa > 1.0);
}

#[test]
fn a_curve_continued_past_its_data_has_the_marginal_cost_and_integral_of_its_values() {
    let curve = CongestionCurve::up_to(vec![1.0, 0.1, 0.5, -0.1], Some(1.2));
    let costs = LinkCosts::new(&network(2, [(0, 1, VdfSpec::Shared)]), Some(&curve));
    let slope = |f: &dyn Fn(f64) -> f64, z: f64| (f(z + 1e-6) - f(z - 1e-6)) / 2e-6;
    for z in [0.3, 1.1, 1.3, 4.0] {
        assert_close(costs.evaluate(0, z).1, slope(&|z| curve.value(z), z), 1e-7);
        assert_close(costs.marginal().evaluate(0, z).0, slope(&|z| z * curve.value(z), z), 1e-7);
        assert_close(slope(&|z| costs.integral(0, z), z), curve.value(z), 1e-7);
    }
}

#[test]
fn trips_with_no_route_are_named() {
    let problem = two_roads(vec![1.0], vec![2.0], 1.0).with_demand(Demand::new([OdFlow::new(1, 0, 7.5)]));
    let fault = solve(&problem, Objective::User, &SolverOptions::default()).unwrap_err();
    assert!(fault.cause.contains("node 2 to 1") && fault.cause.contains("7.5 trips"), "{fault}");
}

#[test]
fn costs_that_overflow_are_a_fault() {
    let problem = two_roads(vec![1.0, 0.0, 1e300], vec![1.0, 0.0, 1e300], 1e100);
    assert!(solve(&problem, Objective::User, &SolverOptions::default()).unwrap_err().cause.contains("too large"));
}
