//! The one list of settings, from which the page's forms and the command line's flags are made.

use super::{
    CurveFrom, DemandSource, Recipe, Settings,
    field::{
        Entry, Field, Section, bounded_number, bounded_whole, named_numbers, numbers, optional, share,
        show_bounded_number, show_bounded_whole, show_named_numbers, show_numbers, show_optional, show_share, switch,
        whole,
    },
};
use crate::{
    assign::Algorithm,
    estimate::{Anchor, PairLevel, RouteWeight, StepRule},
    model::{DayType, Period},
};

/// Builds a [`Field`] from where its value lives and what kind of value that is.
macro_rules! field {
    ($section:ident $key:literal, $label:literal, $help:literal, $($path:ident).+: $($kind:tt)+) => {{
        let (entry, get, set) = value!($($path).+: $($kind)+);
        Field { key: $key, section: Section::$section, label: $label, help: $help, entry, get, set }
    }};
}

type FieldParts = (Entry, fn(&Settings) -> String, fn(&mut Settings, &str) -> Result<(), String>);

macro_rules! value {
    ($($path:ident).+: switch) => {
        value!(@ $($path).+, Entry::Switch, |value: &bool| value.to_string(), switch)
    };
    ($($path:ident).+: choice [$($name:literal $label:literal => $value:expr),+ $(,)?]) => {
        value!(@ $($path).+, Entry::Choice(&[$(($name, $label)),+]),
            |value| [$(($name, $value)),+].iter().find(|(_, v)| v == value).map_or("", |(name, _)| name).to_owned(),
            |text: &str| [$(($name, $value)),+].into_iter()
                .find_map(|(name, value)| name.eq_ignore_ascii_case(text.trim()).then_some(value))
                .ok_or_else(|| format!("\"{text}\" is not one of {}", [$($name),+].join(", "))))
    };
    ($($path:ident).+: number $(, or $empty:literal)?) => {
        value!($($path).+: text "X", show_bounded_number, bounded_number $(, or $empty)?)
    };
    ($($path:ident).+: whole $(, or $empty:literal)?) => {
        value!($($path).+: text "N", show_bounded_whole, bounded_whole $(, or $empty)?)
    };
    ($($path:ident).+: text $name:literal, $show:expr, $read:expr, or $empty:literal) => {
        value!(@ $($path).+, Entry::Text { value_name: $name, when_empty: Some($empty) },
            |value| show_optional(Option::as_ref(value), $show), |text| optional(text, $read))
    };
    ($($path:ident).+: text $name:literal, $show:expr, $read:expr) => {
        value!(@ $($path).+, Entry::Text { value_name: $name, when_empty: None }, $show, $read)
    };
    (@ $($path:ident).+, $entry:expr, $show:expr, $read:expr) => {{
        let value: FieldParts = (
            $entry,
            |settings| Some(&settings.$($path).+).map($show).unwrap_or_default(),
            |settings, text| Ok(text).and_then($read).map(|value| settings.$($path).+ = value),
        );
        value
    }};
}

