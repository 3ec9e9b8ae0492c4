//! What the first release stored still opens whole. `tests/fixtures/README.md` describes the fixtures.
//!
//! The expected values are those that the release was given. If a type changes, change how they are spelt here, but not
//! the values.

use base64::{Engine, engine::general_purpose::STANDARD};
use flate2::read::GzDecoder;
use serde_json::Value;
use std::fs;
use wardrop_core::{
    analyze::{Amount, Change, Scenario},
    assign::Algorithm,
    estimate::{AdjustOptions, Anchor, CurveOptions, GlsOptions, PairLevel, RobustOptions, RouteWeight, StepRule},
    model::{
        ClassCount, CountedDirection, CounterSite, Day, DayType, DemandScope, FlowSource, FlowSpan, Inputs, LandUse,
        LinkId, Month, Network, NodeId, Period, TimeUnit, VdfSpec, ZoneActivity, ZoneSize, literal,
    },
    settings::{CurveFrom, DemandSource, Recipe, Settings, TrialOptions},
};
use wardrop_export::part::{self, Merger, Part};
use wardrop_stored::share::{KeptWork, Origin, Setup, ShareLink, StudyFile};
use wardrop_testing::support::{assert_close, day};

const FIXTURES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../tests/fixtures");
/// The id of the town's first link, which a scenario has to escape.
const HIGH_STREET: &str = "high st\\east";

fn bytes(fixture: &str) -> Vec<u8> {
    fs::read(format!("{FIXTURES}/{fixture}")).unwrap()
}

fn text(fixture: &str) -> String {
    String::from_utf8(bytes(fixture)).unwrap()
}

fn unpacked(bytes: &[u8]) -> Value {
    serde_json::from_reader(GzDecoder::new(bytes)).unwrap()
}

fn read_link(fragment: &str) -> ShareLink {
    ShareLink::parse(fragment.trim()).unwrap().unwrap()
}

fn read_part(name: &str) -> Part {
    part::read(name, &bytes(&format!("study-part-1-{name}.json.gz"))[..]).unwrap()
}

/// Asserts that `written` has every key and value of `released`. It may have more keys.
fn assert_keeps(written: &Value, released: &Value, path: &str) {
    match (written, released) {
        (Value::Object(written), Value::Object(released)) => {
            for (key, value) in released {
                let path = format!("{path}/{key}");
                assert_keeps(written.get(key).unwrap_or_else(|| panic!("{path} is lost")), value, &path);
            }
        }
        (Value::Array(written), Value::Array(released)) if written.len() == released.len() => {
            for (index, (written, released)) in written.iter().zip(released).enumerate() {
                assert_keeps(written, released, &format!("{path}/{index}"));
            }
        }
        _ => assert_eq!(written, released, "{path}"),
    }
}

/// Takes out of a study file of version 1 its version, and the times of links, which are now those of segments.
fn drop_moved_keys(study: &mut Value) {
    study.as_object_mut().unwrap().remove("version");
    let landmarks = (0..5).map(|landmark| format!("/landmarks/{landmark}/observations"));
    for table in landmarks.chain(["/observations".into(), "/validation".into()]) {
        let records = study.pointer_mut(&format!("{table}/records")).and_then(Value::as_array_mut);
        records.into_iter().flatten().for_each(|record| drop(record.as_object_mut().unwrap().remove("times")));
    }
}

