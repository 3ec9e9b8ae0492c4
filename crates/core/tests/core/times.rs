//! Studies that are fitted to measured travel times.

use wardrop_core::{
    math::Random,
    model::{
        Day, DayType, Demand, DemandTable, Inputs, Link, Network, Node, Observation, Observations, OdFlow, Period,
        TimeRecord, TimeUnit, TravelTimes, literal,
    },
    settings::Settings,
    study::{self, CurveBasis, Need, Pace, Study, TimeErrors, Verdict},
};
use wardrop_stored::{ReadOptions, Repair};
use wardrop_testing::{shared, support::assert_close};

const ROADS: usize = 40;

fn run(inputs: &Inputs, period: Period, draws: u32) -> (Study, Verdict) {
    let mut settings = Settings { period: Some(period), day_type: Some(DayType::Weekday), ..Settings::default() };
    settings.robust.draws = literal(draws);
    let study = study::run(inputs, &settings, |_| {}).unwrap();
    assert!(study.converged());
    let verdict = Verdict::of(inputs, &study);
    (study, verdict)
}

/// Roads that lead nowhere else, so that each one's flow is its pair's trips. The file gives each 1 minute and a capacity
/// of 1,000. Each really takes 1.5 minutes when empty, and in the peak it has a delay of its own that grows with this
/// `power` of its flow. Each of the `periods` comes with its share of the peak's traffic.
fn separate_roads(power: f64, periods: &[(Period, f64)]) -> (Inputs, Vec<f64>) {
    let random = &mut Random::new(5, 0);
    let nodes = (0..2 * ROADS).map(|node| Node::new(node.to_string())).collect();
    let road = |at: usize| Link { length: 1.0, ..Link::new(at.to_string(), 2 * at, 2 * at + 1, 1e3, 1.0) };
    let links = (0..ROADS).map(road).collect();
    let network =
        Network { nodes, links, time_unit: Some(TimeUnit::Minutes), km_per_length: Some(1.0), ..Network::default() };
    let flows: Vec<f64> = (0..ROADS).map(|_| random.uniform(600.0, 900.0)).collect();
    let delays: Vec<f64> = (0..ROADS).map(|_| random.uniform(0.5, 1.5)).collect();
    let (mut records, mut times) = (Vec::new(), Vec::new());
    for &(period, level) in periods {
        let (day, period) = (Day::Number(1), Some(period));
        let time = |delay: &f64| Some((1.5 + delay * libm::pow(level, power)) * (1.0 + 0.01 * random.normal()));
        times.push(TimeRecord { day, period, times: delays.iter().map(time).collect() });
        let counts = flows.iter().map(|flow| Some(level * flow)).collect();
        records.extend((level > 0.0).then(|| Observation::new(day, period, counts)));
    }
    let demand = Demand::new(flows.iter().enumerate().map(|(at, &flow)| OdFlow::new(2 * at, 2 * at + 1, flow)));
    let demand = vec![DemandTable { file: String::new(), scope: Default::default(), demand }];
    let observations = Observations { records, times: TravelTimes::of_links(&network, times), ..Default::default() };
    (Inputs { network, demand, observations, ..Inputs::default() }, delays)
}

/// The power with which the fitted curve's delay grows at a load of 0.75.
fn power_of(study: &Study) -> f64 {
    let curve = study.models[0].as_ref().unwrap().curve.curve().unwrap();
    libm::log((curve.value(0.76) - 1.0) / (curve.value(0.74) - 1.0)) / libm::log(0.76 / 0.74)
}

#[test]
fn a_quieter_period_shows_the_power_and_the_night_shows_the_free_flow_time() {
    for power in [1.5, 3.0, 5.0] {
        let (inputs, delays) = separate_roads(power, &[(Period::Md, 0.7), (Period::Pm, 1.0), (Period::Nt, 0.0)]);
        let (study, verdict) = run(&inputs, Period::Pm, 0);
        assert_close(power_of(&study), power, 0.15);
        assert_eq!(verdict.curves, [(CurveBasis::TravelTimes, 1)]);
        let day = &study.days[0];
        let both = study.free_flow_times(&inputs.network, day).into_iter().zip(study.link_times(&inputs.network, day));
        for ((free, time), delay) in both.zip(delays) {
            assert_close(free, 1.5, 0.08);
            assert_close(time, 1.5 + delay, 0.08);
        }
    }
}