/// Every setting, in the order of the method.
pub static FIELDS: &[Field] = &[
    field!(Study "recipe", "Recipe", "Robust fits demand and curve together and gives intervals. Paper is the method as published.",
        recipe: choice ["robust" "Robust" => Recipe::Robust, "paper" "Paper" => Recipe::Paper]),
    field!(Study "period", "Period of the day",
    "Selects the observations and the capacity column. Automatic takes the busiest two hours of counts with clock times, or the data's only period, or else PM.",
    period: choice [
        "auto" "Automatic" => None,
        "AM" "AM: morning peak" => Some(Period::Am),
        "MD" "MD: midday" => Some(Period::Md),
        "PM" "PM: evening peak" => Some(Period::Pm),
        "NT" "NT: night" => Some(Period::Nt),
        "WD" "WD: weekend mornings" => Some(Period::Wd),
    ]),
    field!(Study "from", "First day",
        "The first day to report, as a date such as 2012-04-01 or a day's number. A study still learns from all days of the month.",
        from: text "DATE", ToString::to_string, str::parse, or "the first observed"),
    field!(Study "to", "Last day", "The last day to report.",
        to: text "DATE", ToString::to_string, str::parse, or "the last observed"),
    field!(Study "days", "Days of the week", "Which days are selected. A study models weekdays and weekends apart.",
    day_type: choice [
        "all" "All days" => None,
        "weekdays" "Monday to Friday" => Some(DayType::Weekday),
        "weekends" "Saturday and Sunday" => Some(DayType::Weekend),
    ]),
    field!(Study "flows-inferred", "The flows were inferred from speeds",
        "A table of flows is taken to hold counts. If it was derived from speeds, the verdict should say so.",
        flows_inferred: switch),
    field!(Study "balance", "Balance flows at nodes",
        "Paper first moves the flows as little as it can so that each node's inflow equals its outflow. Robust never does.",
        balance: switch),
    field!(Costs "cost-coefficients", "Fixed congestion curve f",
        "Coefficients, constant term first: 1,0,0,0,0.15 is BPR. Paste a curve learnt on another network here.",
        cost_coefficients: text "LIST",
            |list: &Vec<f64>| show_numbers(list), numbers,
            or "learnt in a study, else the network file's"),
    field!(Costs "cost-max-load", "Largest load of the fixed curve",
        "Flow over capacity up to which the fixed curve was learnt. Past it, f goes on as a rising parabola.",
        cost_max_load: number, or "no limit"),
    field!(Costs "cost-road-types", "Road types with their own fixed curve",
        "Other coefficients for some road types, as in motorway=1,0,0.1; trunk=1,0.2.",
        cost_road_types: text "LIST",
            |lists: &Vec<_>| show_named_numbers(lists), named_numbers, or "none"),
    field!(Costs "toll-factor", "Weight of tolls", "The time that one unit of toll is worth to drivers.",
        toll_factor: number, or "the network file's, else 0"),
    field!(Costs "distance-factor", "Weight of distance", "The time that one unit of length is worth to drivers.",
        distance_factor: number, or "the network file's, else 0"),
    field!(FirstDemand "first-demand", "Source",
    "Automatic takes landmarks that have a table of nodes, else the supplied demand, else a gravity model for Robust and least squares for Paper.",
    demand_source: choice [
        "auto" "Automatic" => DemandSource::Auto,
        "supplied" "The supplied demand" => DemandSource::Supplied,
        "gls" "Least squares on the whole network" => DemandSource::LeastSquares,
        "landmarks" "Least squares on the landmarks" => DemandSource::Landmarks,
            "gravity" "A gravity model" => DemandSource::Gravity,
        ]),
    field!(FirstDemand "keep-demand", "Keep the first demand", "Takes it as exact: it is not fitted to the flows.",
        keep_demand: switch),
    field!(FirstDemand "routes", "Routes per pair", "The most routes that least squares spreads a pair's trips over.",
        gls.routes: whole, or "3, or 1 on a large network"),
    field!(FirstDemand "detour", "Longest detour", "How much longer than the shortest a route may be: 0.5 is 50 %.",
        gls.detour: number),
    field!(FirstDemand "route-weight", "Rank routes by", "What makes a route short.",
        gls.weight: choice ["time" "Free-flow time" => RouteWeight::Time, "length" "Length" => RouteWeight::Length]),
    field!(FirstDemand "pairs", "Demand between", "Automatic takes zones on a large network, and nodes on a small one.",
    gls.level: choice [
        "auto" "Automatic" => PairLevel::Auto,
        "nodes" "Nodes" => PairLevel::Nodes,
        "zones" "Zones" => PairLevel::Zones,
    ]),
    field!(FirstDemand "shrinkage", "Covariance shrinkage",
        "How far the covariance of the flows is moved towards its diagonal. At 1, links are weighted independently.",
        gls.shrinkage: number),
    field!(Curve "curve-from", "Learn the curve from", "Automatic takes the landmarks if there are any, as the paper does.",
    curve_from: choice [
        "auto" "Automatic" => CurveFrom::Auto,
        "network" "This network's flows" => CurveFrom::Network,
        "landmarks" "The landmarks' flows" => CurveFrom::Landmarks,
        "file" "Nothing: keep the network file's curves" => CurveFrom::File,
    ]),
    field!(Curve "degree", "Degree n", "The degree of the polynomial f. Flow and travel-time fits take 5; the joint fit takes six powers around the file's.",
        curve.degree: whole, or "cross-validated, 4 to 8"),
    field!(Curve "kernel-c", "Kernel constant c", "In the kernel (c + xy)ⁿ. A larger c favours the lower powers.",
        curve.kernel_c: number, or "cross-validated, 0.5 to 3"),
    field!(Curve "gamma", "Regularisation γ", "A larger γ gives a smoother curve that follows the data less.",
        curve.gamma: number, or "cross-validated, 0.01 to 1e10"),
    field!(Curve "anchor", "Anchor to BPR",
        "Ties the mean of f to BPR's. Automatic does so only when the curve comes out flat, and says so.",
        curve.anchor: choice ["auto" "Automatic" => Anchor::Auto, "bpr" "Always" => Anchor::Bpr, "none" "Never" => Anchor::None]),
    field!(Curve "folds", "Folds", "Into how many parts cross-validation splits the days.", curve.folds: whole),
    field!(Robust "mean-trip-length", "Mean trip length (km)",
        "The mean length of trips within the network, as a travel survey gives it. Counts hardly show it.",
        robust.mean_trip_length: number, or "assumed from the network's size"),
    field!(Robust "mean-trip-time", "Mean trip time (minutes)",
        "The mean time of those trips on empty roads. It is used if no mean length is given.",
        robust.mean_trip_time: number, or "assumed from the network's size"),
    field!(Robust "count-noise", "Noise of the counts",
        "How far a link's mean count may lie from the model, as a share: 0.05 is 5 %. Less noise fits the counts closer.",
        robust.count_noise: number, or "chosen on held-out links"),
    field!(Robust "prior-spread", "Error of the first demand",
        "How far one pair's trips may lie from the first demand: 0.3 is about 30 %, and 1 a factor of 3.",
        robust.prior_spread: number, or "estimated from the counts"),
    field!(Robust "mean-speed", "Mean speed on the streets (km/h)",
        "What is known of the mean speed in the modelled hour, motorways aside. The model is fitted to it.",
        robust.mean_speed: number, or "not known"),
    field!(Robust "use-travel-times", "Fit to measured travel times",
        "Speeds and journey times set each road's free-flow time and its delay.",
        robust.use_travel_times: switch),
    field!(Robust "draws", "Draws for the intervals",
        "Refits with a random prior, curve and noise. An interval needs at least 19; 0 skips them.",
        robust.draws: whole),
    field!(Adjustment "iterations", "Most steps", "The adjustment stops after this many steps.",
        adjust.iterations: whole),
    field!(Adjustment "step", "Step rule",
        "As printed, the smallest demand caps the step. Projected takes a longer one and clips demand at zero.",
        adjust.step: choice ["projected" "Projected" => StepRule::Projected, "printed" "As printed" => StepRule::Printed]),
    field!(Adjustment "gamma1", "Weight of the first demand γ₁", "The penalty on moving away from the first demand.",
        adjust.gamma1: number),
    field!(Adjustment "gamma2", "Weight of the flows γ₂", "The penalty on missing the observed flows.",
        adjust.gamma2: number),
    field!(Adjustment "rho", "Step divisor ρ", "Each trial step of the line search is the last one divided by this.",
        adjust.rho: number),
    field!(Adjustment "line-search-steps", "Trial steps T", "How often the line search divides the step.",
        adjust.line_search_steps: whole),
    field!(Adjustment "epsilon1", "Smallest demand ε₁", "A pair's demand at or below this is not lowered further.",
        adjust.epsilon1: number),
    field!(Adjustment "epsilon2", "Stopping gain ε₂", "A step that gains less than this share of the first objective is the last.",
        adjust.epsilon2: number),
    field!(Solver "algorithm", "Algorithm",
    "For the reported equilibrium and optimum. Only the path-based method reaches tight gaps; the others are for comparison.",
    algorithm: choice [
        "path" "Path-based" => Algorithm::PathBased,
        "msa" "Successive averages" => Algorithm::SuccessiveAverages,
        "frank-wolfe" "Frank-Wolfe" => Algorithm::FrankWolfe,
        "biconjugate" "Biconjugate Frank-Wolfe" => Algorithm::Biconjugate,
    ]),
    field!(Solver "gap", "Relative gap", "A solve is done when drivers could save no more than this share of their cost. Without one, it aims at 1e-10, and ends sooner only if it has become very slow and the answer is certain.",
        gap: number, or "automatic"),
    field!(Solver "max-iterations", "Most iterations", "A solve that needs more stops, and is reported as not converged.",
        max_iterations: whole),
    field!(Solver "seed", "Seed", "Fixes every random choice, such as the folds.", seed: text "N", u64::to_string, |text: &str| whole(text, 0..=u64::MAX)),
    field!(Trial "true-curve", "True curve",
        "Coefficients, constant term first. 1,0,0.15,0,0.45 is steeper than BPR, and so a harder test.",
        true_curve: text "LIST", |list: &Vec<f64>| show_numbers(list), numbers, or "the curve in force"),
    field!(Trial "trial-days", "Days observed", "How many days of counts are made.", trial.days: whole),
    field!(Trial "noise", "Noise of a count", "Its standard deviation, as a share: 0.05 is 5 %.",
        trial.noise: number),
    field!(Trial "hidden", "Links without a counter", "Their share of all links, such as 0.5 or 1/3.",
        trial.hidden: text "X", show_share, share),
    field!(Trial "prior-error", "Error of the given matrix",
        "How far each pair in the matrix that the recipes get is from the truth: 0.3 is about 30 %. Empty gives them none.",
        trial.prior_error: number, or "no matrix"),
    field!(Trial "day-variation", "Change from day to day", "How much a pair's true trips vary: 0.1 is about 10 %.",
        trial.day_variation: number),
];

impl Settings {
    /// Sets the setting with the flag `key` from text, or says what is wrong and changes nothing.
    pub fn set(&mut self, key: &str, value: &str) -> Result<(), String> {
        let field = FIELDS.iter().find(|field| field.key == key).ok_or(format!("there is no setting \"{key}\""))?;
        (field.set)(self, value).map_err(|cause| format!("in the setting {key}, {cause}"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn defaults_and_choices_read_back() {
        for field in FIELDS {
            let mut settings = Settings::default();
            let default = (field.get)(&settings);
            (field.set)(&mut settings, &default).unwrap();
            assert_eq!(settings, Settings::default(), "{}", field.key);
            if let Entry::Choice(choices) = field.entry {
                for (name, _) in choices {
                    (field.set)(&mut settings, name).unwrap();
                    assert_eq!((field.get)(&settings), *name);
                }
            }
        }
    }

    #[test]
    fn a_bad_value_is_named_and_changes_nothing() {
        for field in FIELDS {
            for bad in ["NaN", "inf", "nonsense"] {
                let mut settings = Settings::default();
                assert!((field.set)(&mut settings, bad).unwrap_err().contains(bad), "{}", field.key);
                assert_eq!(settings, Settings::default());
            }
        }
    }
}