/// The town's settings. None that its version had is at its default.
fn town_settings() -> Settings {
    Settings {
        recipe: Recipe::Paper,
        period: Some(Period::Am),
        from: day("2024-03-11"),
        to: day("2024-03-12"),
        day_type: Some(DayType::Weekday),
        flows_inferred: true,
        balance: false,
        cost_coefficients: Some(vec![1.0, 0.0, 0.1, 0.0, 0.2]),
        cost_max_load: Some(literal(3.0)),
        cost_road_types: None,
        toll_factor: Some(literal(0.6)),
        distance_factor: Some(literal(0.05)),
        demand_source: DemandSource::Supplied,
        gls: GlsOptions {
            routes: Some(literal(2)),
            detour: literal(0.7),
            weight: RouteWeight::Length,
            level: PairLevel::Zones,
            shrinkage: literal(0.8),
        },
        curve_from: CurveFrom::Network,
        curve: CurveOptions {
            degree: Some(literal(6)),
            kernel_c: Some(literal(1.5)),
            gamma: Some(literal(0.02)),
            anchor: Anchor::Bpr,
            folds: literal(4),
        },
        keep_demand: true,
        adjust: AdjustOptions {
            gamma1: literal(0.25),
            gamma2: literal(1.75),
            rho: literal(2.5),
            line_search_steps: literal(9),
            epsilon1: literal(0.01),
            epsilon2: literal(0.002),
            iterations: literal(7),
            step: StepRule::Printed,
        },
        robust: RobustOptions {
            mean_trip_length: Some(literal(4.5)),
            mean_trip_time: Some(literal(8.0)),
            count_noise: Some(literal(0.07)),
            prior_spread: Some(literal(0.4)),
            mean_speed: None,
            use_travel_times: false,
            draws: literal(21),
            left_out: None,
        },
        algorithm: Algorithm::Biconjugate,
        gap: Some(literal(0.001)),
        max_iterations: literal(5000),
        seed: 42,
        trial: TrialOptions {
            days: literal(3),
            noise: literal(0.08),
            hidden: literal(0.2),
            prior_error: Some(literal(0.35)),
            day_variation: literal(0.12),
        },
        true_curve: Some(vec![1.0, 0.0, 0.15, 0.0, 0.45]),
    }
}

fn assert_is_town_setup(setup: &Setup) {
    assert_eq!(setup.settings, town_settings());
    let wider = vec![
        Change::Capacity { link: HIGH_STREET.into(), amount: Amount::To(1800.0) },
        Change::Capacity { link: "5-6".into(), amount: Amount::Percent(20.0) },
        Change::Toll { link: "1-2".into(), time: 0.75 },
        Change::Demand { amount: Amount::Percent(10.0) },
    ];
    let bypass = vec![
        Change::Add { from: "North gate".into(), to: "6".into(), capacity: 1500.0, free_flow_time: 2.5 },
        Change::Close { link: "5-8".into() },
        Change::FreeFlowTime { link: "2-3".into(), amount: Amount::To(1.25) },
        Change::FreeFlowTime { link: "3-2".into(), amount: Amount::Percent(-15.0) },
        Change::Demand { amount: Amount::To(5000.0) },
    ];
    let scenarios = [("Wider & dearer", wider), ("Bypass", bypass)];
    assert_eq!(setup.scenarios, scenarios.map(|(name, changes)| Scenario::new(name, changes)));
    assert_eq!(setup.page, "improve");
    assert_eq!(
        setup.view.iter().map(|(key, value)| format!("{key}={value}")).collect::<Vec<_>>().join(" "),
        "cooperating=45 currency=€ day=2024-03-12 days-a-year=220 hours-a-year=600 link=5-6 map=load pair=9-10 \
         routing=system scenario=1 time-unit=minutes toll-links=3 tool=4 value-of-time=14.5 zone=E zones=true"
    );
}

fn assert_is_town(inputs: &Inputs) {
    assert_town_network(&inputs.network);
    assert_town_links(&inputs.network);
    assert_town_demand(inputs);
    assert_town_counts(inputs);
    assert_town_landmarks(inputs);
    assert_town_land_use(&inputs.land_use);
    assert_town_backdrop(inputs);
}