#[test]
fn one_period_shows_the_level_and_says_that_the_slope_is_assumed() {
    let found =
        [1.5, 5.0].map(|power| run(&separate_roads(power, &[(Period::Pm, 1.0), (Period::Nt, 0.0)]).0, Period::Pm, 19));
    assert_eq!(power_of(&found[0].0), power_of(&found[1].0));
    let (study, verdict) = &found[0];
    assert_eq!(verdict.curves, [(CurveBasis::TimedLevel, 1)]);
    assert!(!verdict.curves[0].0.is_learnt() && verdict.needs.contains(&Need::QuieterPeriod));
    // The band is narrow where the times were measured, and wide under half of that traffic.
    let width = |load: f64| {
        let (_, spread) = study.intervals.bands[0].iter().find(|own| own.0 >= load).unwrap();
        (spread.interval()[1] - spread.interval()[0]) / (spread.median - 1.0)
    };
    assert!(width(0.37) > 2.0 * width(0.75), "{} and {}", width(0.37), width(0.75));
}

#[test]
fn a_wrong_match_and_a_slow_empty_road_bend_nothing_else() {
    let (mut inputs, delays) = separate_roads(3.0, &[(Period::Pm, 1.0), (Period::Nt, 0.0)]);
    let peak = &mut inputs.observations.times.records[0].times;
    (peak[0], peak[1]) = (Some(40.0), Some(6.0));
    inputs.observations.records[0].flows[1] = Some(10.0);
    inputs.demand[0].demand =
        inputs.demand[0].demand.with_volumes(inputs.observations.records[0].flows.iter().flatten().copied());
    let (study, _) = run(&inputs, Period::Pm, 0);
    let times = study.link_times(&inputs.network, &study.days[0]);
    (2..ROADS).for_each(|road| assert_close(times[road], 1.5 + delays[road], 0.08));
    assert!(study.days[0].user.congestion[1] < 1.05, "{}", study.days[0].user.congestion[1]);
}

#[test]
fn a_hidden_time_changes_nothing_in_the_fit() {
    let (mut inputs, _) = separate_roads(3.0, &[(Period::Md, 0.7), (Period::Pm, 1.0), (Period::Nt, 0.0)]);
    inputs.observations.times.segments[3].is_hidden = true;
    let (before, verdict) = run(&inputs, Period::Pm, 0);
    assert_eq!(verdict.times.unwrap().kept_back.unwrap()[0].count, 1);
    inputs.observations.times.records.iter_mut().for_each(|record| record.times[3] = Some(9.0));
    inputs.observations.times.segments[3].quiet_time = Some(0.2);
    assert_eq!(run(&inputs, Period::Pm, 0).0.days, before.days);
}

fn real(files: &[&str], options: &ReadOptions) -> Option<Inputs> {
    Some(wardrop_import::read(&shared::find(files)?.files(files), options, &mut |_| {}).inputs.unwrap())
}

#[test]
fn slow_streets_neither_slow_the_motorways_nor_quicken_the_empty_roads() {
    let Some(inputs) = shared::cambridge(&[]) else { return };
    let mut settings = Settings { period: Some(Period::Am), ..Settings::default() };
    (settings.robust.draws, settings.robust.mean_speed) = (literal(0), Some(literal(21.0)));
    let (study, network) = (study::run(&inputs, &settings, |_| {}).unwrap(), &inputs.network);
    assert_close(Pace::of(network, &study).unwrap().street_speed.unwrap(), 21.0, 0.05);
    let (times, free) = (study.link_times(network, &study.days[0]), study.free_flow_times(network, &study.days[0]));
    // The A14 is mapped as a trunk road. Bluetooth gives both roads about 60 to 80 km/h in the morning.
    for name in ["M11", "A14"] {
        let roads = || network.link_ids().filter(|&link| network.links[link].name.as_deref() == Some(name));
        let [length, minutes] =
            roads().fold([0.0; 2], |sums, link| [sums[0] + network.links[link].length, sums[1] + times[link]]);
        assert!(60.0 * length / minutes > 55.0, "{name} moves at {} km/h", 60.0 * length / minutes);
    }
    assert!(network.links.iter().zip(free).all(|(link, free)| free >= 0.9 * link.free_flow_time));
}

#[test]
fn a_timed_motorway_leaves_the_streets_as_they_are() {
    let (mut inputs, _) = separate_roads(4.0, &[(Period::Pm, 1.0)]);
    for (at, link) in inputs.network.links.iter_mut().enumerate() {
        link.road_type = Some(if at < ROADS / 2 { "motorway" } else { "street" }.to_owned());
    }
    let street_time = |motorway_minutes: f64| {
        let mut inputs = inputs.clone();
        inputs.observations.times.records[0].times =
            (0..ROADS).map(|at| (at < ROADS / 2).then_some(motorway_minutes)).collect();
        let (study, _) = run(&inputs, Period::Pm, 0);
        let times = study.link_times(&inputs.network, &study.days[0]);
        assert_close(times[0], motorway_minutes, 0.1);
        times[ROADS - 1]
    };
    assert_close(street_time(4.0), street_time(1.3), 0.05);
}

