//! Known truths, seen through damaged roads, a third of the counts, and noisy times of five days in three periods.
//!
//! With `use-travel-times=false` the same trials are made without the times.

use super::{
    Outcome,
    damaged::{self, Score, factor},
};
use wardrop_core::{
    assign::{Objective, SolverOptions, price_of_anarchy, solve},
    math::Random,
    model::{
        AssignmentProblem, Bpr, Day, Error, Inputs, Observation, Observations, Period, TimeRecord, TimeUnit,
        TravelTimes, VdfSpec,
    },
    settings::Settings,
    study,
};

/// Each network with its unit of time, its number of trials, and whether it was kept out of all tuning.
const NETWORKS: [(&str, TimeUnit, u64, bool); 5] = [
    ("SiouxFalls", TimeUnit::Minutes, 12, false),
    ("Eastern-Massachusetts", TimeUnit::Hours, 8, false),
    ("Anaheim", TimeUnit::Minutes, 8, false),
    ("Berlin-Friedrichshain", TimeUnit::Seconds, 8, true),
    ("Winnipeg", TimeUnit::Minutes, 4, true),
];
/// Lower seeds served to tune the recipe.
const FIRST_SEED: u64 = 7000;

const DAYS: u32 = 5;
/// Each period with its share of the peak's trips. The first is studied.
const PERIODS: [(Period, f64); 3] = [(Period::Pm, 1.0), (Period::Md, 0.7), (Period::Nt, 0.35)];
/// The standard deviations of logarithms: of each capacity, of each free-flow time, of a count and of a measured time.
const CAPACITY_ERROR: f64 = 0.25;
const TIME_ERROR: f64 = 0.1;
const COUNT_NOISE: f64 = 0.05;
const TIME_NOISE: f64 = 0.1;
/// The same of a pair's trips in another period, and on one day.
const PERIOD_CHANGE: f64 = 0.3;
const DAY_CHANGE: f64 = 0.1;
const TIMED_SHARE: f64 = 0.7;

fn trial(published: &AssignmentProblem, settings: &Settings) -> Result<Score, Error> {
    let random = &mut Random::new(settings.seed, 1);
    let (mut truth, power) = (published.clone(), random.uniform(3.0, 5.0));
    for link in truth.network.links.iter_mut().filter(|link| link.depends_on_capacity()) {
        // Some files put a road's size into its function, and not into its capacity.
        let own = link.vdf.bpr().unwrap_or(Bpr::STANDARD);
        let b = if link.capacity > 1.0 { own.b } else { Bpr::STANDARD.b };
        link.capacity *= libm::pow(b / own.b, 1.0 / own.power);
        link.vdf = VdfSpec::Bpr { b, power };
    }
    let flows = solve(&truth, Objective::User, &SolverOptions::to_gap(1e-6))?.flows;
    let counted = damaged::counted_links(&truth.network, &flows, random);
    let is_counted: Vec<bool> = truth.network.link_ids().map(|link| counted.contains(&link)).collect();
    let is_timed: Vec<bool> = (truth.network.link_ids())
        .map(|link| random.uniform(0.0, 1.0) < TIMED_SHARE && truth.network.is_road(link))
        .collect();

    let (mut records, mut times, mut losses) = (Vec::new(), Vec::new(), Vec::new());
    let changed = |problem: &AssignmentProblem, level: f64, spread: f64, random: &mut Random| {
        let volumes = problem
            .demand
            .pairs()
            .iter()
            .map(|pair| level * pair.volume * factor(spread, random) / libm::exp(spread * spread / 2.0));
        AssignmentProblem { demand: problem.demand.with_volumes(volumes), ..problem.clone() }
    };
    for (period, level) in PERIODS {
        let usual = changed(&truth, level, if level < 1.0 { PERIOD_CHANGE } else { 0.0 }, random);
        for day in (1..=DAYS).map(Day::Number) {
            let found = price_of_anarchy(&changed(&usual, 1.0, DAY_CHANGE, random), &SolverOptions::to_gap(1e-7))?;
            losses.extend((level == 1.0).then_some(found.poa - 1.0));
            let mut seen = |values: &[f64], is_seen: &[bool], noise: f64| -> Vec<Option<f64>> {
                values
                    .iter()
                    .zip(is_seen)
                    .map(|(value, is_seen)| is_seen.then(|| value * factor(noise, random)))
                    .collect()
            };
            records.push(Observation::new(day, Some(period), seen(&found.user.flows, &is_counted, COUNT_NOISE)));
            times.push(TimeRecord { day, period: Some(period), times: seen(&found.user.times, &is_timed, TIME_NOISE) });
        }
    }
    records.sort_by_key(|own| (own.day, own.period));
    times.sort_by_key(|own| (own.day, own.period));

    let mut network = damaged::with_wrong_times(&truth.network, TIME_ERROR, random).with_curves_unstated();
    let too_high = random.uniform(1.0, 1.25);
    network.links.iter_mut().for_each(|link| link.capacity *= too_high * factor(CAPACITY_ERROR, random));
    let observations =
        Observations { records, times: TravelTimes::of_links(&network, times), ..Observations::default() };
    let inputs =
        Inputs { network, observations, land_use: damaged::wrong_trip_ends(&truth, random), ..Inputs::default() };
    let found = study::run(&inputs, settings, |_| {})?;
    let fitted = found.days.iter().map(|day| day.poa_model - 1.0).sum::<f64>() / f64::from(DAYS);
    let model =
        found.models[0].as_ref().map(|model| (model.fitted_network(&inputs.network), model.curve.curve().cloned()));
    let (network, curve) = model.unwrap_or_default();
    Ok(Score {
        truth: losses.iter().sum::<f64>() / f64::from(DAYS),
        with_true_demand: price_of_anarchy(
            &AssignmentProblem::new(network, curve, truth.demand),
            &SolverOptions::to_gap(1e-7),
        )?
        .poa - 1.0,
        estimate: found.intervals.poa.map_or(fitted, |spread| spread.median - 1.0),
        fitted,
        interval: found.mean_interval().map_or([f64::NAN; 2], |ends| ends.map(|poa| poa - 1.0)),
    })
}

pub fn run(settings: &Settings) -> Outcome {
    damaged::print_table("With times", (NETWORKS, FIRST_SEED), settings, |problem, settings| trial(problem, &settings))
}
