//! The layouts and quirks of networks and demand.

use super::{LINKS, finding, inputs, read, read_with, refusal, repaired, trips};
use wardrop_core::model::{Period, TimeUnit, VdfSpec};
use wardrop_stored::{Choices, DemandEnds, ReadOptions, Repair, Role};

const NODES: (&str, &str) = ("nodes.csv", "node_id,zone_id\n1,3\n2,3\n3,1\n");

fn choosing(table: &str, choices: Choices) -> ReadOptions {
    ReadOptions { tables: [(table.to_owned(), choices)].into(), ..ReadOptions::default() }
}

#[test]
fn tntp_quirks() {
    let net = "<NUMBER OF ZONES> 2.00000\n<NUMBER OF NODES> 1000000000\n<NUMBER OF LINKS> 9\n<TOLL FACTOR> 0.02\n<DISTANCE FACTOR> 0.04\n\
               <END OF METADATA>\n~ Init node Term node Capacity Length Free Flow Time (min) B Power Speed Toll Type\n\
               \t7.00000\t2100000000\t100\t5\t0\t0.15\t4\t\t50\t1\t;\n\
               2100000000 9 100 5 3 0.5 16.83 0 0 1\n2100000000 9 1 5 4 0 0 0 0 1;\n";
    let reading = read(&[("a.txt", net), ("b.txt", "<END OF METADATA>\nOrigin 7\n 7 : 1; 9 : 2.5\n")]);
    finding(&reading, "state 9 links, but there are 3");
    let inputs = reading.inputs.unwrap();
    let network = &inputs.network;
    assert_eq!(
        (network.toll_factor, network.distance_factor, network.time_unit),
        (0.02, 0.04, Some(TimeUnit::Minutes))
    );
    assert_eq!((network.links[0].toll, network.links[0].free_flow_time, &*network.links[2].id), (50.0, 0.0, "3"));
    assert_eq!(network.links[1].vdf, VdfSpec::Bpr { b: 0.5, power: 16.83 });
    assert!(network.nodes.len() == 3 && network.nodes.iter().all(|node| node.through));
    assert_eq!(trips(&inputs), [("7", "9", 2.5)]);
}

#[test]
fn nodes_below_the_first_through_node_carry_no_route() {
    let net = "<NUMBER OF ZONES> 3\n<FIRST THRU NODE> 3\n1 2 9 1 1 0.15 4 0 0 1 ;\n2 3 9 1 1 0.15 4 0 0 1 ;\n";
    refusal(&[("x_net.tntp", net), ("x_trips.tntp", "Origin 1\n3 : 5;\n")], "no route for 5 trips");
    assert_eq!(
        refusal(&[("x_net.tntp", net), ("x_trips.tntp", "Origin 1\n2 : 5;\n3 5;\n")], "not a destination").rows,
        [3]
    );
}

#[test]
fn zones_in_another_order_than_the_matrix_give_the_same_trips() {
    for matrix in [
        ",1,2,3\n1,0,10,20\n2,,0,30\n3,0,0,0\n",
        "from/to;3;1;2;Total\n2;30;0;0;30\n3;0;0;0;0\n1;20;0;10;30\nTotal;50;0;10;60\n",
    ] {
        assert_eq!(trips(&inputs(&[LINKS, ("x.csv", matrix)])), [("1", "2", 10.0), ("1", "3", 20.0), ("2", "3", 30.0)]);
    }
}

#[test]
fn trips_between_zones_are_spread_and_the_user_can_switch() {
    let spread = [("1", "3", 50.0), ("2", "3", 50.0)];
    assert_eq!(trips(&inputs(&[LINKS, NODES, ("d.csv", "orig_taz,dest_taz,total\n3,1,100\n")])), spread);
    let files = [LINKS, NODES, ("d.csv", "origin,destination,demand\n3,1,100\n")];
    refusal(&files, "no route");
    let options = choosing("d.csv", Choices { demand_ends: Some(DemandEnds::Zones), ..Choices::default() });
    assert_eq!(trips(&read_with(&files, &options).inputs.unwrap()), spread);
}

#[test]
fn a_second_matrix_can_be_given_to_the_weekends() {
    let files = [LINKS, ("a.csv", "o,d,trips\n1,3,9\n"), ("b.csv", "o,d,trips\n1,3,4\n")];
    let named = Choices { role: Some(Role::Demand), ..Choices::default() };
    let mut options = choosing("a.csv", named.clone());
    options.tables.insert("b.csv".into(), named.clone());
    finding(&read_with(&files, &options), "Both this file and a.csv");
    options.tables.insert("b.csv".into(), Choices { period: Some(Period::Wd), ..named });
    let tables = read_with(&files, &options).inputs.unwrap().demand;
    assert_eq!(tables.iter().map(|table| table.scope.period).collect::<Vec<_>>(), [None, Some(Period::Wd)]);
}

