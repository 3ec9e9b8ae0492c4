//! A test of the method on synthetic data, where the true answer is known.
//!
//! A [`Trial`] starts from a true network, demand and congestion curve, and makes the data that an analyst would
//! have: noisy counts on some of the links, and a demand matrix with errors in it. [`test_method`] runs both recipes
//! on those data and gives each a [`TrialScore`].

use crate::{
    assign::{LinkCosts, Solution, SolverOptions, price_of_anarchy},
    math::{Random, norm},
    model::{
        AssignmentProblem, ClassCount, CongestionCurve, Day, Demand, DemandScope, DemandTable, Error, FlowSource,
        Inputs, LinkId, Network, Observation, Observations, Progress, flow_error,
    },
    parallel,
};
use crate::{
    math::mean,
    model::Bounded,
    settings::{Recipe, Settings, TrialOptions},
    study::{DayResult, Plan, Run, Study},
};
use serde::{Deserialize, Serialize};

/// The true demand, flows and price of anarchy of one day.
#[derive(Clone, Debug)]
struct TrueDay {
    demand: Demand,
    flows: Vec<f64>,
    poa: f64,
}

/// A true problem, and the imperfect data that were made from it.
#[derive(Clone, Debug)]
pub struct Trial {
    /// What the recipes are given: the network without its true curve, a matrix with errors, and noisy counts.
    pub inputs: Inputs,
    truth: AssignmentProblem,
    days: Vec<TrueDay>,
}

/// How close one recipe came to the truth.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TrialScore {
    /// The study that the recipe made.
    pub study: Study,
    /// The mean of `poa_model` over the study's days.
    pub poa: f64,
    /// The 90 % interval of that mean.
    pub interval: Option<[f64; 2]>,
    /// The error of that mean, as a share of the true PoA - 1. It is `None` if the true PoA is 1.
    pub poa_error: Option<f64>,
    /// The largest relative error in any link's travel time, at the true flows.
    pub curve_error: f64,
    /// The distance from each day's demand to the true one, relative to the 2-norm of the true one and averaged over
    /// the days.
    pub demand_error: f64,
    /// The mean flow error against the true flows, on the counted links.
    pub counted_error: Option<f64>,
    /// The mean flow error against the true flows, on the links without a counter.
    pub hidden_error: Option<f64>,
}

impl TrialScore {
    /// The errors of the price of anarchy, the curve, the demand, the counted flows and the uncounted flows.
    pub fn errors(&self) -> [Option<f64>; 5] {
        [self.poa_error, Some(self.curve_error), Some(self.demand_error), self.counted_error, self.hidden_error]
    }
}

/// The scores of both recipes, and the truth that they are measured against.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TrialReport {
    /// Each day's true price of anarchy.
    pub true_poa: Vec<f64>,
    /// Robust's score, and then Paper's.
    pub scores: Vec<TrialScore>,
}

impl TrialReport {
    /// The mean true price of anarchy.
    pub fn true_mean(&self) -> f64 {
        mean(self.true_poa.iter().copied()).unwrap_or(1.0)
    }

    /// Whether a recipe's interval contains the true mean, or `None` if the recipe gives no interval.
    pub fn holds_truth(&self, score: &TrialScore) -> Option<bool> {
        // An interval can shrink to a point, so allow for the solver's own error.
        score.interval.map(|[low, high]| (low - 1e-6..=high + 1e-6).contains(&self.true_mean()))
    }
}

/// Gives `known` the curve that the settings name as the true one, or else their fixed curve. If they have neither,
/// it is returned unchanged.
pub fn with_true_curve(known: AssignmentProblem, settings: &Settings) -> Result<AssignmentProblem, Error> {
    let given = settings.true_curve.clone().map(CongestionCurve::polynomial).or_else(|| settings.fixed_curve());
    let Some(given) = given else { return Ok(known) };
    Ok(AssignmentProblem { curve: Some(given.checked()?.0), ..known })
}

/// The vehicles on each link of a solution, and their classes if the network has any.
fn counted(network: &Network, solution: &Solution) -> (Vec<f64>, Vec<ClassCount>) {
    if network.classes.is_empty() {
        return (solution.flows.clone(), Vec::new());
    }
    let by_class = |link: LinkId| solution.classes.iter().map(move |class| class.vehicles[link]);
    let vehicles: Vec<f64> = network.link_ids().map(|link| by_class(link).sum()).collect();
    let count = |link: LinkId| ClassCount { link, shares: by_class(link).map(|own| own / vehicles[link]).collect() };
    let classes = network.link_ids().filter(|&link| vehicles[link] > 0.0).map(count).collect();
    (vehicles, classes)
}