fn assert_town_network(network: &Network) {
    assert_eq!((network.nodes.len(), network.links.len(), network.zones.len()), (13, 32, 4));
    let nodes =
        [4, 11, 12].map(|index| &network.nodes[index]).map(|own| (&*own.id, own.position, own.centroid, own.through));
    assert_eq!(nodes[0], ("5", Some([10.01, 0.11]), false, true));
    assert_eq!(nodes[1], ("North gate", Some([9.995, 0.125]), true, false));
    assert_eq!(nodes[2], ("South", Some([10.025, 0.095]), true, true));
    let west = &network.zones[0];
    assert_eq!((&*west.id, west.name.as_deref(), &*west.nodes), ("W", Some("Westside"), &[9, 0].map(NodeId::new)[..]));

    assert_eq!((network.toll_factor, network.distance_factor), (0.5, 0.04));
    assert_eq!((network.time_unit, network.flow_span), (Some(TimeUnit::Minutes), FlowSpan::Hour));
    assert_eq!((network.km_per_length, network.is_from_osm), (Some(1.609_344), true));
    let curve = network.curve.as_ref().unwrap();
    assert_eq!((&*curve.coefficients, curve.max_load), (&[1.0, 0.0, 0.0, 0.0, 0.3][..], Some(2.5)));

    let classes = network.classes.iter();
    let classes =
        classes.map(|own| (&*own.name, own.pce, own.time_factor, own.toll_factor, own.distance_factor, own.share));
    assert_eq!(
        classes.collect::<Vec<_>>(),
        [("car", 1.0, 1.0, None, None, Some(0.85)), ("truck", 2.5, 1.1, Some(0.4), Some(0.06), Some(0.15))]
    );
    let turns: Vec<_> = network.turns.iter().map(|turn| (turn.from.index(), turn.to.index(), turn.penalty)).collect();
    assert_eq!(turns, [(0, 18, None), (16, 2, Some(0.25))]);
}

fn assert_town_links(Network { links, .. }: &Network) {
    let high = &links[0];
    assert_eq!((&*high.id, high.from.index(), high.to.index()), (HIGH_STREET, 3, 4));
    assert_eq!((high.capacity, high.free_flow_time, high.length, high.toll), (1200.0, 1.5, 0.75, 0.2));
    assert_eq!(
        high.period_capacities,
        [(Period::Am, 1100.0), (Period::Md, 1150.0), (Period::Pm, 1050.0), (Period::Nt, 1250.0), (Period::Wd, 1300.0)]
    );
    assert_eq!((high.name.as_deref(), high.road_type.as_deref()), (Some("High Street"), Some("primary")));
    assert_eq!((high.lanes, &*high.geometry), (Some(2.0), &[[10.0, 0.11], [10.005, 0.111], [10.01, 0.11]][..]));
    assert_eq!(
        links[..5].iter().map(|link| link.vdf.clone()).collect::<Vec<_>>(),
        [
            VdfSpec::Bpr { b: 0.25, power: 3.0 },
            VdfSpec::Conical { alpha: 5.0 },
            VdfSpec::Akcelik { alpha: 0.3, tau: 0.9 },
            VdfSpec::Polynomial(vec![1.75, 0.0004]),
            VdfSpec::Shared,
        ]
    );
    let bars = links.iter().flat_map(|link| link.barred.iter().map(|class| (&*link.id, class)));
    assert_eq!(bars.collect::<Vec<_>>(), [("2-5", 1)]);
}

fn assert_town_demand(Inputs { demand, .. }: &Inputs) {
    let [usual, nights, fair] = &demand[..] else { panic!("{demand:?}") };
    assert_eq!([&*usual.file, &nights.file, &fair.file], ["trips.csv", "nights.csv", "fair.csv"]);
    assert_eq!((usual.scope, usual.demand.pairs().len(), usual.demand.total()), (DemandScope::default(), 12, 5300.0));
    assert_eq!((usual.demand.volume(9, 10), usual.demand.volume(10, 9)), (900.0, 700.0));
    assert_eq!(usual.demand.class_shares()[..4], [0.75, 0.25, 0.875, 0.125]);
    let march = Some(Month { year: 2024, month: 3 });
    assert_eq!(nights.scope, DemandScope { day: None, month: march, period: Some(Period::Nt) });
    assert_eq!(fair.scope, DemandScope { day: day("2024-03-13"), month: None, period: Some(Period::Pm) });
    assert_eq!((nights.demand.volume(9, 10), fair.demand.volume(10, 9)), (120.0, 640.0));
}