const GMNS_LINKS: &str = "link_id,from_node_id,to_node_id,directed,length,free_speed,lanes,capacity\n1,1,2,false,5280,30,2,900\n2,2,3,,5280,60,1,900\n";
/// A degree of latitude is 69 miles.
const GMNS_NODES: &str = "node_id,x_coord,y_coord\n1,0,0\n2,0,0.0144\n3,0,0.0288\n";

#[test]
fn gmns_capacity_is_per_lane_and_an_undirected_link_runs_both_ways() {
    let files = [("link.csv", GMNS_LINKS), ("node.csv", GMNS_NODES)];
    let links = inputs(&files).network.links;
    let facts: Vec<_> =
        links.iter().map(|link| (&*link.id, link.from.index(), link.capacity, link.free_flow_time.round())).collect();
    assert_eq!(facts, [("1", 0, 1800.0, 2.0), ("2", 1, 900.0, 1.0), ("1_reverse", 1, 1800.0, 2.0)]);
    let options =
        choosing("link.csv", Choices { capacity_per_lane: Some(false), two_way: Some(true), ..Choices::default() });
    let links = read_with(&files, &options).inputs.unwrap().network.links;
    assert_eq!((links.len(), links[0].capacity), (4, 900.0));
}

#[test]
fn feet_called_miles_are_caught_by_the_coordinates() {
    let files = [
        ("link.csv", GMNS_LINKS),
        ("node.csv", GMNS_NODES),
        ("config.csv", "dataset_name,long_length,speed\nx,mile,mph\n"),
    ];
    let reading = read(&files);
    assert_eq!(
        finding(&reading, "declared in miles, but the coordinates show them to be feet").repairs,
        [Repair::MeasuredLength]
    );
    assert!(reading.inputs.is_err());
    assert!((repaired(&files, Repair::MeasuredLength).network.links[1].free_flow_time - 1.0).abs() < 1e-12);
}

#[test]
fn vdf_columns_override_the_rest() {
    let links = "from_node_id,to_node_id,length,free_speed,lanes,capacity,VDF_fftt,VDF_cap,VDF_alpha,VDF_beta\n1,2,9,9,3,9,7,500,0.2,5\n";
    let link = inputs(&[("link.csv", links)]).network.links.remove(0);
    assert_eq!((link.free_flow_time, link.capacity, link.vdf), (7.0, 500.0, VdfSpec::Bpr { b: 0.2, power: 5.0 }));
}

#[test]
fn geojson_gives_links_nodes_and_shapes() {
    let links = r#"{"type":"FeatureCollection","features":[{"type":"Feature","id":"x","properties":{"u":1,"v":2,"capacity":9,"fftt":2},
        "geometry":{"type":"MultiLineString","coordinates":[[[0,0],[1,2]],[[3,1]]]}}]}"#;
    let nodes = r#"{"features":[{"type":"Feature","properties":{"id":2,"zone":"End"},"geometry":{"type":"Point","coordinates":[3,1.5,99]}},
        {"type":"Feature","properties":{"id":1},"geometry":null}]}"#;
    let network = inputs(&[("a.geojson", links), ("b.json", nodes)]).network;
    assert_eq!(
        (&*network.links[0].id, &network.links[0].geometry[..]),
        ("x", &[[0.0, 0.0], [1.0, 2.0], [3.0, 1.0]][..])
    );
    assert_eq!([network.nodes[0].position, network.nodes[1].position], [Some([0.0, 0.0]), Some([3.0, 1.5])]);
}

#[test]
fn files_are_reported_even_without_a_network() {
    let reading = read(&[("x.csv", "origin,destination,demand\n1,2,3\n")]);
    assert_eq!(reading.inputs.unwrap_err().cause, "There is no network");
    assert_eq!(
        (reading.report.files[0].role, &reading.report.files[0].preview[0][2]),
        (Some(Role::Demand), &"3".to_owned())
    );
}

#[test]
fn capacities_from_road_types_are_a_warning_that_goes_with_the_results() {
    let links = "from_node,to_node,road_type,capacity,free_flow_time\n1,2,primary,0,0.1\n2,1,primary,,0.1\n2,3,primary,900,0.1\n";
    let options = ReadOptions { repairs: [Repair::RoadTypes].into(), ..ReadOptions::default() };
    let warnings = read_with(&[("links.csv", links)], &options).report.provenance(&options).warnings;
    assert!(warnings.iter().any(|warning| warning.contains("the capacity of 2 links.")), "{warnings:?}");
}
