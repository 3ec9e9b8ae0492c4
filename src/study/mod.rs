//! The one pipeline: inputs and settings in, results out.

mod day;
mod experiments;
mod field;
mod fields;
mod group;
mod plan;
mod pool;
mod results;
mod run;
mod selection;
mod settings;
mod stages;

pub use experiments::{period_curves, sweeps};
pub use field::{Entry, Field, Section};
pub use fields::FIELDS;
pub use plan::{Group, Plan};
pub use results::{
    CostFit, CurveEstimate, DayResult, DemandFit, DemandMethod, FirstDemand, GroupModel, Observed, Study, Sweeps,
};
pub use run::{Outcome, Run, Task, run};
pub use selection::{case, day_case};
pub use settings::{CurveFrom, Recipe, Settings, StartingDemand};
pub use stages::{fit_cost, fit_demand};
