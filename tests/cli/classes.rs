//! Vehicle classes and turns on the command line.

use super::{assert_near, pigou, wardrop};

const DEMAND: (&str, &str) = ("demand.csv", "origin,destination,car,truck\ns,t,0.5,0.25\n");

#[test]
fn flows_and_times_are_given_by_class() {
    // The optimum sends the trucks the wide way, which halves the cars' time: 0.75 becomes 0.5.
    let folder = pigou(&[DEMAND, ("kinds.csv", "class,pce\ntruck,2\ncar,1\n")]);
    let json = wardrop(&folder, "poa links.csv demand.csv --classes kinds.csv --json").json();
    assert_near(&json["poa"], 1.5, 1e-6);
    assert_near(&json["system"]["links"][0]["flow"], 0.5, 1e-4);
    assert_near(&json["system"]["links"][0]["classes"]["truck"], 0.25, 1e-4);
    assert_near(&json["classes"]["car"]["system_total_time"], 0.25, 1e-4);
    let ran = wardrop(&folder, "poa links.csv demand.csv --class car=1 --class truck=2 --out out --export tntp");
    ran.says(0, &["TNTP has no vehicle classes", "only a local one"]);
    assert!(ran.out.contains("By class, car gains 50\u{a0}% of its time, and truck is unaffected."), "{}", ran.out);

    let skims = wardrop(&folder, "improve links.csv demand.csv kinds.csv --skims --for-class Truck --json").json();
    assert_near(&skims["tables"]["skims"][0]["system_time"], 1.0, 1e-4);
    wardrop(&folder, "improve links.csv demand.csv kinds.csv --skims --for-class bus")
        .says(1, &["no vehicle class", "truck"]);
}

#[test]
fn without_classes_nothing_speaks_of_them() {
    let folder = pigou(&[]);
    for command in ["poa", "study", "improve --skims --select-link short", "assign"] {
        let ran = wardrop(&folder, &format!("{command} . --json"));
        assert!(ran.status == 0 && !(ran.out + &ran.err).contains("class"), "{command}");
    }
}
