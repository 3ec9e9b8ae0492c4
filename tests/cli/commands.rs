//! Each command's keys and values, against closed forms and published figures.

use crate::{assert_near, command, pigou, shared, wardrop};
use serde_json::json;
use std::{fs, process::Stdio};

#[test]
fn pigou_has_a_price_of_four_thirds() {
    let folder = pigou(&[]);
    let poa = wardrop(&folder, "poa . --json").json();
    assert_near(&poa["poa"], 4.0 / 3.0, 1e-9);
    assert_near(&poa["user"]["beckmann"], 0.5, 1e-9);
    let optimum = wardrop(&folder, "assign --network links.csv --demand demand.csv --objective system --json").json();
    assert_eq!(optimum["links"][1], json!({ "id": "short", "from": "s", "to": "t", "flow": 0.5, "time": 0.5 }));
    assert_eq!((&optimum["total_time"], &optimum["converged"]), (&json!(0.75), &json!(true)));
    assert!(optimum["gap"].as_f64().unwrap() <= 1e-10 && optimum["seconds"].is_f64());
    assert_near(&wardrop(&folder, "poa --example pigou --json").json()["poa"], 4.0 / 3.0, 1e-9);
}

#[test]
fn the_summary_says_that_the_unit_is_the_inputs_own() {
    let ran = wardrop(pigou(&[]), "poa .");
    assert!(ran.out.contains("1.333333") && ran.out.contains("input's"), "{}", ran.out);
}

#[test]
fn weights_give_chicagos_published_objective() {
    let Some(shared) = shared::find(&["tntp/Chicago-Sketch"]) else { return };
    let ran = wardrop(shared.path("tntp"), "assign Chicago-Sketch --toll-factor 0.02 --distance-factor 0.04 --json");
    assert_near(&ran.json()["beckmann"], 17_313_018.738_747_7, 1e-9);
}

#[test]
fn fit_cost_gives_the_reference_cubic() {
    let Some(shared) = shared::find(&["tntp/SiouxFalls"]) else { return };
    let fit = wardrop(
        shared.path("tntp"),
        "fit-cost SiouxFalls --method inverse-vi --degree 3 --kernel-c 1.5 --gamma 0.01 --json",
    )
    .json();
    assert_near(&fit["objective"], 2067.86, 1e-4);
    for (index, expected) in [1.0, 0.72433, -1.28583, 0.80186].into_iter().enumerate() {
        assert_near(&fit["coefficients"][index], expected, 1e-3);
    }
    assert!(fit["anchored"] == false && fit["max_load"].as_f64().unwrap() > 2.0);
}

#[test]
fn fit_demand_finds_the_demand_of_a_single_road() {
    let links = ("links.csv", "link_id,from,to,capacity,free_flow_time\n1,s,t,1000,1\n");
    let folder =
        pigou(&[links, ("flows.csv", "day,link_id,flow\n1,1,700\n2,1,900\n"), ("demand.csv", "o,d,trips\ns,t,600\n")]);
    for method in ["gls", "gradient"] {
        let fit = wardrop(&folder, &format!("fit-demand . --method {method} --iterations 30 --json")).json();
        assert_eq!((&fit["demand"][0]["origin"], &fit["demand"][0]["destination"]), (&json!("s"), &json!("t")));
        assert_near(&fit["demand"][0]["demand"], 800.0, 0.01);
        let objective = fit["objective"].as_array().unwrap();
        assert!(
            objective.last().unwrap().as_f64() < objective[0].as_f64() && fit["flow_error"].as_f64().unwrap() < 0.01
        );
    }
}

#[test]
fn sensitivity_follows_the_closed_form_on_a_single_road() {
    // V = t0 x (1 + 0.03 (x / m)^4) with t0 = 2 and x = m = 1000; the steps are a fifth of each.
    let folder =
        pigou(&[("links.csv", "from,to,capacity,fftt\ns,t,1000,2\n"), ("demand.csv", "o,d,trips\ns,t,1000\n")]);
    let found = wardrop(&folder, "sensitivity . --json").json();
    assert_near(&found["beckmann"], 2060.0, 1e-12);
    assert_near(&found["links"][0]["delta_free_flow_time"], 412.0, 1e-9);
    assert_near(&found["links"][0]["delta_capacity"], 60.0 * (1.0 - 1.0 / 2.0736), 1e-9);
}

#[test]
fn check_says_what_each_file_is_and_which_one_won() {
    let folder = pigou(&[("other.csv", "origin,destination,demand\ns,t,2\n")]);
    let ran = wardrop(&folder, "check . --json");
    ran.says(0, &["demand.csv", "rather than", "other.csv"]);
    let files = &ran.json()["files"];
    let taken = [0, 1, 2].map(|index| (files[index]["role"].as_str().unwrap(), files[index]["used"] == true));
    assert_eq!(taken, [("demand", true), ("network", true), ("demand", false)]);
    wardrop(&folder, "check links.csv").says(0, &[]);
    assert_near(&wardrop(&folder, "assign . --demand other.csv --json").json()["total_time"], 2.0, 1e-9);
}

#[test]
fn out_saves_tables_and_figures() {
    let folder = pigou(&[]);
    wardrop(&folder, "study links.csv demand.csv --out results/new").says(0, &[]);
    let read = |name: &str| fs::read_to_string(folder.path().join("results/new").join(name)).unwrap();
    assert!(read("days.csv").contains("1.33333"));
    assert!(read("figure_link_flows.svg").contains("<svg"));
    assert!(read("report.html").contains("adds 33\u{a0}%") && read("report.html").contains("<li>links.csv</li>"));
    assert!(read("map.svg").contains(">Optimal 0.5 · 0.5<"));
}

#[test]
fn a_closed_pipe_is_no_error() {
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = command(".", "poa --example braess --json");
    assert!(
        command.stdout(writer.try_clone().unwrap()).stderr(writer).stdin(Stdio::null()).status().unwrap().success()
    );
}

#[test]
fn the_templates_make_a_study_whose_exports_read_back() {
    let folder = tempfile::TempDir::new().unwrap();
    wardrop(&folder, "templates --out in").says(0, &[]);
    wardrop(&folder, "templates --out in").says(1, &["exists already"]);
    let study =
        wardrop(&folder, "study in --to 2024-04-15 --out out --export xlsx,geojson,tntp,gmns,matrices --json").json();
    for export in ["out/tntp", "out/gmns"] {
        assert_near(
            &wardrop(&folder, &format!("poa {export} --json")).json()["poa"],
            study["days"][0]["poa_model"].as_f64().unwrap(),
            1e-8,
        );
    }
    for name in ["results.xlsx", "links.geojson", "matrices/demand.csv", "matrices/matrices.omx"] {
        assert!(folder.path().join("out").join(name).is_file(), "{name}");
    }
}

#[test]
fn results_never_overwrite_an_input() {
    let folder = pigou(&[]);
    let before = fs::read(folder.path().join("links.csv")).unwrap();
    wardrop(&folder, "study . --out .").says(1, &["links.csv", "take the place of this input"]);
    assert_eq!(fs::read(folder.path().join("links.csv")).unwrap(), before);
}