fn assert_town_counts(Inputs { observations, validation, .. }: &Inputs) {
    assert_eq!((observations.source, observations.peak_share), (FlowSource::Supplied, None));
    assert_eq!(
        observations.records.iter().map(|own| (Some(own.day), own.period, own.flows[0])).collect::<Vec<_>>(),
        [
            (day("2024-03-11"), Some(Period::Am), Some(1038.0)),
            (day("2024-03-12"), Some(Period::Am), Some(1125.0)),
            (day("2024-03-13"), Some(Period::Am), Some(879.0)),
            (day("2024-03-13"), Some(Period::Pm), Some(735.0)),
        ]
    );
    let monday = &observations.records[0];
    assert_eq!(monday.flows[3..6], [Some(285.0), None, Some(568.0)]);
    let times = &observations.times;
    let time_of =
        |link| times.records[0].times[times.segments.iter().position(|own| own.links == [(LinkId::new(link), 1.0)])?];
    assert_eq!([3, 4, 5].map(time_of), [Some(1.75), None, Some(1.7)]);
    assert_eq!(monday.classes.len(), 21);
    assert_eq!(monday.classes[20], ClassCount { link: LinkId::new(23), shares: vec![0.9, 0.1] });

    assert_eq!(validation.counters, [("C9".to_owned(), LinkId::new(4))]);
    let [kept_back] = &validation.records[..] else { panic!("{validation:?}") };
    assert_eq!((Some(kept_back.day), kept_back.period), (day("2024-03-11"), Some(Period::Am)));
    assert_eq!(kept_back.flows[3..6], [None, Some(730.0), None]);
}

/// Each landmark has a network and observations of its own, so between them they have every unit and every source.
fn assert_town_landmarks(Inputs { landmarks, .. }: &Inputs) {
    let kinds = landmarks.iter().map(|own| {
        (&*own.name, own.network.flow_span, own.network.time_unit, own.observations.source, own.observations.peak_share)
    });
    assert_eq!(
        kinds.collect::<Vec<_>>(),
        [
            ("Bridge", FlowSpan::Minute, Some(TimeUnit::Hours), FlowSource::Speeds, None),
            ("Ford", FlowSpan::FiveMinutes, Some(TimeUnit::Seconds), FlowSource::Synthetic, None),
            ("Mill", FlowSpan::QuarterHour, Some(TimeUnit::Minutes), FlowSource::Supplied, None),
            ("Quay", FlowSpan::TwoHours, Some(TimeUnit::Minutes), FlowSource::Supplied, None),
            ("Heath", FlowSpan::Day, Some(TimeUnit::Minutes), FlowSource::Supplied, Some(0.09)),
        ]
    );
    let (bridge, record) = (&landmarks[0], &landmarks[0].observations.records[0]);
    assert_eq!(bridge.nodes, [Some(NodeId::new(9)), None, Some(NodeId::new(10))]);
    assert_eq!((record.day, record.period, &*record.flows), (Day::Number(7), None, &[Some(80.0), Some(60.0)][..]));
}

fn assert_town_land_use(land_use: &LandUse) {
    let zone = |node, size| ZoneActivity { nodes: vec![NodeId::new(node)], size };
    assert_eq!(
        land_use.zones,
        [
            zone(9, ZoneSize::Residents { population: 5200.0, jobs: Some(800.0) }),
            zone(10, ZoneSize::Residents { population: 3100.0, jobs: None }),
            zone(12, ZoneSize::TripEnds { productions: 1150.0, attractions: 1250.0 }),
        ]
    );
    assert_eq!(land_use.outer_zones, [zone(11, ZoneSize::Residents { population: 9000.0, jobs: Some(2500.0) })]);
    assert_eq!((&*land_use.gateways, land_use.is_guessed), (&[NodeId::new(11)][..], true));
    let commuting = land_use.commuting.as_ref().unwrap();
    assert_eq!((commuting.volume(9, 10), commuting.volume(12, 9)), (410.0, 130.0));
}

