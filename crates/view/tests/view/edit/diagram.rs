//! The picture: what is drawn, and what a pointer picks.

use super::{after, random_edits::seeded};
use proptest::prelude::*;
use wardrop_core::{
    examples::Example,
    math::distance,
    model::{LinkId, Network, NodeId, VdfSpec},
};
use wardrop_testing::support::network;
use wardrop_view::{
    edit::{
        Edit, Item, LinkChange,
        diagram::{Camera, Diagram, DiagramOptions},
    },
    map::{Drawing, Plane},
};

const SIZE: [f64; 2] = [800.0, 500.0];

fn with_diagram<T>(network: &Network, read: impl FnOnce(Diagram) -> T) -> T {
    let camera = Camera::fitting(network, SIZE);
    read(Diagram { network, plane: &Plane::in_frame(network, camera.frame), camera })
}

fn texts(drawing: &Drawing) -> Vec<String> {
    drawing.labels.iter().map(|label| label.text.clone()).collect()
}

#[test]
fn nodes_and_links_are_labelled_with_their_names_and_formulas() {
    let name = "<img src=x onerror=a>";
    let inputs = after(&Example::Braess.inputs(), Edit::RenameNode { node: NodeId::new(0), id: name.to_owned() });
    let inputs = after(&inputs, Edit::ChangeLinks(vec![LinkId::new(4)], LinkChange::Name("</text>&".to_owned())));
    let texts = texts(&with_diagram(&inputs.network, |diagram| diagram.drawing(&DiagramOptions::default())));
    for expected in [name, "</text>&", "0.01 x", "45"] {
        assert!(texts.iter().any(|text| text == expected), "{expected} is not in {texts:?}");
    }
}

#[test]
fn a_label_keeps_off_a_neighbouring_road() {
    let mut network = network(6, [(0, 1), (2, 3), (4, 5)].map(|(from, to)| (from, to, VdfSpec::Shared)));
    for (index, node) in network.nodes.iter_mut().enumerate() {
        node.position = Some([1000.0 * (index % 2) as f64, [400.0, 370.0, 0.0][index / 2]]);
    }
    network.links[1].name = Some("Middle".to_owned());
    let (drawing, [_, road]) = with_diagram(&network, |diagram| {
        (diagram.drawing(&DiagramOptions::default()), diagram.node(NodeId::new(2)).unwrap())
    });
    let label = drawing.labels.iter().find(|label| label.text == "Middle").unwrap();
    assert!(label.at[1] > road, "it lies on the road above");
}

#[test]
fn every_link_between_two_nodes_can_be_picked() {
    let mut network = network(2, [(0, 1), (1, 0), (0, 1), (0, 1)].map(|(from, to)| (from, to, VdfSpec::Shared)));
    (network.nodes[0].position, network.nodes[1].position) = (Some([0.0, 0.0]), Some([1000.0, 0.0]));
    let camera = Camera::fitting(&network, [400.0, 500.0]);
    let diagram = Diagram { network: &network, plane: &Plane::in_frame(&network, camera.frame), camera };
    let mut picked: Vec<Item> = (0..500).filter_map(|y| diagram.item_at([200.0, f64::from(y)])).collect();
    picked.dedup();
    // Traffic keeps to the right, which going east is further down.
    assert_eq!(picked, [1, 0, 2, 3].map(LinkId::new).map(Item::Link));
    assert_eq!(diagram.item_at(diagram.node(NodeId::new(1)).unwrap()), Some(Item::Node(NodeId::new(1))));
}

#[test]
fn a_large_network_gets_its_detail_only_close_up() {
    const SIDE: usize = 80;
    let ends = (0..SIDE * SIDE).filter(|node| node % SIDE > 0).map(|node| (node - 1, node, VdfSpec::Shared));
    let mut network = network(SIDE * SIDE, ends);
    for (index, node) in network.nodes.iter_mut().enumerate() {
        node.position = Some([index % SIDE, index / SIDE].map(|step| 500.0 * step as f64));
    }
    let (far, near) = with_diagram(&network, |diagram| {
        let close = Diagram { camera: diagram.showing(Item::Node(NodeId::new(3000))), ..diagram };
        (diagram.drawing(&DiagramOptions::default()), close.drawing(&DiagramOptions::default()))
    });
    let lines = |drawing: &Drawing| {
        drawing.batches.iter().filter(|batch| batch.width.is_some()).map(|batch| batch.paths().len()).sum::<usize>()
    };
    assert!(texts(&far).is_empty() && lines(&far) == network.links.len());
    assert!(texts(&near).contains(&"3001".to_owned()) && lines(&near) < 100);
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn what_is_held_stays_under_the_finger(from in [0.0..800.0, 0.0..500.0], to in [0.0..800.0, 0.0..500.0], factor in 0.01..1e5) {
        let camera = Camera::fitting(&Example::Braess.inputs().network, SIZE);
        let moved = camera.dragged(from, to, factor);
        prop_assert!(distance(&moved.pixel(camera.place(from)), &to) < 1e-6);
        prop_assert!(distance(&moved.pixel(moved.round_place(from)), &from) < 1.0);
    }
}
