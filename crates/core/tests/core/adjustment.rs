//! Algorithm 1 on the paper's Anaheim trial, and on one road where each step can be worked by hand.

use wardrop_core::{
    assign::LinkCosts,
    estimate::{AdjustOptions, StepRule, adjust_demand},
    math::Random,
    model::{Demand, OdFlow, VdfSpec, literal},
};
use wardrop_testing::support::{assert_close, network, problem_of, tntp};

#[test]
fn seven_projected_steps_remove_four_fifths_of_the_objective_on_anaheim() {
    let Some(inputs) = tntp("Anaheim", true) else { return };
    let problem = problem_of(&inputs);
    let costs = LinkCosts::new(&problem.network, None);
    for seed in 0..4 {
        let mut random = Random::new(seed, 0);
        let start = problem.demand.with_volumes(problem.demand.volumes().iter().map(|g| g * random.uniform(0.8, 1.2)));
        let [projected, printed] = [StepRule::Projected, StepRule::Printed].map(|step| {
            let options =
                AdjustOptions { iterations: literal(7), epsilon2: literal(1e-20), step, ..AdjustOptions::default() };
            let observed = &inputs.observations.records[0].flows;
            let (demand, record) =
                adjust_demand(&problem.network, &costs, &start, observed, &options, &mut |_| {}).unwrap();
            assert!(record.objective.is_sorted_by(|a, b| a >= b) && record.objective.len() <= 8);
            assert!(demand.volumes().iter().all(|&volume| volume >= 0.0));
            record.objective.last().unwrap() / record.objective[0]
        });
        println!("seed {seed}: projected {projected:.3}, printed {printed:.3}");
        assert!(projected < 0.2 && projected < printed && printed < 1.0);
    }
}

fn one_road(start: f64, observed: f64, options: &AdjustOptions) -> (f64, Vec<f64>) {
    let road = network(2, [(0, 1, VdfSpec::Shared)]);
    let start = Demand::new([OdFlow::new(0, 1, start)]);
    let costs = LinkCosts::new(&road, None);
    let (demand, record) = adjust_demand(&road, &costs, &start, &[Some(observed)], options, &mut |_| {}).unwrap();
    (demand.total(), record.objective)
}

#[test]
fn the_weights_share_the_difference_between_first_demand_and_flows() {
    let options = AdjustOptions {
        gamma1: literal(3.0),
        gamma2: literal(1.0),
        epsilon2: literal(0.0),
        ..AdjustOptions::default()
    };
    assert_close(one_road(100.0, 200.0, &options).0, (3.0 * 100.0 + 200.0) / 4.0, 1e-3);
}

#[test]
fn the_printed_search_tries_the_step_to_zero_and_its_fractions() {
    // From 90 the trials are 0, 60 and 80, and 60 is the nearest to 50.
    let options = AdjustOptions {
        step: StepRule::Printed,
        rho: literal(3.0),
        line_search_steps: literal(2),
        iterations: literal(1),
        ..AdjustOptions::default()
    };
    let (demand, objective) = one_road(90.0, 50.0, &options);
    assert_close(demand, 60.0, 1e-12);
    assert_close(objective[0], 1600.0, 1e-12);
    assert_close(objective[1], 100.0, 1e-12);
    assert_eq!(one_road(90.0, 50.0, &AdjustOptions { epsilon1: literal(90.0), ..options }).0, 90.0);
}

#[test]
fn a_small_gain_or_a_perfect_start_ends_the_adjustment() {
    assert_eq!(
        one_road(100.0, 200.0, &AdjustOptions { epsilon2: literal(0.5), ..AdjustOptions::default() }).1.len(),
        2
    );
    assert_eq!(one_road(100.0, 100.0, &AdjustOptions::default()).1, [0.0]);
}