fn assert_town_backdrop(Inputs { backdrop, .. }: &Inputs) {
    let streets: Vec<_> = backdrop.streets.iter().map(|street| (street.name.as_deref(), street.shape[1])).collect();
    assert_eq!(streets, [(Some("Mühlweg"), [10.004, 0.106]), (None, [10.016, 0.114])]);
    let direction = |label: &str, link: &str| CountedDirection { label: label.into(), links: vec![link.into()] };
    let counter = CounterSite {
        id: "C1".into(),
        position: [10.005, 0.1113],
        road: Some("High Street".into()),
        directions: vec![direction("E", HIGH_STREET), direction("W", "5-4")],
        distance: Some(33.5),
        doubt: Some("It lies over 30 m from its road".into()),
        other_roads: vec!["1-4".into()],
    };
    assert_eq!((backdrop.counters.len(), &backdrop.counters[0]), (2, &counter));
}

/// Opens the bytes of a study file of the town.
fn open_town(bytes: &[u8]) -> StudyFile {
    let study = StudyFile::read(bytes).unwrap();
    assert_eq!((&*study.title, &*study.credit), ("Quillbury", "A made-up town"));
    assert_is_town(&study.inputs);
    study
}

#[test]
fn the_towns_study_file_opens_whole() {
    assert_is_town_setup(&open_town(&bytes("study-1-town.wardrop")).setup);
}

#[test]
fn the_towns_link_opens_whole() {
    let link = read_link(&text("link-1-town.txt"));
    assert_is_town_setup(&link.setup);
    let Origin::Packed(packed) = &link.origin else { panic!("{:?}", link.origin) };
    open_town(packed);
}

#[test]
fn the_towns_kept_work_opens_whole() {
    const KEY: &str = "3fb95b2f72c27188";
    let storage: Value = serde_json::from_slice(&bytes("kept-1-town.json")).unwrap();
    let open = |key: &str| {
        let stored = storage["localStorage"][format!("wardrop.1.work.{key}")].as_str().unwrap();
        let work = KeptWork::parse(stored).unwrap();
        assert_eq!(work.text(), stored);
        let packed = STANDARD.decode(storage["indexedDB"]["base64"][key].as_str().unwrap()).unwrap();
        (read_link(&work.fragment), work, packed)
    };
    let (link, work, packed) = open(KEY);
    assert_eq!((work.time, &*work.title, link.origin), (1_798_704_641_149, "Quillbury", Origin::Packed(Vec::new())));
    assert_is_town_setup(&link.setup);
    open_town(&packed);

    for (key, origin) in [("hosted", "studies/village.wardrop"), ("gallery", "sioux-falls")] {
        let (link, _, packed) = open(&format!("{key} {origin}"));
        assert_eq!(name_of(&link.origin), (key, origin));
        assert_eq!(StudyFile::read(&packed).unwrap().inputs.network.links.len(), 5);
    }
}

fn name_of(origin: &Origin) -> (&str, &str) {
    match origin {
        Origin::Example(example) => ("example", example.name()),
        Origin::Gallery(entry) => ("gallery", entry.name),
        Origin::Hosted(address) => ("hosted", address),
        Origin::Packed(_) => ("packed", ""),
    }
}

