//! The real files load, with the sizes that their sources state.

use crate::shared;
use wardrop::formats::Role;

#[test]
fn tntp_networks_have_their_published_sizes() {
    let Some(shared) = shared::find() else { return };
    let reference = std::fs::read_to_string(shared.path("../reference/tntp.csv")).unwrap();
    for row in reference.lines().skip(1).map(|line| line.split(',').collect::<Vec<_>>()) {
        let inputs = shared.inputs(&[&format!("tntp/{}", row[0])]);
        assert_eq!(
            [inputs.network.links.len(), inputs.network.zones.len()].map(|n| n.to_string()),
            row[1..3],
            "{}",
            row[0]
        );
        assert_eq!(inputs.demand.len(), 1);
    }
}

#[test]
fn the_papers_tables_load() {
    let Some(shared) = shared::find() else { return };
    let i3 = shared.inputs(&["ema/i3"]);
    assert_eq!((i3.network.nodes.len(), i3.network.links.len(), i3.network.zones.len()), (74, 258, 34));
    assert_eq!(i3.observations.records.len(), 123 * 4);
    assert!((i3.demand[0].demand.total() - 65_576.0).abs() < 1.0);
    let zonal = shared.inputs(&["ema/i3/links.csv", "ema/i3/nodes.csv", "ema/i3/demand_zones.csv"]);
    assert!((zonal.demand[0].demand.total() - 26_965.0).abs() < 1.0);
    let i1 = shared.inputs(&["ema/i1/links.csv", "ema/i1/demand_by_scenario.csv", "ema/i1/flows_minute.csv"]);
    assert_eq!((i1.demand.len(), i1.observations.records.len()), (20, 21));
    assert_eq!(shared.inputs(&["ema/i2/links.csv", "ema/i2/demand_adjusted.csv"]).demand.len(), 30);
}

#[test]
fn a_landmark_is_matched_to_the_main_network() {
    let Some(shared) = shared::find() else { return };
    let mut files = shared.files(&["ema/i2"]);
    files.extend(shared.files(&["ema/i1", "ema/i1_in_i2.csv"]).into_iter().map(|file| file.of_landmark("I1")));
    let reading = shared::read(&files);
    assert_eq!(reading.report.files.last().unwrap().role, Some(Role::LandmarkNodes));
    let inputs = reading.inputs.unwrap();
    let ids: Vec<&str> =
        inputs.landmarks[0].nodes.iter().map(|node| &*inputs.network.nodes[node.unwrap()].id).collect();
    assert_eq!(ids, ["1", "4", "7", "12", "13", "14", "16", "17"]);
}
