//! Banned and slow turns, against the same network with each turn as a link of its own.

use wardrop_core::{
    analyze::{BaseCase, full_tolls, route_advice, skims, total_time_derivatives},
    assign::{Objective, SolverOptions, check_routes, price_of_anarchy},
    math::{Random, distance, norm},
    model::{AssignmentProblem, ErrorKind, Link, LinkId, Node, OdFlow, Turn, VdfSpec},
};
use wardrop_testing::support::{assert_close, random_classes, random_problem};

/// Bans about a fifth of the turns, and gives a penalty to as many.
fn with_turns(mut problem: AssignmentProblem, seed: u64) -> AssignmentProblem {
    let (network, mut random) = (&mut problem.network, Random::new(seed, 3));
    for (from, to) in meeting(&network.links) {
        match random.uniform(0.0, 1.0) {
            ..0.2 => network.set_turn(Turn { from, to, penalty: None }),
            ..0.4 => network.set_turn(Turn { from, to, penalty: Some(random.uniform(0.0, 2.0)) }),
            _ => {}
        }
    }
    problem
}

fn meeting(links: &[Link]) -> Vec<(LinkId, LinkId)> {
    let pairs = LinkId::all(links.len()).flat_map(|from| LinkId::all(links.len()).map(move |to| (from, to)));
    pairs.filter(|&(from, to)| links[from].to == links[to].from).collect()
}

/// Gives every link two nodes of its own. The old nodes remain only as places where trips start and end.
fn expanded(problem: &AssignmentProblem) -> AssignmentProblem {
    let (old, mut new) = (&problem.network, problem.clone());
    let (network, start) = (&mut new.network, |link: LinkId| old.nodes.len() + 2 * link.index());
    network.turns.clear();
    network.nodes.iter_mut().for_each(|node| node.through = false);
    network.nodes.extend((0..2 * old.links.len()).map(|index| Node::new(format!("end {index}"))));
    let fixed = |from: usize, to: usize, time: f64| Link {
        vdf: VdfSpec::Polynomial(vec![time]),
        ..Link::new("", from, to, 0.0, time)
    };
    for (id, link) in old.link_ids().zip(&old.links) {
        (network.links[id].from, network.links[id].to) = (start(id).into(), (start(id) + 1).into());
        network.links.extend([fixed(link.from.index(), start(id), 0.0), fixed(start(id) + 1, link.to.index(), 0.0)]);
    }
    for (from, to) in meeting(&old.links).into_iter().filter(|&(from, _)| old.nodes[old.links[from].to].through) {
        let rule = old.turns.iter().find(|turn| (turn.from, turn.to) == (from, to));
        network
            .links
            .extend(rule.map_or(Some(0.0), |turn| turn.penalty).map(|time| fixed(start(from) + 1, start(to), time)));
    }
    new
}

#[test]
fn results_equal_those_on_a_graph_expanded_by_hand() {
    let (options, mut solved) = (SolverOptions::to_gap(1e-12), 0);
    for seed in 0..60 {
        let problem =
            with_turns(if seed % 3 == 2 { random_classes(seed) } else { random_problem(seed, seed % 3 == 1) }, seed);
        let (by_hand, links) = (expanded(&problem), problem.network.links.len());
        let Ok(expected) = price_of_anarchy(&by_hand, &options) else {
            assert_eq!(check_routes(&problem.network, &problem.demand).unwrap_err().kind, ErrorKind::NoRoute);
            continue;
        };
        solved += 1;
        let found = price_of_anarchy(&problem, &options).unwrap();
        assert!(found.user.convergence.converged() && found.system.convergence.converged(), "{seed}");
        assert_close(found.user.total_time, expected.user.total_time, 1e-7);
        assert!(distance(&found.user.times, &expected.user.times[..links]) < 1e-6 * norm(&found.user.times), "{seed}");
        // With classes, two searches may end at different local optima.
        assert_close(found.poa, expected.poa, if seed % 3 == 2 { 2e-3 } else { 1e-7 });
        if seed % 3 == 0 {
            assert!(
                distance(&found.system.flows, &expected.system.flows[..links]) < 1e-4 * norm(&found.system.flows),
                "{seed}"
            );
            let [base, other] = [problem, by_hand].map(|own| BaseCase::new(own, &options).unwrap());
            let [own, others] = [&base, &other]
                .map(|case| Vec::from_iter(total_time_derivatives(case)[..links].iter().map(|d| d.capacity)));
            assert!(distance(&own, &others) < 1e-4 * norm(&own), "{seed}");
            assert_close(full_tolls(&base).totals.time, expected.system.total_time, 1e-7);
        }
    }
    assert!(solved > 30, "{solved}");
}

#[test]
fn the_routes_that_are_shown_obey_the_turns_and_take_their_time() {
    for seed in 0..12 {
        let Ok(base) = BaseCase::new(with_turns(random_problem(seed, false), seed), &SolverOptions::to_gap(1e-12))
        else {
            continue;
        };
        let (network, times) = (&base.problem().network, skims(&base, None).unwrap());
        for (origin, destination) in base.problem().demand.pairs().iter().map(OdFlow::ends) {
            let advice = route_advice(&base, origin, destination, None).unwrap();
            for two in advice.selfish.iter().chain(&advice.advised).flat_map(|route| route.links.windows(2)) {
                assert_eq!(network.links[two[0]].to, network.links[two[1]].from);
                assert!(!network.turns.contains(&Turn { from: two[0], to: two[1], penalty: None }));
            }
            let skim = times.user[origin.index() * network.nodes.len() + destination.index()];
            assert_close(advice.selfish[0].time, skim.unwrap(), 1e-7);
        }
        let total: f64 = times.user.iter().zip(&times.trips).map(|(time, trips)| time.unwrap() * trips).sum();
        assert_close(total, base.totals(Objective::User).time, 1e-9);
    }
}
