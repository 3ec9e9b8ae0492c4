//! Every kind of volume-delay function against numerical derivatives and integrals.

use wardrop_core::{
    math::Random,
    model::{CongestionCurve, Link, VdfKind},
};
use wardrop_testing::support::network;

#[track_caller]
fn assert_near(found: f64, expected: f64, scale: f64, what: &str) {
    assert!((found - expected).abs() <= 1e-5 * (expected.abs() + scale), "{what}: {found} is not {expected}");
}

#[test]
fn derivatives_integrals_and_marginal_costs_agree_with_numerical_ones() {
    let random = &mut Random::new(5, 0);
    let shared = CongestionCurve::up_to(vec![1.0, 0.1, 0.3, 0.2], Some(0.9));
    for (round, kind) in VdfKind::ALL.iter().cycle().take(40 * VdfKind::ALL.len()).enumerate() {
        let mut values = vec![1.0; kind.parameters.iter().map(|p| p.position + 1).max().unwrap_or(0)];
        kind.parameters.iter().for_each(|p| values[p.position] = p.usual * random.uniform(0.6, 2.0));
        let spec = (kind.with_values)(&values).unwrap();
        assert_eq!((spec.kind(), spec.values(), VdfKind::named(kind.name)), (*kind, values, Some(*kind)));
        let mut road = network(2, [(0, 1, spec)]);
        road.links[0].capacity = random.uniform(50.0, 200.0);
        road.links[0].length = random.uniform(0.5, 5.0);
        let curve = (round % 4 == 0).then_some(&shared);
        let (link, flow, step) = (&road.links[0], random.uniform(10.0, 250.0), 1e-3);
        let vdf = road.vdf_of(link, curve);
        let derivative = |f: &dyn Fn(f64) -> f64| (f(flow + step) - f(flow - step)) / (2.0 * step);
        let (time, slope) = vdf.evaluate(flow);
        assert_near(slope, derivative(&|x| vdf.evaluate(x).0), 1e-5, kind.name);
        assert_near(vdf.second_derivative(flow), derivative(&|x| vdf.evaluate(x).1), 1e-7, kind.name);
        assert_near(time, derivative(&|x| vdf.integral(x)), 0.0, kind.name);
        assert_near(vdf.marginal().evaluate(flow).0, derivative(&|x| x * vdf.evaluate(x).0), 0.0, kind.name);
        let marginal = vdf.marginal();
        assert_near(marginal.evaluate(flow).1, derivative(&|x| marginal.evaluate(x).0), 1e-5, kind.name);
        assert_near(marginal.second_derivative(flow), derivative(&|x| marginal.evaluate(x).1), 1e-7, kind.name);
        assert_near(marginal.integral(flow), flow * time, 0.0, kind.name);
        assert_eq!(vdf.integral(0.0), 0.0);

        let with = |change: &dyn Fn(&mut Link)| {
            let mut link = link.clone();
            change(&mut link);
            road.vdf_of(&link, curve)
        };
        let per_capacity = derivative(&|x| with(&|link| link.capacity += x - flow).evaluate(flow).0);
        assert_near(road.time_per_capacity(curve, &[flow])[0], per_capacity, 1e-5, kind.name);
        let per_capacity = derivative(&|x| with(&|link| link.capacity += x - flow).integral(flow));
        assert_near(road.integral_per_capacity(curve, &[flow])[0], per_capacity, 1e-3, kind.name);
        let per_time =
            derivative(&|x| with(&|link| link.set_free_flow_time(link.free_flow_time + x - flow)).evaluate(flow).0);
        assert_near(road.time_per_free_flow_time(curve)[0].evaluate(flow).0, per_time, 0.0, kind.name);
    }
}
