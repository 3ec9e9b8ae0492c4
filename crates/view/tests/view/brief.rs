//! The figures to quote, the verdict in brief, and the settings that are shown.

use wardrop_core::{
    analyze::Question,
    examples::Example,
    model::{Demand, FlowSpan, Inputs, Link, Node, OdFlow, TimeUnit, VdfSpec},
    settings::{FIELDS, Settings},
    study,
};
use wardrop_testing::baselines::example;
use wardrop_view::present::{Valuation, has_effect, headline, quotables, savings_verdict, trust, yearly_worth};

fn quoted(inputs: &Inputs, valuation: Valuation) -> Vec<String> {
    let found = study::run(inputs, &Settings::default(), |_| {}).unwrap();
    quotables(inputs, &found, valuation).into_iter().map(|figure| figure.value).collect()
}

#[test]
fn pigous_drivers_each_lose_a_quarter_of_an_hour() {
    let mut inputs = Example::Pigou.inputs();
    let valuation = Valuation { value_of_time: 12.0, hours_a_year: 100.0, ..Valuation::default() };
    assert_eq!(quoted(&inputs, valuation), ["1.333", "250", "15", "300,000"]);
    inputs.network.time_unit = None;
    assert_eq!(quoted(&inputs, valuation), ["1.333"]);
    assert_eq!(
        quoted(&inputs, Valuation { time_unit: Some(TimeUnit::Seconds), ..valuation }),
        ["1.333", "4.17", "15", "5,000"]
    );
}

#[test]
fn a_yearly_cost_follows_the_span_that_the_trips_are_counted_over() {
    // Pigou's drivers lose 250 hours, at 20 an hour. That happens 2,000 times in 500 hours, or once on each of 250 days.
    let valuation = Valuation { currency: Some('£'), ..Valuation::default() };
    for (span, words, cost) in [
        (FlowSpan::QuarterHour, "vehicle-hours in 15 minutes", "£10 million"),
        (FlowSpan::Hour, "vehicle-hours an hour", "£2.5 million"),
        (FlowSpan::Day, "vehicle-hours a day", "£1.25 million"),
    ] {
        let mut inputs = Example::Pigou.inputs();
        inputs.network.flow_span = span;
        let found = study::run(&inputs, &Settings::default(), |_| {}).unwrap();
        let figures = quotables(&inputs, &found, valuation);
        assert_eq!([&*figures[1].value, &figures[1].unit, &figures[3].value], ["250", words, cost]);
        let tolls = Question::FullTolls.ask(&example(Example::Pigou), &mut |_| {}).unwrap();
        assert!(yearly_worth(&inputs, &found, valuation, &tolls).unwrap().contains(cost));
    }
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
    assert_eq!(quotables(&inputs, &found, Valuation::default()).last().unwrap().name, "Price of anarchy in the model");
    let tolls = Question::FullTolls.ask(&example(Example::City), &mut |_| {}).unwrap();
    assert_eq!(yearly_worth(&inputs, &found, Valuation::default(), &tolls), None);
    assert_eq!(trust(&inputs, &found).unwrap().0.answer, "The fit is poor");
}

#[test]
fn an_overloaded_network_is_not_believed() {
    // On a single road under the BPR curve, a load of 2 gives a slowdown of 3.4, and a load of 3 one of 13.15.
    let mut inputs = Example::Pigou.inputs();
    for (capacity, is_believed) in [(500.0, true), (1000.0 / 3.0, false)] {
        inputs.network.links = vec![Link::new("1", 0, 1, capacity, 10.0)];
        let found = study::run(&inputs, &Settings::default(), |_| {}).unwrap();
        let answer = headline(&inputs, &found).answer;
        assert_eq!(answer.ends_with("up to 13 times as long as on empty roads."), !is_believed, "{answer}");
        assert_eq!(trust(&inputs, &found).unwrap().0.answer == "Not at all", !is_believed);
        assert_eq!(savings_verdict(&inputs, &found).is_none(), is_believed);
    }
    // Pigou's short road, as TNTP files write it.
    inputs.network.links[0] = Link { vdf: VdfSpec::Bpr { b: 1e8, power: 1.0 }, ..Link::new("1", 0, 1, 1.0, 1e-8) };
    assert_eq!(savings_verdict(&inputs, &study::run(&inputs, &Settings::default(), |_| {}).unwrap()), None);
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

#[test]
fn only_real_streets_lead_the_speed() {
    // A motorway of 2 km takes a minute. So does the road after it, which is of 0.5 km or of 1.5.
    for (km, words) in [(0.5, "30"), (1.5, "105")] {
        let mut inputs = Example::Pigou.inputs();
        let road = |from, length| Link { length, ..Link::new(format!("{from}"), from, from + 1, 1e3, 1.0) };
        inputs.network.nodes = ["a", "b", "c"].map(Node::new).into();
        (inputs.network.links, inputs.network.zones) = (vec![road(0, 2.0), road(1, km)], Vec::new());
        (inputs.network.time_unit, inputs.network.km_per_length) = (Some(TimeUnit::Minutes), Some(1.0));
        inputs.demand[0].demand = Demand::new([OdFlow::new(0, 2, 100.0)]);
        assert_eq!(quoted(&inputs, Valuation::default())[0], words);
    }
}
