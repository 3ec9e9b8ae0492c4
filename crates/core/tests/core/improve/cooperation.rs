use super::*;
use petgraph::{algo::dijkstra, graph::DiGraph};
use wardrop_core::{
    analyze::{cooperation, cooperation_curve},
    assign::{Assignment, LinkCosts, solve_mixed},
    math::dot,
};
use wardrop_testing::shared;

#[test]
fn pigou_follows_its_closed_form_at_every_share() {
    let pigou = example(Example::Pigou);
    for share in (0..=100).map(|percent| f64::from(percent) / 100.0) {
        let (found, u) = (cooperation(&pigou, share).unwrap(), (1.0 - share).max(0.5));
        assert_close(found.totals.time / 60_000.0, u * u + 1.0 - u, 1e-9);
        // Cooperators on the highway take an hour, where the short road takes u hours.
        assert_close(found.longest_detour.map_or(0.0, |detour| detour.extra), 60.0 * (1.0 - u), 1e-7);
        assert_close(found.mean_detour * share, 60.0 * (1.0 - u) * (1.0 - u), 1e-7);
    }
    assert!([-0.1, 1.1, f64::NAN].iter().all(|&share| cooperation(&pigou, share).is_err()));
}

#[test]
fn nobody_gives_the_equilibrium_and_everybody_the_optimum() {
    let Some(shared) = shared::find(&["tntp", "../reference/tntp.csv"]) else { return };
    for (name, [user, system]) in references(&shared).into_iter().filter(|r| ["SiouxFalls", "Anaheim"].contains(&&*r.0))
    {
        let curve = cooperation_curve(&tntp(&shared, &name), &mut |_| {}).unwrap();
        assert_close(curve[0].totals.time, user, 1e-6);
        assert_close(curve[10].totals.time, system, 1e-6);
        assert!(curve.iter().all(|at| at.totals.convergence.converged() && at.totals.time >= system * (1.0 - 1e-6)));
    }
}

#[test]
fn neither_class_has_a_better_route_by_petgraph() {
    let truth = City::new(City::SEED).truth;
    let (demand, network, curve) = (truth.demand.clone(), truth.network, truth.curve);
    let times = LinkCosts::new(&network, curve.as_ref());
    let costs = [&times, &times.marginal()];
    let mut classes = [0.65, 0.35].map(|share| Assignment::new(&network, demand.scaled(share)).unwrap());
    classes.iter_mut().for_each(|class| assert!(class.solve(&times, &SolverOptions::default()).converged()));
    assert!(solve_mixed(&mut classes, &times, &SolverOptions::to_gap(1e-8)).converged());
    let joint: Vec<f64> = classes[0].flows().iter().zip(classes[1].flows()).map(|(a, b)| a + b).collect();
    for (class, costs) in classes.iter().zip(costs) {
        let prices = costs.at(&joint);
        let edges = network
            .links
            .iter()
            .zip(&prices)
            .map(|(link, &price)| (link.from.index() as u32, link.to.index() as u32, price));
        let graph = DiGraph::<(), f64>::from_edges(edges);
        let shortest = |from: u32, to: u32| {
            dijkstra(&graph, from.into(), Some(to.into()), |e| *e.weight())[&petgraph::graph::NodeIndex::from(to)]
        };
        let least: f64 = class
            .demand()
            .pairs()
            .iter()
            .map(|p| p.volume * shortest(p.origin.index() as u32, p.destination.index() as u32))
            .sum();
        assert_close(dot(class.flows(), &prices), least, 1.1e-8);
    }
}