#[test]
fn links_with_the_other_choices_and_origins_open() {
    type Choose = fn(&mut Settings);
    let expected: [((&str, &str), Choose); 12] = [
        (("example", "pigou"), |own| own.period = Some(Period::Md)),
        (("example", "braess"), |own| own.period = Some(Period::Pm)),
        (("example", "city"), |own| own.period = Some(Period::Nt)),
        (("gallery", "roanoke"), |own| (own.period, own.day_type) = (Some(Period::Wd), Some(DayType::Weekend))),
        (("gallery", "boston-april"), |own| {
            (own.demand_source, own.gls.level) = (DemandSource::LeastSquares, PairLevel::Nodes);
        }),
        (("gallery", "sioux-falls"), |own| {
            (own.demand_source, own.curve_from) = (DemandSource::Landmarks, CurveFrom::Landmarks);
        }),
        (("gallery", "anaheim"), |own| (own.demand_source, own.curve_from) = (DemandSource::Gravity, CurveFrom::File)),
        (("gallery", "eastern-massachusetts"), |own| own.curve.anchor = Anchor::None),
        (("gallery", "chicago-sketch"), |own| own.algorithm = Algorithm::SuccessiveAverages),
        (("gallery", "berlin"), |own| own.algorithm = Algorithm::FrankWolfe),
        (("gallery", "england"), |own| (own.from, own.to) = (Some(Day::Number(3)), Some(Day::Number(7)))),
        (("hosted", "https://example.org/a town.wardrop?v=2"), |own| own.trial.prior_error = None),
    ];
    let fragments = text("link-1-choices.txt");
    assert_eq!(fragments.lines().count(), expected.len());
    for (fragment, (origin, choose)) in fragments.lines().zip(expected) {
        let (link, mut settings) = (read_link(fragment), Settings::default());
        choose(&mut settings);
        assert_eq!((name_of(&link.origin), &link.setup.settings), (origin, &settings));
    }
}

#[test]
fn a_town_that_was_read_from_a_map_opens_whole() {
    let Inputs { network, observations, land_use, backdrop, .. } =
        StudyFile::read(&bytes("study-1-mapped.wardrop")).unwrap().inputs;
    let position = |id| network.link_with_id(id).unwrap();
    // High Street is way 102, with four lanes and a limit of 60 km/h.
    let (east, west) = (position("102_4f"), position("102_5b"));
    let high = &network.links[east];
    assert_eq!((high.name.as_deref(), high.road_type.as_deref()), (Some("High Street"), Some("primary")));
    assert_eq!((high.lanes, high.capacity, network.is_from_osm), (Some(2.0), 3000.0, true));
    assert!(network.turns.iter().any(|turn| (turn.from, turn.to, turn.penalty) == (east, position("204_5f"), None)));
    assert!(network.links[position("202_2f")].barred.iter().eq([1]));

    // Its counter saw 9,000 cars and 1,000 trucks a day going east, and 6,000 and 2,000 going west.
    let record = &observations.records[0];
    assert_eq!(observations.peak_share, Some(0.09));
    for (link, vehicles, truck_share) in [(east, 10_000.0, 0.1), (west, 8000.0, 0.25)] {
        assert_close(record.flows[link].unwrap(), 0.09 * vehicles, 1e-12);
        assert_close(record.classes.iter().find(|count| count.link == link).unwrap().shares[1], truck_share, 1e-12);
    }
    let counter = &backdrop.counters[0];
    assert_eq!((backdrop.counters.len(), &*counter.id, counter.position), (3, "C1", [10.005, 0.1101]));
    assert_eq!(backdrop.streets[0].name.as_deref(), Some("Mill Lane"));
    let residents = ZoneSize::Residents { population: 5200.0, jobs: Some(800.0) };
    assert!(land_use.zones.len() == 3 && land_use.zones.iter().any(|zone| zone.size == residents));
}

#[test]
fn a_timed_study_opens_whole() {
    let StudyFile { inputs, setup, .. } = StudyFile::read(&bytes("study-2-timed.wardrop")).unwrap();
    let times = &inputs.observations.times;
    let segments: Vec<_> = times.segments.iter().map(|own| (&*own.id, own.links.len(), own.is_hidden)).collect();
    assert_eq!(segments, [("high", 1, false), ("cross", 3, false), ("spare", 2, true)]);
    // The first took 80 seconds at night, and 120 on the first evening.
    assert_close(times.segments[0].quiet_time.unwrap(), 80.0 / 60.0, 1e-3);
    assert_eq!((times.records[1].period, times.records[1].times[0]), (Some(Period::Pm), Some(2.0)));
    let away = &inputs.backdrop.segments[3];
    assert_eq!((&*away.id, away.is_placed, &*away.line), ("away", false, &[[11.0, 51.0], [11.01, 51.0]][..]));
    assert_eq!(setup.settings.robust.mean_speed, Some(literal(32.0)));
}

