//! Exit statuses, and what is said with each.

use crate::{assert_near, pigou, wardrop};

#[test]
fn bad_input_exits_1_with_file_row_and_cause() {
    for (name, text, words) in [
        ("demand.csv", "origin,destination,demand\n\ns,t,-3\n", ["demand.csv, row 3", "-3"]),
        ("demand.csv", "origin,destination,demand\r\ns,t,1\r\nt,s,NaN\r\n", ["demand.csv, row 3", "NaN"]),
        ("demand.csv", "origin,destination,demand\ns,x,5\n", ["demand.csv, row 2", "no node x"]),
        ("demand.csv", "origin,destination,demand\nt,s,5\n", ["demand.csv, row 2", "no route for 5 trips"]),
        ("demand.csv", "origin,destination,demand\ns,t\n", ["demand.csv, row 2", "2 cells"]),
        ("demand.csv", "", ["demand.csv", "empty"]),
        ("links.csv", "from,to,capacity,fftt\ns,t,many,1\n", ["links.csv, row 2", "\"many\""]),
        ("links.csv", "from,to,capacity\ns,t,1\n", ["links.csv", "free-flow time"]),
    ] {
        let folder = pigou(&[(name, text)]);
        let ran = wardrop(&folder, "poa . --json");
        ran.says(1, &words);
        assert!(ran.out.is_empty());
        wardrop(&folder, "check .").says(1, &words);
    }
    // Counts stop only the commands that need them, unless they are named outright.
    let folder = pigou(&[("flows.csv", "link_id,flow\nwide,1\nnarrow,1\n")]);
    for (command, status) in [("check .", 1), ("poa . --flows flows.csv", 1), ("poa .", 0)] {
        wardrop(&folder, command).says(status, &["flows.csv, row 3", "no link narrow"]);
    }
    wardrop(pigou(&[]), "poa nowhere").says(1, &["nowhere", "cannot be opened"]);
    wardrop(pigou(&[]), "poa links.csv").says(1, &["no demand"]);
    wardrop(pigou(&[]), "poa . --out links.csv/below").says(1, &["cannot be written"]);
}

#[test]
fn two_files_for_a_role_and_no_plain_name_are_listed() {
    let demand = "origin,destination,demand\ns,t,1\n";
    let folder = pigou(&[("may.csv", demand), ("june.csv", demand)]);
    wardrop(&folder, "poa links.csv may.csv june.csv").says(1, &["may.csv", "june.csv"]);
}

#[test]
fn a_repair_is_offered_and_made_only_with_its_flag() {
    let folder = pigou(&[("demand.csv", "origin,destination,demand\ns,t,1\nt,s,5\n")]);
    wardrop(&folder, "poa .").says(1, &["--repair drop-unroutable"]);
    let ran = wardrop(&folder, "poa . --repair drop-unroutable --json");
    ran.says(0, &["5 trips", "Repaired"]);
    assert_near(&ran.json()["poa"], 4.0 / 3.0, 1e-9);
}

#[test]
fn flags_settle_what_a_file_leaves_open() {
    let folder = pigou(&[("demand.csv", "Start;Ziel;Fahrten\ns;t;1,000\n")]);
    let columns = "--column Start=origin --column Ziel=destination --column demand.csv:Fahrten=demand";
    wardrop(&folder, &format!("assign . {columns}")).says(1, &["row 2", "\"1,000\" is ambiguous"]);
    for (mark, total_time) in [("comma", 1.0), ("point", 1000.0)] {
        let ran = wardrop(&folder, &format!("assign . {columns} --decimal-mark demand.csv:{mark} --json"));
        assert_near(&ran.json()["total_time"], total_time, 1e-9);
    }
}

#[test]
fn bad_usage_exits_2() {
    let folder = pigou(&[]);
    for (arguments, word) in [
        ("", "Usage"),
        ("poa", "no inputs"),
        ("solve .", "solve"),
        ("poa . --gap -1", "--gap"),
        ("poa . --period noon", "noon"),
        ("poa . --threads 0", "--threads"),
        ("poa . --example pigou", "--example"),
        ("poa . --unit flow=km", "not a unit of flow"),
        ("poa . --separator typo.csv:tab", "typo.csv"),
        ("study . --from 2012-05-01 --to 2012-04-01", "comes after"),
    ] {
        wardrop(&folder, arguments).says(2, &[word]);
    }
}

#[test]
fn a_solve_that_stalls_exits_3_with_the_gap_reached() {
    let links = ("links.csv", "from,to,a0,a1,a2\ns,t,0.3,1,1\ns,t,0,1,0\ns,t,0.1,0,3\n");
    let ran = wardrop(pigou(&[links]), "assign . --algorithm msa --max-iterations 5 --json");
    ran.says(3, &["gap"]);
    let json: serde_json::Value = serde_json::from_str(&ran.out).unwrap();
    assert!(json["converged"] == false && json["gap"].as_f64().unwrap() > 1e-10);
    assert!(wardrop(pigou(&[links]), "assign . --algorithm msa --max-iterations 5").out.contains("not converged"));
}

/// A heavily overloaded grid on which the equilibrium stops improving near a gap of 1e-7.
#[test]
fn a_stall_is_called_one_and_its_advice_works() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases/solver-stalls");
    let stalled = wardrop(folder, "poa . --json --gap 1e-10");
    stalled.says(3, &["stalled", "Ask for a relative gap of "]);
    assert!(!stalled.err.contains("more iterations") && stalled.out.contains("\"status\":\"stalled\""));
    let advised = stalled.err.split("Ask for a relative gap of ").nth(1).unwrap().split(' ').next().unwrap();
    assert_near(&wardrop(folder, &format!("poa . --json --gap {advised}")).json()["poa"], 1.000506, 2e-6);
    // Without a gap to reach, the solve ends once its answer is certain, and says at which gap.
    let settled = wardrop(folder, "poa . --json");
    settled.says(0, &["stopped at a relative gap of"]);
    assert_near(&settled.json()["poa"], 1.000506, 5e-6);
    assert_eq!(settled.json()["system"]["settled"], true);
    let cut_short = wardrop(folder, "poa . --json --max-iterations 3");
    cut_short.says(3, &["Allow more iterations"]);
    assert!(cut_short.out.contains("\"status\":\"out-of-iterations\""));
}
