//! The verdict and the intervals of `wardrop study`, and `wardrop test-method`.

use crate::{assert_near, pigou, wardrop};
use tempfile::TempDir;

/// Two roads with capacities, and five days of counts.
fn two_roads() -> TempDir {
    let counts = [(1310, 690), (1280, 720), (1350, 700), (1290, 660), (1330, 740)];
    let days = (1..).zip(counts).map(|(day, (a, b))| format!("{day},a,{a}\n{day},b,{b}\n"));
    pigou(&[
        ("links.csv", "link_id,from,to,capacity,free_flow_time\na,s,t,1000,10\nb,s,t,1000,14\n"),
        ("demand.csv", "origin,destination,demand\ns,t,2000\n"),
        ("flows.csv", &format!("day,link_id,flow\n{}", days.collect::<String>())),
    ])
}

#[test]
fn a_study_is_robust_unless_asked_and_leads_with_its_verdict() {
    let folder = two_roads();
    let json = wardrop(&folder, "study . --json --out out").json();
    assert_eq!((&json["recipe"], &json["verdict"]["flows"]), (&"robust".into(), &"counted".into()));
    assert_eq!(json["verdict"]["priors"][0]["prior"], "supplied");
    for result in json["days"].as_array().unwrap().iter().chain([&json]) {
        let [low, high] = [0, 1].map(|end| result["poa_model_interval"][end].as_f64().unwrap());
        assert!(low < high && (low..=high).contains(&result["poa_model"].as_f64().unwrap()), "{result}");
    }
    assert!(json["curves"][0]["band"][20]["low"].as_f64() < json["curves"][0]["band"][20]["high"].as_f64());
    assert!(["verdict.csv", "base_demand.csv"].iter().all(|file| folder.path().join("out").join(file).exists()));

    let files = "links.csv demand.csv flows.csv";
    let text = wardrop(&folder, &format!("study {files} --flows-inferred")).out;
    assert!(text.contains("interval") && text.contains("! Flows: Inferred from speeds"), "{text}");
    let paper = wardrop(&folder, &format!("study {files} --recipe paper --json")).json();
    assert!(paper["poa_model_interval"].is_null() && paper["verdict"]["fit"]["held_out_error"].is_null());
}

#[test]
fn a_test_of_the_method_sets_both_recipes_beside_a_closed_form() {
    // Under f = 1 + z both roads take 23 1/3 at flows of 1333 1/3 and 666 2/3; the optimum has 1250 and 750.
    let truth = (2000.0 * 70.0 / 3.0) / (1250.0 * 22.5 + 750.0 * 24.5);
    let folder = two_roads();
    let call = "test-method links.csv demand.csv --day-variation 0 --hidden 0 --trial-days 3";
    let json = wardrop(&folder, &format!("{call} --true-curve 1,1 --json --out out")).json();
    assert_near(&json["true_poa"], truth, 1e-8);
    assert_eq!(json["true_poa_by_day"].as_array().unwrap().len(), 3);
    for recipe in ["robust", "paper"] {
        let error = (json[recipe]["poa_model"].as_f64().unwrap() - truth).abs() / (truth - 1.0);
        assert_near(&json[recipe]["loss_error"], error, 1e-4);
    }
    assert!(json["robust"]["interval_holds_truth"].is_boolean() && json["paper"]["poa_model_interval"].is_null());
    for file in ["trial.csv", "figure_trial_poa.svg", "figure_trial_curve.svg", "figure_trial_errors.csv"] {
        assert!(folder.path().join("out").join(file).exists(), "{file}");
    }
    assert_eq!(wardrop(&folder, &format!("{call} --cost-coefficients 1,1 --json")).json(), json);
    wardrop(&folder, call).says(0, &["flatters"]);
}

#[test]
fn a_test_of_the_method_names_what_is_wrong_with_its_input() {
    let folder = two_roads();
    for flag in ["--hidden 1", "--hidden 1/0", "--noise -1", "--trial-days 0", "--true-curve x"] {
        wardrop(&folder, &format!("test-method . {flag}")).says(2, &[flag.split(' ').next().unwrap()]);
    }
    wardrop(&folder, "test-method links.csv flows.csv").says(1, &["demand"]);
}