#[test]
fn the_towns_parts_open_whole_and_merge() {
    let every_setting = read_part("kind-settings");
    assert_eq!(every_setting.settings, town_settings());
    assert_is_town(&every_setting.inputs);

    let mut merger = Merger::default();
    merger.add(read_part("town-late")).unwrap();
    merger.add(read_part("town-early")).unwrap();
    let Part { sources, inputs, study, .. } = merger.finish().unwrap();
    assert_eq!(sources, ["Quillbury"]);
    assert_is_town(&inputs);
    let released: Value = serde_json::from_slice(&bytes("study-part-1-town-merged.json")).unwrap();
    assert_eq!(study.days.len(), 3);
    for (own, released) in study.days.iter().zip(released["days"].as_array().unwrap()) {
        assert_eq!(
            (own.day, Some(own.poa_model)),
            (day(released["date"].as_str().unwrap()), released["poa_model"].as_f64())
        );
    }
    assert_eq!(Value::from(study.mean_interval().unwrap()), released["poa_model_interval"]);
}

#[test]
fn writing_a_study_file_again_loses_no_key() {
    for fixture in ["study-1-town.wardrop", "study-1-mapped.wardrop"] {
        let released = bytes(fixture);
        let study = StudyFile::read(&released).unwrap();
        let written = study.write().unwrap();
        assert_eq!(StudyFile::read(&written).unwrap().inputs, study.inputs);
        let mut released = unpacked(&released);
        drop_moved_keys(&mut released);
        released.get_mut("settings").and_then(Value::as_object_mut).map(|settings| settings.remove("local-share"));
        assert_keeps(&unpacked(&written), &released, fixture);
    }
}

#[test]
fn writing_a_link_again_loses_no_pair() {
    for released in [text("link-1-town.txt"), text("link-1-choices.txt")].iter().flat_map(|text| text.lines()) {
        let written = read_link(released).fragment();
        for pair in released.split(['?', '&']).filter(|pair| !pair.starts_with("local-share=")) {
            assert!(written.split(['?', '&']).any(|own| own == pair), "{pair} is not in {written}");
        }
    }
}

#[test]
fn a_part_keeps_its_results_when_it_is_written_in_the_present_version() {
    let kinds = "settings landmarks landmark-prior zones gravity daily doubted flow-fit joint-curve road-types settled \
                 stalled";
    for name in kinds.split(' ').map(|kind| format!("kind-{kind}")).chain(["town-early".into(), "town-late".into()]) {
        let Part { sources, provenance, inputs, settings, study, .. } = read_part(&name);
        let written = part::write((&sources, provenance), &inputs, &settings, &study).unwrap();
        let again = part::read(&name, &written[..]).unwrap();
        assert_eq!((again.study, again.inputs), (study, inputs));

        // All that may go is the inside of the fit, and what was there for traffic without a route.
        let mut released = unpacked(&bytes(&format!("study-part-1-{name}.json.gz")));
        drop_moved_keys(&mut released["inputs"]);
        let inside = "priors supplied curve_prior daily counts typical corrections/local_flows".split(' ');
        let inside = inside.map(|key| format!("/study/models/0/first_demand/Joint/{key}"));
        let local = (0..3).map(|day| format!("/study/days/{day}/local_flows"));
        let others = ["/version", "/settings/local-share", "/study/plan/interval_stretch"].map(String::from);
        for pointer in inside.chain(local).chain(others) {
            let (parent, key) = pointer.rsplit_once('/').unwrap();
            released.pointer_mut(parent).and_then(Value::as_object_mut).map(|object| object.remove(key));
        }
        assert_keeps(&unpacked(&written), &released, &name);
    }
}
