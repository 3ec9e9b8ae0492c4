//! Known truths, seen through damaged inputs.
//!
//! The truth is a published network and matrix under a curve that is not BPR. What the estimator gets is wrong in
//! ways that it does not assume, and it gets no matrix.

use super::{Outcome, coverage::random_curve, load, median};
use rayon::prelude::*;
use wardrop_core::{
    assign::{Objective, SolverOptions, price_of_anarchy, solve},
    estimate::{PairDistances, stations::stations},
    math::{Random, mean},
    model::{
        AssignmentProblem, Day, Error, Inputs, LandUse, LinkId, Network, NodeId, Observation, Observations, TimeUnit,
        ZoneActivity, ZoneSize, literal,
    },
    settings::Settings,
    study,
};

/// Each network with its unit of time, its number of trials, and whether it was kept out of all tuning.
pub const NETWORKS: [(&str, TimeUnit, u64, bool); 5] = [
    ("SiouxFalls", TimeUnit::Minutes, 12, false),
    ("Eastern-Massachusetts", TimeUnit::Hours, 8, false),
    ("Anaheim", TimeUnit::Minutes, 8, false),
    ("Berlin-Friedrichshain", TimeUnit::Seconds, 8, true),
    ("Winnipeg", TimeUnit::Minutes, 4, true),
];
/// Lower seeds served to tune the recipe.
const FIRST_SEED: u64 = 7000;
/// The trials are resampled this often, for the standard error of their median.
const RESAMPLES: usize = 1000;

/// The standard deviations of the logarithms of what is wrong.
const CAPACITY_ERROR: f64 = 0.2;
const TIME_ERROR: f64 = 0.1;
const MISJUDGED_TIMES: f64 = 0.1;
const TRIP_END_ERROR: f64 = 0.3;
const MEAN_TIME_ERROR: f64 = 0.1;
const COUNT_ERROR: f64 = 0.05;
/// The share of the counters that read 0.4 or 2.5 times the flow.
const WRONG_COUNTERS: f64 = 0.03;

pub fn factor(spread: f64, random: &mut Random) -> f64 {
    libm::exp(spread * random.normal())
}

pub fn with_wrong_times(network: &Network, spread: f64, random: &mut Random) -> Network {
    let mut network = network.clone();
    network.links.iter_mut().for_each(|link| link.set_free_flow_time(link.free_flow_time * factor(spread, random)));
    network
}

/// The links of a third of the roads, drawn from the busiest two thirds.
pub fn counted_links(network: &Network, flows: &[f64], random: &mut Random) -> Vec<LinkId> {
    let roads = network.link_ids().map(|link| network.is_road(link).then_some(0.0));
    let mut roads = stations(network, &roads.collect::<Vec<_>>(), &[]);
    let busiest = |road: &Vec<_>| road.iter().map(|&link: &LinkId| flows[link]).fold(0.0, f64::max);
    roads.sort_by(|a, b| busiest(b).total_cmp(&busiest(a)));
    let third = roads.len() / 3;
    random.shuffle(&mut roads[..2 * third]);
    roads[..third].concat()
}

/// Counts on those links, of drivers who misjudge times.
fn counts(truth: &AssignmentProblem, random: &mut Random) -> Result<Vec<Option<f64>>, Error> {
    const GROUPS: u32 = 4;
    let network = &truth.network;
    let mut flows = vec![0.0; network.links.len()];
    for _ in 0..GROUPS {
        let perceived =
            AssignmentProblem { network: with_wrong_times(network, MISJUDGED_TIMES, random), ..truth.clone() };
        let own = solve(&perceived, Objective::User, &SolverOptions::to_gap(1e-6))?.flows;
        flows.iter_mut().zip(own).for_each(|(sum, flow)| *sum += flow / f64::from(GROUPS));
    }
    let mut counts = vec![None; flows.len()];
    for link in counted_links(network, &flows, random) {
        let fault = random.uniform(0.0, 1.0) / WRONG_COUNTERS;
        let wrong = if fault < 0.5 {
            0.4
        } else if fault < 1.0 {
            2.5
        } else {
            1.0
        };
        counts[link] = Some(flows[link] * wrong * factor(COUNT_ERROR, random));
    }
    Ok(counts)
}

