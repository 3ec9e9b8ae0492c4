//! The names of roads in labels, tables and lists of changes.

use wardrop_core::{
    analyze::Change,
    examples::Example,
    model::{Cell, Link, LinkId, Network, Node, Table},
};
use wardrop_view::present::{
    columns,
    improve::{Units, change_labels},
    link_label, whole_road, with_road_names,
};

/// High Street runs over nodes 0 to 3 and meets Mill Lane at node 1. Another High Street lies elsewhere.
fn town() -> Network {
    let roads = [
        (0, 1, Some("High Street (A10)")),
        (1, 2, Some("High Street (A10)")),
        (2, 3, Some("High Street (A10)")),
        (1, 4, Some("Mill Lane")),
        (2, 5, Some("High Street")),
        (4, 6, None),
        (7, 8, Some("High Street (A10)")),
        (8, 9, None),
        (9, 10, Some("Ring Road")),
    ];
    let link = |((from, to, name), id): ((usize, usize, Option<&str>), u32)| Link {
        name: name.map(String::from),
        road_type: Some("primary_link".into()),
        ..Link::new(id.to_string(), from, to, 1000.0, 1.0)
    };
    let nodes = (0..11).map(|id| Node::new(id.to_string())).collect();
    Network { nodes, links: roads.into_iter().zip(8..).map(link).collect(), is_from_osm: true, ..Network::default() }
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
fn a_piece_of_road_is_placed_by_a_side_street_with_another_name() {
    assert_eq!(
        [0, 1, 2, 5, 6].map(|link| link_label(&town(), LinkId::new(link))),
        [
            "High Street (A10) at Mill Lane",
            "High Street (A10) after Mill Lane",
            "High Street (A10)",
            "The slip road after Mill Lane",
            "High Street (A10) before Ring Road"
        ]
    );
}

#[test]
fn pieces_that_lead_to_one_junction_are_told_apart_by_their_distance() {
    // Long Road runs over nodes 0 to 4, in pieces of 100, 200, 300 and 400 m, and ends at Ring Road.
    let link = |from: usize| Link {
        name: Some(if from < 4 { "Long Road" } else { "Ring Road" }.into()),
        length: 0.1 * (from + 1) as f64,
        ..Link::new(from.to_string(), from, from + 1, 1000.0, 1.0)
    };
    let network = Network { links: (0..5).map(link).collect(), km_per_length: Some(1.0), ..town() };
    assert_eq!(
        [0, 1, 2, 3].map(|link| link_label(&network, LinkId::new(link))),
        [
            "Long Road 900\u{a0}m before Ring Road",
            "Long Road 700\u{a0}m before Ring Road",
            "Long Road 400\u{a0}m before Ring Road",
            "Long Road at Ring Road"
        ]
    );
}

#[test]
fn a_table_shows_roads_in_place_of_ids_where_they_have_names() {
    let row = |id: &str| vec![id.into(), "1".into(), "2".into(), 7.0.into()];
    let table = Table::new("links", &["link", "from", "to", "flow"], ["11", "8", "new1"].map(row));
    let named = with_road_names(&table, &town()).unwrap();
    let shown = columns::shown(&named, &[]);
    assert_eq!(shown.iter().map(|column| column.title()).collect::<Vec<_>>(), ["Road", "Flow"]);
    assert_eq!(
        named.rows.iter().map(|row| shown[0].written(row)).collect::<Vec<_>>(),
        ["Mill Lane after High Street (A10)", "High Street (A10) at Mill Lane", "Link new1 (1 → 2)"]
    );
    assert_eq!(named.rows[0][0], Cell::from("11"), "a row is still selected by its id");

    let mut nameless = town();
    nameless.links.iter_mut().for_each(|link| link.name = None);
    assert_eq!(with_road_names(&table, &nameless), None);
}

#[test]
fn a_whole_road_is_its_joined_links_and_is_described_once() {
    let network = town();
    let road = whole_road(&network, LinkId::new(1));
    assert_eq!(road, [1, 0, 2].map(LinkId::new));
    assert_eq!(whole_road(&network, LinkId::new(5)), [LinkId::new(5)]);

    let close = |link: LinkId| Change::Close { link: network.links[link].id.clone() };
    let changes: Vec<Change> = [LinkId::new(3)].into_iter().chain(road).map(close).collect();
    assert_eq!(
        change_labels(Units::of(&network), &changes),
        [
            ("Close Mill Lane after High Street (A10)".to_owned(), 0..1),
            ("Close High Street (A10) (3 links)".to_owned(), 1..4)
        ]
    );
}
