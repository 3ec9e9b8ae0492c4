//! Work that a worker does while it waits for its first job.
//!
//! A browser compiles each function when it is first called, and compiles it again, for speed, once it has run for a
//! while. Solving or reading a made-up network gets both done before the user has chosen anything.

use super::{FileName, JobContext, MakePlan, ReadFiles, Request, WorkerJob, decode, encode};
use std::{fmt::Write, rc::Rc};
use wardrop_core::{
    model::{Demand, DemandScope, DemandTable, Error, Inputs, Link, Network, Node, OdFlow, VdfSpec},
    settings::Settings,
    study::Run,
};
use wardrop_io::formats::{Content, ReadOptions};

/// The network is a grid of this many nodes each way. Every so many of them is a zone.
const SIDE: usize = 14;
const ZONE_STEP: usize = 5;

/// The ends and the free-flow time of each link.
fn roads() -> impl Iterator<Item = (usize, usize, f64)> {
    let east = (0..SIDE * SIDE).filter(|node| (node + 1) % SIDE > 0).map(|node| (node, node + 1));
    let north = (0..SIDE * (SIDE - 1)).map(|node| (node, node + SIDE));
    east.chain(north)
        .flat_map(|(a, b)| [(a, b), (b, a)])
        .map(|(a, b)| (a, b, 1.0 + ((a * 7 + b * 13) % 17) as f64 / 10.0))
}

/// Does a job as if the page had sent it. Decoding and choosing a job are the largest functions to compile.
fn as_message<const USES_FILES: bool, J: WorkerJob>(
    job: J,
    inputs: &Inputs,
    files: &[Rc<dyn Content>],
) -> Result<J::Output, Error> {
    let Request { settings, job } = decode(&encode(&Request { settings: Settings::default(), job: job.into() })?)?;
    decode(&job.answer::<USES_FILES>(&JobContext { inputs, settings: &settings, files }, &mut |_| {})?)
}

/// Studies the grid a few times, as the worker that computes would.
pub fn warm_up_solver() -> Result<(), Error> {
    let link =
        |(from, to, time)| Link { vdf: VdfSpec::Bpr { b: 0.15, power: 4.0 }, ..Link::new("", from, to, 600.0, time) };
    let nodes = (0..SIDE * SIDE).map(|id| Node::new(id.to_string())).collect();
    let network = Network { nodes, links: roads().map(link).collect(), ..Network::default() };
    let zones = || (0..SIDE * SIDE).step_by(ZONE_STEP);
    let demand = Demand::new(zones().flat_map(|from| zones().map(move |to| OdFlow::new(from, to, 10.0))));
    let table = DemandTable { file: String::new(), scope: DemandScope::default(), demand };
    let inputs = decode(&encode(&Inputs { network, demand: vec![table], ..Inputs::default() })?)?;
    for _ in 0..3 {
        let mut run = Run::new(as_message::<false, _>(MakePlan, &inputs, &[])?);
        while let Some(task) = run.next_task() {
            run.accept(as_message::<false, _>(task, &inputs, &[])?);
        }
    }
    Ok(())
}

/// Reads the grid from TNTP and from CSV, as the file worker would.
pub fn warm_up_reader() -> Result<(), Error> {
    let zones = SIDE * SIDE / ZONE_STEP;
    let mut net = format!(
        "<NUMBER OF ZONES> {zones}\n<NUMBER OF NODES> {}\n<FIRST THRU NODE> 1\n<NUMBER OF LINKS> {}\n<END OF METADATA>\n\
         ~\tinit_node\tterm_node\tcapacity\tlength\tfree_flow_time\tb\tpower\tspeed\ttoll\tlink_type\t;\n",
        SIDE * SIDE,
        roads().count()
    );
    let mut trips = format!("<NUMBER OF ZONES> {zones}\n<END OF METADATA>\n");
    let [mut links, mut counts] =
        ["link_id,from_node,to_node,capacity,free_flow_time\n", "link_id,date,flow\n"].map(String::from);
    for (id, (from, to, time)) in roads().enumerate() {
        let _ = writeln!(net, "\t{}\t{}\t600\t{time}\t{time}\t0.15\t4\t60\t0\t1\t;", from + 1, to + 1);
        let _ = writeln!(links, "{id},{from},{to},600,{time}");
        let _ = writeln!(counts, "{id},2024-04-15,{}", 200.0 * time);
    }
    for origin in 1..=zones {
        let _ = writeln!(trips, "Origin {origin}");
        trips.extend((1..=zones).map(|destination| format!("{destination} : 10.5;\n")));
    }
    for texts in [[("net.tntp", net), ("trips.tntp", trips)], [("links.csv", links), ("counts.csv", counts)]] {
        let names: Vec<_> = texts.iter().map(|&(name, _)| FileName { name: name.into(), landmark: None }).collect();
        let files = texts.map(|(_, text)| Rc::new(text.into_bytes()) as Rc<dyn Content>);
        for _ in 0..2 {
            let job = ReadFiles { names: names.clone(), options: ReadOptions::default(), gallery: None };
            as_message::<true, _>(job, &Inputs::default(), &files)?.inputs?;
        }
    }
    Ok(())
}
