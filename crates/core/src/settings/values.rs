//! The settings as typed values, with their defaults.

use crate::{
    assign::{Algorithm, SolverOptions},
    estimate::{AdjustOptions, CurveOptions, GlsOptions, RobustOptions},
    model::{Bounded, CongestionCurve, Day, DayType, Period, bounded, literal},
};
use serde::{Deserialize, Serialize};

bounded! {
    /// The load up to which a curve holds.
    MaxLoad: f64 = 1e-6..=1e6;
    /// The time that one unit of toll or distance is worth.
    CostFactor: f64 = 0.0..=1e9;
    /// A relative gap that a solve should reach.
    RelativeGap: f64 = 1e-16..=1.0;
    /// The largest number of iterations of a solve.
    IterationLimit: u32 = 1..=10_000_000;
    /// The number of days that a trial makes.
    TrialDays: u32 = 1..=366;
    /// The relative standard deviation of a trial's counts.
    TrialNoise: f64 = 0.0..=0.5;
    /// The share of links that a trial leaves uncounted.
    HiddenShare: f64 = 0.0..=0.95;
    /// The relative error of the matrix that a trial supplies.
    PriorError: f64 = 0.0..=2.0;
    /// The relative change of a trial's demand from day to day.
    DayVariation: f64 = 0.0..=1.0;
}

/// A set of methods for the stages of a study.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Recipe {
    /// Demand and curve fitted jointly towards a prior, with intervals.
    Robust,
    /// The method as published.
    Paper,
}

impl Recipe {
    /// The other recipe.
    #[must_use]
    pub fn other(self) -> Self {
        if self == Self::Robust { Self::Paper } else { Self::Robust }
    }

    /// Its name.
    pub fn name(self) -> &'static str {
        match self {
            Self::Robust => "Robust",
            Self::Paper => "Paper",
        }
    }
}

/// Where a study's base demand comes from. Under the Robust recipe this chooses the prior demand.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum DemandSource {
    /// Landmarks with a table of nodes, else the supplied demand, else least squares. Robust also
    /// tries a gravity model.
    Auto,
    /// The supplied demand.
    Supplied,
    /// Generalized least squares on the whole network.
    LeastSquares,
    /// The mean of least squares on each landmark.
    Landmarks,
    /// A gravity model, scaled to the flows.
    Gravity,
}

/// Which observations the curve is learnt from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum CurveFrom {
    /// The landmarks' observations if there are landmarks, and otherwise the network's own.
    Auto,
    /// The network's own observations.
    Network,
    /// The landmarks' observations.
    Landmarks,
    /// No curve is learnt. Links follow the functions in the network file, or else BPR.
    File,
}

/// The settings of a study or of any single stage. [`Settings::set`] sets one by its name.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Settings {
    /// The methods of a study.
    pub recipe: Recipe,
    /// The period of the day. `None` takes the observations' only period, or else PM.
    pub period: Option<Period>,
    /// The first day selected.
    pub from: Option<Day>,
    /// The last day selected.
    pub to: Option<Day>,
    /// Selects only weekdays or only weekends.
    pub day_type: Option<DayType>,
    /// Whether supplied flows were inferred from speeds, which their file cannot show.
    pub flows_inferred: bool,
    /// Whether the Paper recipe first balances the flows at the nodes.
    pub balance: bool,
    /// A fixed curve, constant term first.
    pub cost_coefficients: Option<Vec<f64>>,
    /// The load up to which that curve holds.
    pub cost_max_load: Option<MaxLoad>,
    /// The types of road that have other coefficients in that curve.
    pub cost_road_types: Option<Vec<(String, Vec<f64>)>>,
    /// Replaces the network file's toll weight.
    pub toll_factor: Option<CostFactor>,
    /// Replaces the network file's distance weight.
    pub distance_factor: Option<CostFactor>,
    /// Where the base demand comes from.
    pub demand_source: DemandSource,
    /// The options of generalized least squares.
    pub gls: GlsOptions,
    /// Which observations the curve is learnt from.
    pub curve_from: CurveFrom,
    /// The options for learning the curve.
    pub curve: CurveOptions,
    /// Whether the base demand is taken as exact, and not fitted to the flows.
    pub keep_demand: bool,
    /// The options of the Paper recipe's demand adjustment.
    pub adjust: AdjustOptions,
    /// The options of the Robust recipe.
    pub robust: RobustOptions,
    /// The method for the equilibria and optima that are reported.
    pub algorithm: Algorithm,
    /// The relative gap that those solves must reach. With `None` they aim at the default one, and may settle short of it.
    pub gap: Option<RelativeGap>,
    /// The largest number of iterations for each of them.
    pub max_iterations: IterationLimit,
    /// The seed of every random choice.
    pub seed: u64,
    /// How a test of the method makes its synthetic data.
    pub trial: TrialOptions,
    /// The curve that such a test takes as true, constant term first.
    pub true_curve: Option<Vec<f64>>,
}

