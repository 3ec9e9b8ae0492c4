//! How the Robust recipe's tests, assumptions and corrections are shown. The fit is made up, so every value is known.

use crate::results::{assert_close, column, numbers, ring};
use wardrop_core::{
    estimate::*,
    math::Status,
    model::*,
    settings::{Recipe, Settings},
    study::*,
};
use wardrop_view::{
    charts,
    map::{Measure, Theme},
    present::{self, Judgement, Policy},
    report::StudyReport,
};

/// One day on a ring of four links, whose ids start with a tag. The loss is 2 %, and the mean trip is assumed.
fn fitted() -> (Inputs, Study) {
    let (mut inputs, mut study) = ring("<i>", 4, 2, 1);
    inputs.network.km_per_length = Some(1.609);
    let demand = Demand::new([OdFlow::new(0, 1, 10.0)]);
    let count = |(link, observed, predicted)| HeldOutCount { link: LinkId::new(link), observed, predicted };
    let fit = JointFit {
        times: None,
        roads: RoadTreatment::Typical,
        corrections: RoadCorrections::default(),
        trips: Some(TripEstimate {
            target: Some(TripTarget { measure: TripMeasure::Time, mean: 0.2, supplied: false }),
            distribution: TripDistribution {
                bin_width: 5.0 / 60.0,
                estimated: vec![0.2, 0.5, 0.3],
                prior: vec![0.3, 0.4, 0.3],
            },
            poa_by_mean_trip: vec![(0.15, 1.019), (0.2, 1.02), (0.3, 1.021)],
            poa_by_peak_share: Vec::new(),
        }),
        hold_out: Some(HoldOut {
            counts: [(0, 100.0, 130.0), (1, 200.0, 160.0), (2, 3000.0, 2400.0)].map(count).into(),
            baseline: Baseline::RoadTypeMean,
            baseline_error: 0.3,
        }),
        doubted_counts: Vec::new(),
        demand: demand.clone(),
        curve: None,
        flows: vec![1000.0; 4],
        prior: PriorKind::Gravity,
        prior_demand: demand,
        days_depart: false,
        validation: Vec::new(),
        held_out_error: Some(0.2),
        advice: DataAdvice::default(),
        objective: Vec::new(),
        status: Status::Converged,
        state: None,
    };
    let model = study.models[0].as_mut().unwrap();
    (model.base_demand, model.curve) = (BaseDemand::Joint(fit.into()), CurveEstimate::File);
    study.plan.recipe = Recipe::Robust;
    let day = &mut study.days[0];
    (day.poa_model, day.mean_trip) = (1.02, Some(MeanTrip { time: 0.2, length: 10.0 }));
    day.user.flows = vec![1000.0; 4];
    day.observed.as_mut().unwrap().flow_error = 0.1;
    let flows = vec![Some(1250.0), None, Some(1000.0), Some(1000.0)];
    inputs.observations.records =
        vec![Observation { movements: Vec::new(), classes: Vec::new(), day: day.day.unwrap(), period: None, flows }];
    (inputs, study)
}

fn joint(study: &mut Study) -> &mut JointFit {
    let BaseDemand::Joint(fit) = &mut study.models[0].as_mut().unwrap().base_demand else { panic!("not Robust") };
    fit
}

fn part(inputs: &Inputs, study: &Study, topic: &str) -> Option<Judgement> {
    let parts = present::judgements(&inputs.network, study, &Verdict::of(inputs, study));
    parts.into_iter().find(|part| part.topic == topic)
}

/// Asserts that the answer and the reasons of one part of the verdict have all of `words`.
#[track_caller]
fn says(inputs: &Inputs, study: &Study, topic: &str, words: &[&str]) {
    let part = part(inputs, study, topic).unwrap();
    let text = format!("{}. {}", part.answer, part.reasons).replace('\u{a0}', " ");
    assert!(words.iter().all(|word| text.contains(word)), "{text}");
}

/// Gives the study an estimate, and draws that lie evenly around it up to `reach` away.
fn with_draws(study: &mut Study, poa: f64, reach: f64) {
    study.plan.draws = 19;
    study.days[0].poa_model = poa;
    let draw = |number: u32| {
        let poa = vec![poa + reach * (f64::from(number) / 9.0 - 1.0)];
        Draw { number, curve: None, poa, gains: Default::default(), status: Status::Converged }
    };
    study.draws = vec![(0..19).map(draw).collect()];
    study.summarise_draws();
}

