//! The figures to quote, the verdict in brief, the names of roads, and the settings that are shown.

use wardrop_core::{
    examples::Example,
    model::{Inputs, LinkId, TimeUnit},
    settings::{FIELDS, Settings},
    study,
};
use wardrop_view::present::{Valuation, has_effect, link_label, quotables, trust};

fn quoted(inputs: &Inputs, valuation: Valuation) -> Vec<String> {
    let found = study::run(inputs, &Settings::default(), |_| {}).unwrap();
    quotables(inputs, &found, valuation).into_iter().map(|figure| figure.value).collect()
}

#[test]
fn pigous_drivers_each_lose_a_quarter_of_an_hour() {
    let mut inputs = Example::Pigou.inputs();
    let valuation = Valuation { value_of_time: 12.0, hours_a_year: 100.0, time_unit: None };
    assert_eq!(quoted(&inputs, valuation), ["1.333", "250", "15", "300,000"]);
    inputs.network.time_unit = None;
    assert_eq!(quoted(&inputs, valuation), ["1.333"]);
    assert_eq!(
        quoted(&inputs, Valuation { time_unit: Some(TimeUnit::Seconds), ..valuation }),
        ["1.333", "4.17", "15", "5,000"]
    );
}

#[test]
fn a_poor_fit_gets_no_saving_to_quote() {
    let mut inputs = Example::City.inputs();
    inputs.observations.records.truncate(2);
    inputs.demand.iter_mut().for_each(|table| table.demand = table.demand.scaled(0.4));
    let mut settings = Settings::default();
    [("keep-demand", "true"), ("curve-from", "file"), ("draws", "0")]
        .into_iter()
        .for_each(|(key, value)| settings.set(key, value).unwrap());
    let found = study::run(&inputs, &settings, |_| {}).unwrap();
    assert_eq!(quotables(&inputs, &found, Valuation::default()).len(), 1);
    assert_eq!(trust(&inputs, &found).unwrap().0.answer, "The fit is poor");
}

#[test]
fn the_two_directions_of_a_road_are_told_apart() {
    let network = Example::City.inputs().network;
    assert_eq!(
        [0, 1].map(|link| link_label(&network, LinkId::new(link))),
        ["Orchard Lane eastbound (link 1)", "Orchard Lane westbound (link 2)"]
    );
}

#[test]
fn a_setting_that_is_not_shown_changes_no_result() {
    let mut city = Example::City.inputs();
    city.observations.records.truncate(3);
    let other_values = [
        ("balance", "false"),
        ("routes", "1"),
        ("shrinkage", "0.5"),
        ("kernel-c", "3"),
        ("gamma", "5"),
        ("anchor", "bpr"),
        ("iterations", "1"),
        ("rho", "3"),
        ("draws", "19"),
        ("local-share", "0.2"),
        ("count-noise", "0.2"),
        ("mean-trip-time", "3"),
        ("toll-factor", "2"),
        ("use-travel-times", "false"),
        ("seed", "5"),
        ("degree", "3"),
        ("keep-demand", "true"),
    ];
    for (inputs, recipe) in [(&city, "robust"), (&city, "paper"), (&Example::Braess.inputs(), "robust")] {
        let mut settings = Settings::default();
        [("recipe", recipe), ("draws", "0")].into_iter().for_each(|(key, value)| settings.set(key, value).unwrap());
        let mut changed = settings.clone();
        let is_hidden =
            |key: &str| FIELDS.iter().any(|field| field.key == key && !has_effect(field, Some(inputs), &settings));
        other_values.iter().filter(|(key, _)| is_hidden(key)).for_each(|(key, value)| changed.set(key, value).unwrap());
        assert_ne!(changed, settings);
        let [before, after] = [&settings, &changed].map(|own| study::run(inputs, own, |_| {}).unwrap().days);
        assert!(before == after, "{recipe}");
    }
}