#[test]
fn cambridge_drives_as_its_bluetooth_journeys_do() {
    let Some(inputs) = shared::cambridge(&["bluetooth_segments.csv", "bluetooth_times.csv"]) else { return };
    let ((study, verdict), network) = (run(&inputs, Period::Am, 0), &inputs.network);
    let times = verdict.times.unwrap();
    let (fit, [hidden, baseline]) = (times.errors.unwrap(), times.held_out.unwrap());
    assert!(fit.count >= 70 && fit.accepted_share >= 0.85, "{fit:?}");
    assert!(hidden.median_error < baseline.median_error && (hidden.total_ratio - 1.0).abs() < 0.1, "{hidden:?}");
    let free = study.free_flow_times(network, &study.days[0]);
    let nights =
        inputs.observations.times.segments.iter().filter_map(|own| Some((own.sum(|link| free[link]), own.quiet_time?)));
    assert_close(TimeErrors::of(network, nights).unwrap().total_ratio, 1.0, 0.1);
    assert!(study.models[0].as_ref().unwrap().notes.iter().any(|note| note.text.contains("one typical day")));
}

#[test]
fn fresnos_slow_streets_give_no_flat_curve() {
    let files = ["fresno/links.csv", "fresno/nodes.csv", "fresno/demand.csv", "fresno/counts.csv", "fresno/speeds.csv"];
    let Some(inputs) = real(&files, &ReadOptions::default()) else { return };
    let (study, verdict) = run(&inputs, Period::Pm, 0);
    assert_close(verdict.times.unwrap().errors.unwrap().total_ratio, 1.0, 0.05);
    // The measured times are 1.17 times those at the reference speeds.
    assert_close(1.0 / (1.0 - Pace::of(&inputs.network, &study).unwrap().delay_share), 1.17, 0.1);
    // On Sundays the counts fall to 0.73, and the arterials' delay to 0.59, which is a power of 1.7.
    assert!((1.2..2.4).contains(&power_of(&study)), "{}", power_of(&study));
}

#[test]
fn englands_slowest_links_are_as_slow_in_the_model() {
    let options = ReadOptions { repairs: [Repair::PerMinute].into(), ..ReadOptions::default() };
    let Some(inputs) = real(&["england"], &options) else { return };
    let mut journeys = run(&inputs, Period::Am, 0).1.times.unwrap().journeys;
    let free = |segment: usize| {
        inputs.observations.times.segments[segment].sum(|link| inputs.network.links[link].free_flow_time)
    };
    journeys.sort_by(|a, b| (b.observed / free(b.segment)).total_cmp(&(a.observed / free(a.segment))));
    journeys[..10].iter().for_each(|own| assert_close(own.modelled, own.observed, 0.15));
}

#[test]
fn seattles_export_is_placed_as_it_is() {
    let files =
        ["seattle/downtown_overpass.json", "seattle/TMC_Identification.csv", "seattle/data_for_calibration.csv"];
    let Some(inputs) = real(&files, &ReadOptions::default()) else { return };
    let segments = &inputs.observations.times.segments;
    // Thirteen lie on the map, and some of those on streets that lead nowhere else on it.
    assert!((8..=15).contains(&segments.len()), "{}", segments.len());
    assert!(segments.iter().all(|own| own.quiet_time.is_some()));
    assert!(run(&inputs, Period::Pm, 0).1.is_only_timed());
}

#[test]
fn a_fixed_curve_keeps_its_road_types_through_their_text() {
    let (mut inputs, _) = separate_roads(2.0, &[(Period::Am, 1.0)]);
    inputs.observations = Observations::default();
    inputs.network.links[0].road_type = Some("fast; x=y".to_owned());
    let mut settings = Settings::default();
    settings.set("cost-coefficients", "1,0,2").unwrap();
    settings.set("cost-road-types", "fast; x=y=1,0.5; absent=1,9;").unwrap();
    let day = study::run(&inputs, &settings, |_| {}).unwrap().days.remove(0);
    let loads = [0, 1].map(|link| day.user.flows[link] / 1e3);
    assert_close(day.user.congestion[0], 1.0 + 0.5 * loads[0], 1e-12);
    assert_close(day.user.congestion[1], 1.0 + 2.0 * loads[1] * loads[1], 1e-12);

    assert!(settings.set("cost-road-types", "fast=1,x").unwrap_err().contains("fast=1,x"));
    settings.set("cost-road-types", "fast=0").unwrap();
    assert!(study::run(&inputs, &settings, |_| {}).unwrap_err().cause.starts_with("fast: "));
}