#[test]
fn the_grade_and_the_words_set_the_model_beside_the_simple_rule() {
    let (inputs, mut study) = fitted();
    says(&inputs, &study, "Fit", &["Usual for a planning model", "off by 20 %", "type and lanes is off by 30 %"]);
    for (own, baseline, grade, words) in [
        (0.15, 0.05, Grade::Close, "does not beat"),
        (0.16, 0.3, Grade::Rough, "beats that rule"),
        (0.35, 0.35, Grade::Rough, "about as well"),
        (0.36, 0.6, Grade::Poor, "beats that rule"),
        (0.24, 0.2, Grade::Rough, "does not beat"),
        // Three counts, of which one makes nearly all of the error, cannot show that the model is worse.
        (0.26, 0.2, Grade::Rough, "does not beat"),
    ] {
        let fit = joint(&mut study);
        (fit.held_out_error, fit.hold_out.as_mut().unwrap().baseline_error) = (Some(own), baseline);
        assert_eq!(GoodnessOfFit::of(&study).unwrap().grade(), grade, "{own} against {baseline}");
        says(&inputs, &study, "Fit", &[words]);
    }
    let counts = &mut joint(&mut study).hold_out.as_mut().unwrap().counts;
    *counts = counts.repeat(10_000);
    says(&inputs, &study, "Fit", &["Poor", "much worse"]);
}

#[test]
fn unseen_counts_are_scored_by_volume_group() {
    let (mut inputs, study) = fitted();
    assert_eq!(part(&inputs, &study, "Your validation counts"), None);
    inputs.keep_back_for_validation(vec![("station".to_owned(), LinkId::new(0))]);
    // The model has 1,000 where 1,250 were counted.
    says(&inputs, &study, "Your validation counts", &["Off by 20 %", "1 count", "0 % have a GEH"]);
    let table = present::volume_groups_table(&study, &Verdict::of(&inputs, &study));
    let labels = ["Under 250", "2,000 to 4,000", "All", "1,000 to 2,000", "All"];
    assert_eq!(column(&table, "hourly_volume"), labels.map(Cell::from));
    let all = (362_500.0_f64 / 3.0).sqrt() / 1100.0;
    assert_close(&numbers(&table, "rmse_share"), &[1250.0_f64.sqrt() / 150.0, 0.2, all, 0.2, 0.2]);
    assert_close(&numbers(&table, "geh_under_5"), &[1.0, 0.0, 2.0 / 3.0, 0.0, 0.0]);
}

#[test]
fn the_verdict_states_what_was_assumed_and_what_was_supplied() {
    let (mut inputs, mut study) = fitted();
    says(&inputs, &study, "Mean trip", &["Assumed, 12 minutes", "mean-trip-length", "16 km"]);
    says(&inputs, &study, "Prior demand", &["the network alone", "No node is a gateway"]);
    assert_eq!(part(&inputs, &study, "Roads"), None);

    let size = ZoneSize::Residents { population: 100.0, jobs: Some(50.0) };
    inputs.land_use = LandUse {
        zones: vec![ZoneActivity { nodes: vec![NodeId::new(0)], size }],
        gateways: vec![NodeId::new(3)],
        commuting: Some(Demand::default()),
        ..LandUse::default()
    };
    let fit = joint(&mut study);
    fit.trips.as_mut().unwrap().target = Some(TripTarget { measure: TripMeasure::Length, mean: 10.0, supplied: true });
    fit.doubted_counts = vec![LinkId::new(2)];
    says(&inputs, &study, "Mean trip", &["Supplied, 16 km"]);
    says(&inputs, &study, "Prior demand", &["people and jobs, and from commuting flows", "1 gateway: <i>4"]);
    says(&inputs, &study, "Suspect data", &["Link <i>3", "little weight"]);
}