impl Trial {
    /// Makes the true days, their counts and the supplied matrix.
    pub fn new(truth: &AssignmentProblem, options: &TrialOptions, seed: u64) -> Result<Self, Error> {
        let truth = truth.with_demand(truth.demand.without_zeros());
        let random = &mut Random::new(seed, 10);
        // Choose the links that have no counter. At least one link keeps its counter.
        let mut links: Vec<usize> = (0..truth.network.links.len()).collect();
        random.shuffle(&mut links);
        let hidden =
            &links[..((options.hidden.get() * links.len() as f64).round() as usize).min(links.len().saturating_sub(1))];

        // Vary the demand from day to day, solve each day, and add noise to its flows.
        let (mut days, mut records) = (Vec::new(), Vec::new());
        for day in 1..=options.days.get() {
            let level = random.factor(options.day_variation.get() / 2.0);
            let demand = truth.demand.with_volumes(
                truth.demand.pairs().iter().map(|p| p.volume * level * random.factor(options.day_variation.get())),
            );
            let problem = truth.with_demand(demand);
            let anarchy = price_of_anarchy(&problem, &SolverOptions::to_gap(1e-10))?;
            let count = |flow: &f64| Some((flow * (1.0 + options.noise.get() * random.normal())).max(0.0));
            let (vehicles, mut classes) = counted(&problem.network, &anarchy.user);
            let mut flows: Vec<Option<f64>> = vehicles.iter().map(count).collect();
            hidden.iter().for_each(|&link| flows[link] = None);
            classes.retain(|count| flows[count.link].is_some());
            records.push(Observation { classes, ..Observation::new(Day::Number(day), None, flows) });
            days.push(TrueDay { demand: problem.demand, flows: anarchy.user.flows, poa: anarchy.poa });
        }

        // Make the supplied matrix, with an error in the total, in each origin and destination, and in each pair.
        let supplied = options.prior_error.map(Bounded::get).map(|spread| {
            let level = random.factor(spread / 2.0);
            let ends: Vec<[f64; 2]> =
                truth.network.nodes.iter().map(|_| [(); 2].map(|()| random.factor(spread / 2.0))).collect();
            let demand = truth.demand.with_volumes(truth.demand.pairs().iter().map(|pair| {
                pair.volume * level * ends[pair.origin][0] * ends[pair.destination][1] * random.factor(spread)
            }));
            DemandTable { file: "The trial's prior".to_owned(), scope: DemandScope::default(), demand }
        });
        let inputs = Inputs {
            network: truth.network.with_curves_unstated(),
            demand: supplied.into_iter().collect(),
            observations: Observations { source: FlowSource::Synthetic, records, ..Observations::default() },
            ..Inputs::default()
        };
        Ok(Self { inputs, truth, days })
    }

    /// Returns the settings for running `recipe` in a trial. Those that would reveal the truth or leave out days are
    /// reset to their defaults.
    pub(crate) fn settings(settings: &Settings, recipe: Recipe) -> Settings {
        let Settings { gls, curve, adjust, robust, balance, gap, max_iterations, seed, .. } = settings.clone();
        Settings { recipe, gls, curve, adjust, robust, balance, gap, max_iterations, seed, ..Settings::default() }
    }

    /// Compares a finished study of [`Trial::inputs`] with the truth.
    pub fn score(&self, study: Study) -> TrialScore {
        let days = || study.days.iter().zip(&self.days);
        let poa = mean(study.days.iter().map(|day| day.poa_model)).unwrap_or(1.0);
        let true_poa = mean(self.days.iter().map(|day| day.poa)).unwrap_or(1.0);
        let true_times = LinkCosts::times(&self.truth.network, self.truth.curve.as_ref());
        let curve_error = |(day, truth): (&DayResult, &TrueDay)| {
            let model = study.model_of(day);
            let fitted = model.map(|model| model.fitted_network(&self.inputs.network));
            let network = fitted.as_ref().unwrap_or(&self.inputs.network);
            let times = LinkCosts::times(network, model.and_then(|model| model.curve.curve()));
            let both = times.at(&truth.flows).into_iter().zip(true_times.at(&truth.flows));
            both.filter(|(_, truth)| *truth > 0.0).map(|(time, truth)| (time / truth - 1.0).abs()).fold(0.0, f64::max)
        };
        let demand_error = |(day, truth): (&DayResult, &TrueDay)| {
            let difference =
                Demand::new(day.demand.pairs().iter().chain(truth.demand.scaled(-1.0).pairs()).copied()).volumes();
            norm(&difference) / norm(&truth.demand.volumes()).max(f64::MIN_POSITIVE)
        };
        let link_error = |counted: bool| {
            let counts = &self.inputs.observations.records[0].flows;
            mean(days().filter_map(|(day, truth)| {
                let chosen =
                    truth.flows.iter().zip(counts).map(|(&flow, count)| (count.is_some() == counted).then_some(flow));
                flow_error(&day.user.flows, &chosen.collect::<Vec<_>>())
            }))
        };
        TrialScore {
            poa,
            interval: study.mean_interval(),
            poa_error: (true_poa - 1.0 > 1e-8).then(|| (poa - true_poa).abs() / (true_poa - 1.0)),
            curve_error: days().map(curve_error).fold(0.0, f64::max),
            demand_error: mean(days().map(demand_error)).unwrap_or(0.0),
            counted_error: link_error(true),
            hidden_error: link_error(false),
            study,
        }
    }

    /// Each day's true price of anarchy.
    pub fn true_poa(&self) -> Vec<f64> {
        self.days.iter().map(|day| day.poa).collect()
    }
}

/// Makes imperfect data from `truth`, runs both recipes on them, and compares each result with the truth.
pub fn test_method(
    truth: &AssignmentProblem,
    options: &TrialOptions,
    settings: &Settings,
    progress: Progress,
) -> Result<TrialReport, Error> {
    let trial = Trial::new(truth, options, settings.seed)?;
    let mut scores = Vec::new();
    for recipe in [Recipe::Robust, Recipe::Paper] {
        let settings = Trial::settings(settings, recipe);
        let mut run = Run::new(Plan::new(&trial.inputs, &settings)?);
        while !run.is_done() {
            let tasks: Vec<_> = std::iter::from_fn(|| run.next_task()).take(2 * parallel::threads()).collect();
            for outcome in parallel::map(&tasks, |task| task.perform(&trial.inputs, &settings, &mut |_| {})) {
                run.accept(outcome?);
            }
            let (done, all) = run.work();
            progress((scores.len() as f64 + done / all) / 2.0);
        }
        scores.push(trial.score(run.study().clone()));
    }
    Ok(TrialReport { true_poa: trial.true_poa(), scores })
}