pub fn wrong_trip_ends(truth: &AssignmentProblem, random: &mut Random) -> LandUse {
    let mut ends = vec![[0.0; 2]; truth.network.nodes.len()];
    for pair in truth.demand.pairs() {
        ends[pair.origin][0] += pair.volume;
        ends[pair.destination][1] += pair.volume;
    }
    let zone = |node: NodeId| {
        let [productions, attractions] = ends[node].map(|trips: f64| trips * factor(TRIP_END_ERROR, random));
        ZoneActivity { nodes: vec![node], size: ZoneSize::TripEnds { productions, attractions } }
    };
    LandUse { zones: truth.network.trip_ends().into_iter().map(zone).collect(), ..LandUse::default() }
}

/// What the estimator gets beside the damaged network and the counts.
#[derive(Clone, Copy, PartialEq)]
pub enum Given {
    Counts,
    TripEnds,
    /// This shows how much of the error comes from not knowing the curve.
    TripEndsAndCurve,
}

/// The true loss, the estimated one, and the ends of its interval. A loss is a price of anarchy less 1.
pub struct Score {
    pub truth: f64,
    pub estimate: f64,
    /// The loss of the fitted model, where the estimate is the middle of the draws.
    pub fitted: f64,
    pub interval: [f64; 2],
    /// The loss of the true demand on the roads that the study has. It is what knowing the demand exactly would give.
    pub with_true_demand: f64,
}

/// A truth, and what the estimator gets of it. The `settings` gain what is given with it.
pub fn damaged(
    published: &AssignmentProblem,
    settings: &mut Settings,
    given: Given,
) -> Result<(AssignmentProblem, Inputs), Error> {
    let (seed, random) = (settings.seed, &mut Random::new(settings.seed, 1));
    // Where the links have curves of their own, the truth keeps them.
    let shares_curve = published.network.common_bpr().is_some();
    let mut truth = published.clone();
    if shares_curve {
        truth.curve = Some(random_curve(seed));
    }
    let flows = counts(&truth, random)?;
    let mut network = with_wrong_times(&truth.network, TIME_ERROR, random);
    network.links.iter_mut().for_each(|link| link.capacity *= factor(CAPACITY_ERROR, random));
    if shares_curve {
        network
            .links
            .iter_mut()
            .filter(|link| link.depends_on_capacity())
            .for_each(|link| link.vdf = wardrop_core::model::VdfSpec::Shared);
    }
    let record = Observation::new(Day::Number(1), None, flows);
    let mut inputs = Inputs {
        network,
        observations: Observations { records: vec![record], ..Observations::default() },
        ..Inputs::default()
    };
    if given != Given::Counts {
        inputs.land_use = wrong_trip_ends(&truth, random);
        let mean = PairDistances::of(&truth.network, &truth.demand).mean(&truth.demand).minutes(&truth.network);
        settings.robust.mean_trip_time = mean.map(|minutes| literal(minutes * factor(MEAN_TIME_ERROR, random)));
    }
    if given == Given::TripEndsAndCurve {
        settings.cost_coefficients = truth.curve.as_ref().map(|curve| curve.coefficients.clone());
    }
    Ok((truth, inputs))
}

fn trial(published: &AssignmentProblem, mut settings: Settings, given: Given) -> Result<Score, Error> {
    let (truth, inputs) = damaged(published, &mut settings, given)?;
    let shares_curve = published.network.common_bpr().is_some();
    let found = study::run(&inputs, &settings, |_| {})?;
    let loss = |problem: &AssignmentProblem| {
        Ok::<_, Error>(price_of_anarchy(problem, &SolverOptions::to_gap(1e-8))?.poa - 1.0)
    };
    let known_curve = truth.curve.clone().filter(|_| given == Given::TripEndsAndCurve || !shares_curve);
    let damaged = AssignmentProblem::new(inputs.network, known_curve, truth.demand.clone());
    Ok(Score {
        truth: loss(&truth)?,
        with_true_demand: loss(&damaged)?,
        estimate: found.intervals.poa.map_or(found.days[0].poa_model, |spread| spread.median) - 1.0,
        fitted: found.days[0].poa_model - 1.0,
        interval: found.mean_interval().map_or([f64::NAN; 2], |ends| ends.map(|poa| poa - 1.0)),
    })
}

