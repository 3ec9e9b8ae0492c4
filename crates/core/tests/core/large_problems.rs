//! What makes large problems solvable: the link-based method, refusals and progress.

use std::sync::{Arc, Mutex};
use wardrop_core::{
    assign::{Algorithm, Objective, SolveSize, SolverOptions, solve},
    examples::Example,
    math::{distance, norm},
    model::{AssignmentProblem, Demand, ErrorKind, OdFlow, VdfSpec},
    progress::Meter,
    settings::Settings,
    study,
};
use wardrop_testing::support::{bpr_costs, independent_gap, network, random_classes, random_problem};

const BICONJUGATE: SolverOptions = SolverOptions { algorithm: Algorithm::Biconjugate, ..SolverOptions::to_gap(1e-5) };

#[test]
fn the_biconjugate_method_reaches_its_gap_by_an_independent_check() {
    for seed in 0..20 {
        let problem = random_problem(seed, seed % 2 == 1);
        for objective in [Objective::User, Objective::System] {
            let found = solve(&problem, objective, &BICONJUGATE).unwrap();
            let costs = bpr_costs(&problem.network, &found.flows, objective == Objective::System);
            let gap = independent_gap(&problem, &found.flows, &costs);
            assert!(gap < 1e-3 && (gap <= 1.01e-5 || !found.convergence.converged()), "seed {seed}: {gap}");
        }
    }
}

#[test]
fn the_biconjugate_method_finds_the_flows_of_the_path_based_one_with_classes() {
    for seed in 0..5 {
        let problem = random_classes(seed);
        let [linked, routed] = [BICONJUGATE, SolverOptions::default()]
            .map(|options| solve(&problem, Objective::User, &options).unwrap().flows);
        assert!(distance(&linked, &routed) < 0.02 * norm(&routed), "seed {seed}");
    }
}

/// A road of `nodes` in a row, with a trip from each of the first `zones` of them to each of the last.
fn long_road(nodes: usize, zones: usize) -> AssignmentProblem {
    let network = network(nodes, (1..nodes).map(|node| (node - 1, node, VdfSpec::Polynomial(vec![1.0]))));
    let pairs = (0..zones).flat_map(|from| (nodes - zones..nodes).map(move |to| OdFlow::new(from, to, 1.0)));
    AssignmentProblem::new(network, None, Demand::new(pairs))
}

#[test]
fn routes_that_would_not_fit_are_done_without_and_the_result_says_so() {
    // 22,500 routes of about 20,000 links each would take gigabytes.
    let problem = long_road(20_000, 150);
    let refusal = SolveSize::of(&problem.network, &problem.demand).check_routes(1.0, "Join zones").unwrap_err();
    assert_eq!(refusal.kind, ErrorKind::TooLarge);
    let found = solve(&problem, Objective::User, &SolverOptions::default()).unwrap();
    assert!(found.convergence.lacked_memory && found.convergence.converged());
    assert_eq!((found.flows[0], found.flows[10_000]), (150.0, 22_500.0));
    assert!(!solve(&long_road(300, 20), Objective::User, &SolverOptions::default()).unwrap().convergence.lacked_memory);
}

#[test]
fn progress_never_falls_moves_in_small_steps_and_changes_no_result() {
    let (inputs, settings) = (Example::City.inputs(), Settings::default());
    let shares = Arc::new(Mutex::new(vec![0.0]));
    let heard = shares.clone();
    let meter = Meter::new(move |share| heard.lock().unwrap().push(share));
    let watched = meter.watch(|| study::run(&inputs, &settings, |_| {})).unwrap();
    let shares = shares.lock().unwrap();
    assert!(shares.windows(2).all(|pair| (-1e-12..0.1).contains(&(pair[1] - pair[0]))));
    assert!((0.95..=1.0).contains(shares.last().unwrap()), "{:?}", shares.last());
    let ratios = |study: &study::Study| study.days.iter().map(|day| day.poa_model).collect::<Vec<_>>();
    assert_eq!(ratios(&watched), ratios(&study::run(&inputs, &settings, |_| {}).unwrap()));
}