#[test]
fn corrected_roads_reach_the_verdict_the_table_and_the_map() {
    let (inputs, mut study) = fitted();
    let links = |study: &Study| present::links_table(&inputs.network, study, &study.days);
    assert_eq!(links(&study).columns.last().unwrap(), "system_congestion");

    let corrections = &mut joint(&mut study).corrections;
    corrections.time_factors = vec![1.2, 1.0, 1.0, 1.0];
    corrections.capacity_factors = vec![0.5, 1.1, 0.95, 1.0];
    says(&inputs, &study, "Roads", &["capacity on 3 links, typically by 10 % and at most by 50 %"]);
    // The first link is exactly full, so BPR gives it 1.15 times its corrected 0.12 hours.
    let first = ["user_time", "fitted_free_flow_time", "fitted_capacity"];
    assert_close(&first.map(|name| numbers(&links(&study), name)[0]), &[0.138, 0.12, 1000.0]);
    let loads = Theme::of_day(&inputs.network, &study, &study.days[0], Measure::Load, Policy::User).values;
    assert_eq!([loads[0], loads[3]], [Some(1.0), Some(0.5)]);
}

#[test]
fn the_data_that_would_narrow_the_range_most_come_first() {
    let (inputs, mut study) = fitted();
    let first = |study: &Study| Verdict::of(&inputs, study).needs.remove(0);
    assert_eq!(first(&study), Need::Zones);
    joint(&mut study).trips.as_mut().unwrap().poa_by_mean_trip = vec![(0.15, 1.01), (0.3, 1.04)];
    assert_eq!(first(&study), Need::MeanTrip([1.01, 1.04]));
    joint(&mut study).trips.as_mut().unwrap().poa_by_peak_share = vec![(0.08, 1.005), (0.12, 1.06)];
    assert_eq!(first(&study), Need::HourlyCounts([1.005, 1.06]));

    joint(&mut study).held_out_error = Some(0.5);
    with_draws(&mut study, 1.04, 0.03);
    let poor = present::headline(&inputs, &study);
    assert!(poor.answer.contains("predicts hidden counts poorly") && poor.answer.contains("interval: 1"), "{poor:?}");
    assert!(poor.detail.contains("narrow the range most: hourly counts"), "{poor:?}");
    let notes = present::study_notes(&inputs, &study);
    assert!(notes.iter().any(|note| note.text.contains("length of trips") && note.text.contains("by direction")));

    joint(&mut study).trips.as_mut().unwrap().target.as_mut().unwrap().supplied = true;
    assert!(!Verdict::of(&inputs, &study).needs.iter().any(|need| matches!(need, Need::MeanTrip(_))));
}

#[test]
fn the_middle_of_the_draws_is_quoted_once_there_are_any() {
    let (inputs, mut study) = fitted();
    with_draws(&mut study, 1.08, 0.01);
    study.days[0].poa_model = 1.04;
    study.summarise_draws();
    assert!(present::headline(&inputs, &study).answer.contains("adds 8\u{a0}%"));
    assert_eq!(present::quotables(&inputs, &study, Default::default())[0].value, "1.08");
}

#[test]
fn the_headline_has_only_the_digits_that_its_interval_supports() {
    let (inputs, mut study) = fitted();
    for (poa, reach, words) in [
        (1.0523, 0.03, "adds 5 % to"),
        (1.0523, 0.004, "adds 5.2 % to"),
        (1.0012, 0.0005, "small in any case: at most 0.2 %"),
    ] {
        with_draws(&mut study, poa, reach);
        let answer = present::headline(&inputs, &study).answer.replace('\u{a0}', " ");
        assert!(answer.contains(words), "{answer}");
    }
}