impl Default for Settings {
    fn default() -> Self {
        let SolverOptions { algorithm, max_iterations, .. } = SolverOptions::default();
        Self {
            recipe: Recipe::Robust,
            period: None,
            from: None,
            to: None,
            day_type: None,
            flows_inferred: false,
            balance: true,
            cost_coefficients: None,
            cost_max_load: None,
            cost_road_types: None,
            toll_factor: None,
            distance_factor: None,
            demand_source: DemandSource::Auto,
            gls: GlsOptions::default(),
            curve_from: CurveFrom::Auto,
            curve: CurveOptions::default(),
            keep_demand: false,
            adjust: AdjustOptions::default(),
            robust: RobustOptions::default(),
            algorithm,
            gap: None,
            max_iterations: literal(max_iterations),
            seed: 0,
            trial: TrialOptions::default(),
            true_curve: None,
        }
    }
}

impl Settings {
    /// The fixed curve, which is not checked yet.
    pub fn fixed_curve(&self) -> Option<CongestionCurve> {
        Some(CongestionCurve {
            coefficients: self.cost_coefficients.clone()?,
            max_load: self.cost_max_load.map(Bounded::get),
            road_types: self.cost_road_types.clone().unwrap_or_default(),
        })
    }

    /// Fixes this `curve`, or releases the fixed one.
    pub fn fix_curve(&mut self, curve: Option<&CongestionCurve>) {
        self.cost_coefficients = curve.map(|curve| curve.coefficients.clone());
        self.cost_max_load = curve.and_then(|curve| MaxLoad::new(curve.max_load?));
        self.cost_road_types = curve.map(|curve| curve.road_types.clone()).filter(|types| !types.is_empty());
    }

    /// The solver's options.
    pub fn solver(&self) -> SolverOptions {
        let aim = self.gap.map_or_else(SolverOptions::default, |gap| SolverOptions::to_gap(gap.get()));
        SolverOptions { algorithm: self.algorithm, max_iterations: self.max_iterations.get(), ..aim }
    }
}

/// How a test of the method makes its synthetic data. Each spread is a relative standard deviation.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct TrialOptions {
    /// The days observed.
    pub days: TrialDays,
    /// The spread of each count.
    pub noise: TrialNoise,
    /// The share of the links that has no counter.
    pub hidden: HiddenShare,
    /// The spread of each pair in the supplied matrix. Each origin, each destination and the total have a further
    /// error of half this size. With `None`, the recipes get no matrix.
    pub prior_error: Option<PriorError>,
    /// The spread of each pair's trips from day to day. A day's total varies by half as much.
    pub day_variation: DayVariation,
}

impl Default for TrialOptions {
    fn default() -> Self {
        Self {
            days: literal(5),
            noise: literal(0.05),
            hidden: literal(1.0 / 3.0),
            prior_error: Some(literal(0.3)),
            day_variation: literal(0.1),
        }
    }
}
