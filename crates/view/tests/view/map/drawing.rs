use super::{distance_between, lattice, roads};
use wardrop_core::{
    math::Random,
    model::{LinkId, Network},
};
use wardrop_testing::support::random_problem;
use wardrop_view::{
    charts::Subject,
    map::{Batch, Map, Plane, Point, Theme, Viewport, ZoneCosts},
    present::Policy,
};

const SIZE: Point = [800.0, 600.0];

fn with_map(network: &Network, style: impl Fn(Viewport) -> Viewport, check: impl FnOnce(Map)) {
    let (plane, theme) = (Plane::of(network), Theme::of_network(network, None));
    check(Map { network, plane: &plane, theme: &theme, viewport: style(Viewport::whole(&plane, SIZE)) });
}

fn lines(map: Map) -> Vec<Vec<Point>> {
    let drawing = map.drawing();
    drawing.batches.iter().filter(|batch| batch.width.is_some()).flat_map(Batch::paths).map(Vec::from).collect()
}

#[test]
fn both_directions_are_seen_each_on_its_right_and_can_be_pointed_at() {
    with_map(
        &lattice(2, 1),
        |whole| whole,
        |map| {
            let [eastward, westward] = [0, 1].map(|link| lines(map)[link][0][1]);
            let width = map.drawing().batches[0].width.unwrap();
            assert!(eastward - westward > width, "the screen's second coordinate runs south");
            assert_eq!(map.subject_at([400.0, eastward], 6.0), Some(Subject::Link(LinkId::new(0))));
            assert_eq!(map.subject_at([400.0, westward], 6.0), Some(Subject::Link(LinkId::new(1))));
            assert_eq!(map.subject_at([400.0, 200.0], 6.0), None);
        },
    );
}

#[test]
fn geometry_is_followed_and_parallel_links_and_loops_are_told_apart() {
    let mut network = roads(2, [(0, 1), (0, 1), (0, 1), (1, 1)]);
    (network.nodes[0].position, network.nodes[1].position) = (Some([0.0, 0.0]), Some([1000.0, 0.0]));
    network.links[2].geometry = vec![[0.0, 0.0], [500.0, 400.0], [1000.0, 0.0]];
    with_map(
        &network,
        |whole| whole,
        |map| {
            assert_eq!(map.plane.polyline(LinkId::new(2))[1][1], 0.0, "the bend is the northernmost point");
            for link in LinkId::all(4).map(Subject::Link) {
                assert_eq!(map.subject_at(map.viewport.to_screen(map.place_of(link).unwrap()), 1.0), Some(link));
            }
        },
    );
}

#[test]
fn the_index_finds_a_link_wherever_one_is_drawn() {
    let mut random = Random::new(5, 0);
    for network in (0..20).map(|seed| random_problem(seed, true).network).chain([lattice(30, 20)]) {
        let zoom = random.uniform(1.0, 4.0);
        with_map(
            &network,
            |whole| whole.zoomed(zoom, [300.0, 200.0]),
            |map| {
                for line in lines(map) {
                    let share = random.uniform(0.0, 1.0);
                    let pixel = [0, 1].map(|axis| line[0][axis] + share * (line[1][axis] - line[0][axis]));
                    assert!(map.subject_at(pixel, 0.0).is_some());
                }
            },
        );
    }
}

#[test]
fn only_what_is_in_sight_is_drawn() {
    let network = lattice(100, 100);
    with_map(&network, |whole| whole, |map| assert_eq!(lines(map).len(), 2 * 2 * 99 * 100));
    with_map(
        &network,
        |whole| whole.zoomed(20.0, [400.0, 300.0]),
        |map| {
            // Each block that is in sight has four links.
            let blocks = SIZE[0] * SIZE[1] / (map.viewport.room() * map.viewport.room());
            assert!((4.0 * blocks..7.0 * blocks).contains(&(lines(map).len() as f64)));
        },
    );
}

#[test]
fn the_map_stays_under_the_pointer_and_the_fingers_and_in_sight() {
    let whole = Viewport::whole(&Plane::of(&lattice(30, 20)), SIZE);
    let pixel = [250.0, 420.0];
    assert!(distance_between(whole.zoomed(3.0, pixel).to_screen(whole.to_plane(pixel)), pixel) < 1e-9);
    let (before, after) = ([[300.0, 300.0], [400.0, 300.0]], [[280.0, 350.0], [480.0, 350.0]]);
    let pinched = whole.dragged(&before, &after);
    assert!(
        (0..2).all(|finger| distance_between(pinched.to_screen(whole.to_plane(before[finger])), after[finger]) < 1e-9)
    );
    assert_eq!((pinched.zoom, whole.zoomed(0.1, pixel).zoom), (2.0, 1.0));
    assert!(whole.panned([1e9, 1e9]).shows([0.0, 0.0], 0.0));
}

#[test]
fn a_zones_area_is_its_cost() {
    with_map(
        &lattice(2, 1),
        |whole| whole,
        |map| {
            let zones = Some(ZoneCosts { policy: Policy::User, costs: vec![1.0, 4.0], largest: 4.0 });
            let map = Map { theme: &Theme { zones, ..map.theme.clone() }, ..map };
            let discs = map.drawing().discs;
            assert_eq!(discs[0].radius, 2.0 * discs[1].radius);
            assert_eq!(map.subject_at(discs[0].at, 6.0), Some(Subject::Zone(1)));
        },
    );
}

#[test]
fn any_network_makes_a_well_formed_svg() {
    let odd = [roads(0, []), roads(1, []), roads(1, [(0, 0)]), lattice(1, 5)];
    for network in odd.into_iter().chain((0..20).map(|seed| random_problem(seed, true).network)) {
        with_map(
            &network,
            |whole| whole,
            |map| {
                let svg = map.svg("a < b");
                assert!(
                    roxmltree::Document::parse(&svg).is_ok() && !svg.contains("NaN") && !svg.contains("inf"),
                    "{svg}"
                );
            },
        );
    }
}

#[test]
fn a_roads_name_lies_beside_it_and_is_never_upside_down() {
    for (east, north) in [(1.0, 0.0), (-1.0, 0.6), (0.3, -1.0), (-1.0, -1.0)] {
        let mut network = roads(41, (0..40).map(|node| (node, node + 1)));
        for (node, step) in network.nodes.iter_mut().zip(0..) {
            node.position = Some([east, north].map(|part| 1000.0 * part * f64::from(step)));
        }
        network.links.iter_mut().for_each(|link| link.name = Some("High Street".into()));
        with_map(
            &network,
            |whole| whole,
            |map| {
                let [name] = &map.drawing().labels[..] else { panic!("{:?}", map.drawing().labels) };
                // The screen's second coordinate runs south.
                assert!((name.along[0] * north + name.along[1] * east).abs() < 1e-6 && name.along[0] > 0.0);
                let road = map.plane.nodes.iter().map(|&node| distance_between(map.viewport.to_screen(node), name.at));
                assert!(road.fold(f64::MAX, f64::min) < 16.0);
            },
        );
    }
}