fn print_header(title: &str) {
    println!(
        "\n| {title} | Median error of the loss, with its standard error | Of the fitted model's | Given the true demand | Too low | Intervals that hold it | Median width over the loss |\n|---|---|---|---|---|---|---|"
    );
}

/// By the bootstrap.
fn standard_error_of_median(values: &[f64]) -> f64 {
    let random = &mut Random::new(0, 0);
    let mut resampled = |_| median(values.iter().map(|_| values[random.uniform(0.0, values.len() as f64) as usize]));
    let medians = Vec::from_iter((0..RESAMPLES).map(&mut resampled));
    let centre = mean(medians.iter().copied()).unwrap_or(f64::NAN);
    mean(medians.iter().map(|own| (own - centre).powi(2))).map_or(f64::NAN, f64::sqrt)
}

fn print_row(name: &str, scores: &[Score]) {
    let held = scores.iter().filter(|score| (score.interval[0]..=score.interval[1]).contains(&score.truth)).count();
    let errors = Vec::from_iter(scores.iter().map(|score| (score.estimate / score.truth - 1.0).abs()));
    let (error, noise) = (median(errors.iter().copied()), standard_error_of_median(&errors));
    let width = median(scores.iter().map(|score| (score.interval[1] - score.interval[0]) / score.truth));
    let floor = median(scores.iter().map(|score| (score.with_true_demand / score.truth - 1.0).abs()));
    let fitted = median(scores.iter().map(|score| (score.fitted / score.truth - 1.0).abs()));
    let below = scores.iter().filter(|score| score.estimate < score.truth).count();
    let [error, noise, fitted, floor] = [error, noise, fitted, floor].map(|share| format!("{:.0} %", 100.0 * share));
    println!("| {name} | {error} ± {noise} | {fitted} | {floor} | {below} | {held} of {} | {width:.1} |", scores.len());
}

/// Prints a row for each network's trials, and one for all. Each seed in the `settings` gives other trials.
pub fn print_table(
    title: &str,
    (networks, first_seed): ([(&str, TimeUnit, u64, bool); 5], u64),
    settings: &Settings,
    trial: impl Fn(&AssignmentProblem, Settings) -> Result<Score, Error> + Sync,
) -> Outcome {
    print_header(title);
    let mut all = Vec::new();
    for (name, unit, trials, kept_out) in networks {
        let (mut problem, _) = study::problem(&load(&[&format!("tntp/{name}")])?, &Settings::default())?;
        problem.network.time_unit = Some(unit);
        let first = first_seed + 10_000 * settings.seed + all.len() as u64;
        let trials =
            (first..first + trials).into_par_iter().map(|seed| trial(&problem, Settings { seed, ..settings.clone() }));
        let scores: Vec<Score> = trials.collect::<Result<_, _>>()?;
        print_row(&format!("{name}{}", if kept_out { " (kept out of tuning)" } else { "" }), &scores);
        all.extend(scores);
    }
    print_row("All", &all);
    Ok(())
}

pub fn run(settings: &Settings) -> Outcome {
    let cases = [
        (Given::TripEnds, "With trip ends and the mean trip time"),
        (Given::Counts, "With counts alone"),
        (Given::TripEndsAndCurve, "With trip ends, the mean time and the true curve"),
    ];
    cases.into_iter().try_for_each(|(given, title)| {
        print_table(title, (NETWORKS, FIRST_SEED), settings, |problem, settings| trial(problem, settings, given))
    })
}
