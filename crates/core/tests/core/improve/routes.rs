use super::*;
use wardrop_core::{
    analyze::{marginal_costs, route_advice, select_link, skims},
    model::LinkId,
};
use wardrop_testing::shared;

const BOTH: [Objective; 2] = [Objective::User, Objective::System];

fn parts_add_up(base: &BaseCase) {
    let (found, size) = (skims(base, None).unwrap(), base.problem().network.links.len());
    for (objective, times) in BOTH.into_iter().zip([&found.user, &found.system]) {
        let whole = solve(base.problem(), objective, &SolverOptions::default()).unwrap();
        let total = times.iter().zip(&found.trips).map(|(time, trips)| time.unwrap() * trips).sum();
        assert_close(total, whole.total_time, 1e-7);
        for link in (0..size).step_by(7) {
            let users = select_link(base, objective, link.into(), None).unwrap();
            assert_close(users.pairs.iter().map(|pair| pair.0.volume).sum(), base.flows(objective)[link], 1e-10);
            assert_close(users.flows[link], users.flow, 1e-10);
            assert!(users.flows.iter().zip(base.flows(objective)).all(|(part, all)| *part <= all + 1e-7));
        }
    }
    assert!(select_link(base, Objective::User, size.into(), None).is_err());
}

#[test]
fn select_link_flows_and_skims_add_up_on_anaheim() {
    let Some(shared) = shared::find(&["tntp/Anaheim"]) else { return };
    parts_add_up(&tntp(&shared, "Anaheim"));
}

#[test]
fn select_link_flows_and_skims_add_up_with_a_distance_weight() {
    let mut problem = City::new(City::SEED).truth;
    problem.network.distance_factor = 0.01;
    parts_add_up(&baseline(problem));
}

#[test]
fn pigou_s_skims_and_advice_by_hand() {
    let pigou = example(Example::Pigou);
    let found = skims(&pigou, None).unwrap();
    for (matrix, time) in [(found.free_flow, 0.0), (found.user, 60.0), (found.system, 45.0)] {
        assert_close(matrix[1].unwrap(), time, 1e-9);
        assert_eq!([matrix[0], matrix[2], matrix[3]], [Some(0.0), None, Some(0.0)]);
    }
    let advice = route_advice(&pigou, 0.into(), 1.into(), None).unwrap();
    assert_eq!((advice.selfish.len(), advice.advised.len()), (1, 2));
    for route in &advice.advised {
        assert_close(route.share, 0.5, 1e-9);
        assert_close(route.time, [60.0, 30.0][route.links[0]], 1e-9);
        assert_close(route.marginal_cost, 60.0, 1e-9);
    }
    assert_close(marginal_costs(&pigou).at_equilibrium[1], 120.0, 1e-9);
    assert!(
        [(1, 0), (0, 0), (0, 2)].iter().all(|&(from, to)| route_advice(&pigou, from.into(), to.into(), None).is_err())
    );
}

#[test]
fn routes_join_their_ends_and_tie_in_what_they_are_chosen_by() {
    let base = city();
    let links = &base.problem().network.links;
    let demand = &base.problem().demand;
    let with_trips = demand.pairs().iter().map(|pair| pair.ends());
    for (origin, destination) in with_trips.chain([(1.into(), 40.into())]) {
        let advice = route_advice(&base, origin, destination, None).unwrap();
        for routes in [&advice.selfish, &advice.advised] {
            assert_close(routes.iter().map(|route| route.share).sum(), 1.0, 1e-8);
            let walk = |at, &link: &LinkId| (links[link].from == at).then_some(links[link].to);
            assert!(routes.iter().all(|route| route.links.iter().try_fold(origin, walk) == Some(destination)));
        }
        advice.selfish.iter().for_each(|route| assert_close(route.time, advice.selfish[0].time, 1e-6));
        advice.advised.iter().for_each(|r| assert_close(r.marginal_cost, advice.advised[0].marginal_cost, 1e-6));
    }
}
