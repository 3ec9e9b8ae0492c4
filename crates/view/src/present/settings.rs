//! Which settings act on some data, so that a form can leave the others out.

use wardrop_core::{
    math::distinct,
    model::{Day, Inputs},
    settings::{CurveFrom, DemandSource, Field, Recipe, Section, Settings},
};

/// The settings that most studies need. All others are for experts.
pub const COMMON_SETTINGS: [&str; 9] =
    ["period", "from", "to", "days", "mean-speed", "mean-trip-length", "flows-inferred", "recipe", "draws"];

/// The days that the observations or the demand are of, in order.
pub fn days_of(inputs: &Inputs) -> Vec<Day> {
    let observed = inputs.observations.records.iter().map(|record| record.day);
    distinct(observed.chain(inputs.demand.iter().filter_map(|table| table.scope.day)))
}

/// Whether a setting can change a study of `inputs` under the other `settings`. Without inputs, any data are assumed.
pub fn has_effect(field: &Field, inputs: Option<&Inputs>, settings: &Settings) -> bool {
    let may = |holds: fn(&Inputs) -> bool| inputs.is_none_or(holds);
    let observed = may(|inputs| !inputs.observations.is_empty() || !inputs.landmarks.is_empty())
        || settings.robust.mean_speed.is_some();
    let (paper, robust) = (observed && settings.recipe == Recipe::Paper, observed && settings.recipe == Recipe::Robust);
    let may_learn = observed && settings.cost_coefficients.is_none();
    let learns = may_learn && settings.curve_from != CurveFrom::File;
    match (field.key, field.section) {
        ("period", _) => may(|inputs| {
            inputs.observations.records.iter().any(|record| record.period.is_some())
                || inputs.observations.times.records.iter().any(|record| record.period.is_some())
                || inputs.demand.iter().any(|table| table.scope.period.is_some())
                || inputs.network.links.iter().any(|link| !link.period_capacities.is_empty())
        }),
        ("from" | "to", _) => may(|inputs| days_of(inputs).len() > 1),
        ("days", _) => may(|inputs| matches!(days_of(inputs)[..], [Day::Date(_), _, ..])),
        ("cost-max-load" | "cost-road-types", _) => settings.cost_coefficients.is_some(),
        ("cost-coefficients", _) => may(|inputs| inputs.network.links.iter().any(|link| link.depends_on_capacity())),
        ("toll-factor", _) => may(|inputs| inputs.network.links.iter().any(|link| link.toll != 0.0)),
        ("distance-factor", _) => may(|inputs| inputs.network.links.iter().any(|link| link.length > 0.0)),
        ("recipe" | "flows-inferred" | "first-demand" | "keep-demand" | "seed", _) => observed,
        ("curve-from", _) => may_learn,
        ("degree", _) => learns,
        ("balance", _) => paper,
        ("mean-trip-length", _) if !may(|inputs| inputs.network.links.iter().any(|link| link.length > 0.0)) => false,
        ("mean-trip-length" | "mean-trip-time", _) => robust || (!observed && may(|inputs| inputs.demand.is_empty())),
        ("mean-speed", _) => {
            settings.recipe == Recipe::Robust && may(|inputs| inputs.network.kmh_per_speed().is_some())
        }
        ("use-travel-times", _) => robust && may(|inputs| !inputs.observations.times.records.is_empty()),
        (_, Section::FirstDemand) => match settings.demand_source {
            DemandSource::LeastSquares | DemandSource::Landmarks => observed,
            DemandSource::Supplied | DemandSource::Gravity => false,
            DemandSource::Auto => {
                inputs.is_some_and(|own| !own.landmarks.is_empty()) || (paper && may(|inputs| inputs.demand.is_empty()))
            }
        },
        (_, Section::Curve) => paper && learns,
        (_, Section::Robust) => robust,
        (_, Section::Adjustment) => paper && !settings.keep_demand,
        (_, Section::Trial) => false,
        (_, Section::Study | Section::Costs | Section::Solver) => true,
    }
}
