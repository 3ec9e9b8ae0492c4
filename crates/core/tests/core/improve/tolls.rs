use super::*;
use wardrop_core::analyze::{few_tolls, full_tolls};
use wardrop_testing::shared;

/// The total time of a cold equilibrium with `tolls` written into the network.
fn cold_with(base: &BaseCase, tolls: &[f64]) -> f64 {
    let mut problem = base.problem().clone();
    problem.network.toll_factor = 1.0;
    problem.network.links.iter_mut().zip(tolls).for_each(|(link, &toll)| link.toll = toll);
    cold(&problem)
}

#[test]
fn full_tolls_bring_about_the_optimum_up_to_chicago_sketch() {
    let Some(shared) = shared::find(&["tntp", "../reference/tntp.csv"]) else { return };
    let networks = references(&shared);
    let last = networks.iter().position(|(name, _)| name == "Chicago-Sketch").unwrap();
    for (name, [_, system]) in &networks[..=last] {
        let tolled = full_tolls(&tntp(&shared, name));
        assert!(tolled.totals.convergence.converged(), "{name}");
        assert_close(tolled.totals.time, *system, 1e-6);
    }
}

#[test]
fn pigou_s_toll_is_half_an_hour_on_the_short_road() {
    let pigou = example(Example::Pigou);
    for found in [full_tolls(&pigou), few_tolls(&pigou, 1, &mut |_| {}).best] {
        assert_eq!(found.links(), [1.into()]);
        assert_close(found.tolls[1], 30.0, 1e-3);
        assert_close(found.revenue(), 500.0 * 30.0, 1e-3);
    }
}

#[test]
fn one_toll_on_braess_s_shortcut_wins_everything_though_its_full_toll_is_zero() {
    let found = few_tolls(&example(Example::Braess), 1, &mut |_| {}).best;
    assert_eq!(found.links(), [4.into()]);
    // The optimum sends 500 drivers over the shortcut and 1,750 over each highway.
    assert_close(found.totals.time, 2.0 * 2250.0 * 22.5 + 2.0 * 1750.0 * 45.0, 1e-6);
}

#[test]
fn a_few_tolls_beat_the_largest_full_tolls_on_sioux_falls() {
    let Some(shared) = shared::find(&["tntp/SiouxFalls"]) else { return };
    let base = tntp(&shared, "SiouxFalls");
    let full = full_tolls(&base);
    let mut with_fewer = base.totals(Objective::User).time;
    for limit in [1, 5, 10] {
        let found = few_tolls(&base, limit, &mut |_| {});
        assert!(found.best.links().len() <= limit && found.best.tolls.iter().all(|&toll| toll >= 0.0));
        let total = cold_with(&base, &found.best.tolls);
        assert_close(found.best.totals.time, total, 1e-7);
        // "Largest" may mean the toll or what it raises.
        for weights in [vec![1.0; full.flows.len()], full.flows.clone()] {
            let mut order = full.links();
            order.sort_by(|&a, &b| (full.tolls[b] * weights[b]).total_cmp(&(full.tolls[a] * weights[a])));
            let mut kept = vec![0.0; weights.len()];
            order[..limit].iter().for_each(|&link| kept[link] = full.tolls[link]);
            assert!(total < cold_with(&base, &kept), "K = {limit}");
        }
        assert!(total < with_fewer);
        with_fewer = total;
    }
}

#[test]
fn no_links_win_nothing_and_all_links_everything() {
    let base = city();
    for (limit, share) in [(0, 0.0), (usize::MAX, 1.0)] {
        let found = few_tolls(&base, limit, &mut |_| {}).best;
        assert_close(found.totals.share_won(&found.user, &found.system).unwrap(), share, 1e-5);
    }
}

#[test]
fn no_toll_is_put_on_a_zone_s_connector() {
    let Some(inputs) = shared::cambridge(&[]) else { return };
    let mut settings = wardrop_core::settings::Settings::default();
    settings.set("draws", "0").unwrap();
    let study = wardrop_core::study::run(&inputs, &settings, |_| {}).unwrap();
    let day = &study.days[0];
    let base = baseline(wardrop_core::study::day_problem(&inputs, &settings, study.model_of(day).unwrap(), day));
    let (found, network) = (few_tolls(&base, 5, &mut |_| {}).best, &inputs.network);
    let tolled: Vec<_> = network.link_ids().filter(|&link| found.tolls[link] > 0.0).collect();
    assert!(tolled.len() == 5 && !tolled.iter().any(|&link| network.is_connector(link)), "{tolled:?}");
}