#[test]
fn the_figures_hold_the_fit_in_minutes_and_leave_out_what_does_not_apply() {
    let (inputs, mut study) = fitted();
    let table = |study: &Study, name: &str| {
        let figures = charts::study_figures(&inputs.network, study);
        figures.into_iter().find(|figure| figure.name.starts_with(name)).map(|figure| figure.table)
    };
    let times = table(&study, "trip_times").unwrap();
    assert_eq!(column(&times, "Trip time (minutes)"), ["0–5", "5–10", "10 or more"].map(Cell::from));
    assert_close(&numbers(&times, "Prior"), &[0.3, 0.4, 0.3]);
    let by_mean = table(&study, "loss_by_mean_trip").unwrap();
    assert_close(&numbers(&by_mean, "Mean trip time"), &[9.0, 12.0, 18.0]);
    assert_close(&numbers(&by_mean, "Loss"), &[0.019, 0.02, 0.021]);
    assert_close(&numbers(&table(&study, "held_out_counts").unwrap(), "Predicted"), &[130.0, 160.0, 2400.0]);
    assert_eq!(table(&study, "loss_by_peak_share"), None);
    joint(&mut study).trips.as_mut().unwrap().poa_by_peak_share = vec![(0.08, 1.01), (0.12, 1.03)];
    assert_close(&numbers(&table(&study, "loss_by_peak_share").unwrap(), "Loss"), &[0.01, 0.03]);

    let report = |study: &Study| {
        let (inputs, settings) = (&inputs, &Settings::default());
        StudyReport {
            provenance: &Default::default(),
            title: "",
            sources: &[],
            inputs,
            settings,
            study,
            day: None,
            valuation: Default::default(),
            scenarios: &[],
        }
        .files()
        .remove(0)
        .1
    };
    let added = ["How long the trips are", "against the peak share", "Held-out predictions", "Error by volume group"];
    let html = report(&study);
    assert!(added.iter().all(|title| html.contains(title)) && !html.contains("<i>") && !html.contains("NaN"));
    // A stored part of the first version has neither result.
    let fit = joint(&mut study);
    (fit.trips, fit.hold_out) = (None, None);
    let html = report(&study);
    assert!(!added.iter().any(|title| html.contains(title)) && !html.contains("simple rule"));
}

#[test]
fn the_curve_that_the_files_state_is_named_and_drawn_everywhere() {
    let (mut inputs, study) = fitted();
    inputs.network.curve = Some(CongestionCurve::polynomial(vec![1.0, 0.0, 2.0]));
    says(&inputs, &study, "Congestion curve", &["1 + 2 z²"]);
    let network = &inputs.network;
    for figure in [
        charts::study_curve(network, &study),
        charts::group_curve(network, &study, 0),
        charts::curve(network, &CurveEstimate::File),
        charts::curves_across(network, study.models[0].as_slice()),
        charts::compare_curves(network, &[&study], 0),
    ] {
        let last = figure.plot().layers[0].points.last().unwrap();
        assert_close(&[last.value], &[1.0 + 2.0 * last.at * last.at]);
        assert!(!figure.caption.contains("BPR"), "{}", figure.caption);
    }
}

#[test]
fn an_overloaded_road_does_not_squash_the_measured_times() {
    let (inputs, mut study) = fitted();
    let (held_out, adjusted, loss_share) = Default::default();
    let points = vec![[0.5, 1.2], [1.2, 2.0]];
    joint(&mut study).times =
        Some(TimeFit { shows_slope: true, shows_free_flow: true, held_out, points, adjusted, loss_share });
    let curve = CongestionCurve::polynomial(vec![1.0, 0.0, 0.0, 0.5]);
    let fit = ConvexFit { curve, max_load: 5.0, informed: true, objective: 0.0, status: Status::Converged };
    study.models[0].as_mut().unwrap().curve =
        CurveEstimate::Convex { fit, method: ConvexMethod::TravelTime, learnt: true };
    let figure = charts::study_curve(&inputs.network, &study);
    let points = || figure.plot().layers.iter().flat_map(|layer| &layer.points);
    // The curve ends at 63.5. The measured points should fill at least half of each axis.
    assert!((2.0..4.0).contains(&points().map(|point| point.value).fold(0.0, f64::max)));
    assert!((1.2..2.4).contains(&points().map(|point| point.at).fold(0.0, f64::max)));
}

#[test]
fn a_day_that_kept_the_base_demand_is_named() {
    let (inputs, mut study) = fitted();
    for (moved, is_named) in [(0.0, true), (0.1, false)] {
        study.days[0].adjustment =
            Some(Adjustment { objective: vec![9.0; 2], moved: vec![0.0, moved], status: Status::Converged });
        let notes = present::study_notes(&inputs, &study);
        assert_eq!(notes.iter().any(|note| note.text.contains("the base demand stands")), is_named);
    }
}
