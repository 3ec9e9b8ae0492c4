//! A study's key figures, with what they mean to a planner.

use super::{
    headline::{Means, NO_LOSS},
    percent, ratio, ratio_range,
    savings::refusal,
};
use wardrop_core::{
    model::Network,
    study::{GoodnessOfFit, Grade, POOR_FIT, Savings, Spread, Study},
};

/// A key figure: the modelled price of anarchy, the observed one, or the flow error.
#[derive(Clone, Debug, PartialEq)]
pub struct KeyFigure {
    /// Its name in tables and JSON.
    pub key: &'static str,
    /// Its name for a person.
    pub name: &'static str,
    /// Its value, rounded.
    pub value: String,
    /// Its 90 % interval in words, if it has one.
    pub interval: Option<String>,
    /// What that value means to a planner.
    pub meaning: String,
}

/// Returns `poa_model` and, if there are observations, `poa_observed` and `flow_error`, as means over the days.
pub fn key_figures(network: &Network, study: &Study) -> Vec<KeyFigure> {
    let Some(means) = Means::of(&study.days) else { return Vec::new() };
    let fit = GoodnessOfFit::of(study);
    let mut key_figures = vec![KeyFigure {
        key: "poa_model",
        name: if study.intervals.poa.is_some() {
            "Price of anarchy of the best fit"
        } else {
            "Price of anarchy in the model"
        },
        value: ratio(means.poa_model),
        interval: study.mean_interval().map(|interval| format!("90\u{a0}% interval: {}", ratio_range(interval))),
        meaning: match refusal(Savings::of(network, study)) {
            Some(refusal) => format!("{refusal}. The ratio on the real roads may be quite different."),
            None => match study.intervals.poa {
                Some(Spread { median, .. }) => format!(
                    "The middle of the draws, which is the figure to quote, is {}. {}",
                    ratio(median),
                    poa_model_sentence(median),
                ),
                None => poa_model_sentence(means.poa_model),
            },
        },
    }];
    if let (Some(poa), Some(fit)) = (means.poa_observed, fit) {
        let figure = |key, name, value, meaning| KeyFigure { key, name, value, interval: None, meaning };
        let error = fit.flow_error;
        let meaning = poa_observed_sentence(poa, means.poa_model, error);
        key_figures.push(figure("poa_observed", "Observed over optimal", ratio(poa), meaning));
        let meaning = graded_error_sentence(error, fit.held_out_error, fit.grade());
        key_figures.push(figure("flow_error", "Flow error", percent(error), meaning));
    }
    key_figures
}

/// What `poa_model` means.
fn poa_model_sentence(poa: f64) -> String {
    if poa - 1.0 < NO_LOSS {
        return "In the model, drivers who each take their own fastest route do as well as any plan could, \
                so better routing would save nothing."
            .to_owned();
    }
    format!(
        "Drivers who each take their own fastest route spend {} more time in all than they would on the best \
         routes for everyone. In the model, tolls or route advice could save at most {} of their time.",
        percent(poa - 1.0),
        percent(1.0 - 1.0 / poa),
    )
}

/// What `poa_observed` means, which depends on how well the model fits.
pub fn poa_observed_sentence(poa: f64, poa_model: f64, flow_error: f64) -> String {
    if poa < 1.0 - NO_LOSS {
        return format!(
            "The observed flows take {} less time than the model's optimum. No routing can beat the optimum, so \
             the model's demand differs from the traffic that was observed. This is not a saving or a loss.",
            percent(1.0 - poa),
        );
    }
    let fact = format!("The observed flows take {} more time than the model's optimum.", percent(poa - 1.0));
    let selfish = percent((poa_model - 1.0).max(0.0));
    if flow_error > POOR_FIT {
        format!(
            "{fact} This is not a saving: with a flow error of {}, it compares traffic that the model does not \
             reproduce. Selfish routing accounts for {selfish}.",
            percent(flow_error),
        )
    } else {
        format!(
            "{fact} Selfish routing accounts for {selfish}; any difference is what the model misses, not time \
             that routing is known to save."
        )
    }
}

/// What `flow_error` means.
pub fn flow_error_sentence(error: f64, held_out: Option<f64>) -> String {
    graded_error_sentence(error, held_out, Grade::of(error, held_out))
}

fn graded_error_sentence(error: f64, held_out: Option<f64>, grade: Grade) -> String {
    let reading = match (grade, held_out) {
        (Grade::Close, Some(_)) => "That is a close match.",
        (Grade::Close, None) => {
            "That is a close match, though demand that was fitted to the same flows can match them and still be wrong."
        }
        (Grade::Rough, _) => "That is usual for a planning model: rely on the totals more than on single links.",
        (Grade::Poor, _) => "That is a poor match: the results describe the model more than the roads.",
    };
    format!(
        "The model's link flows differ from the observed ones by {} of their size{}. {reading}",
        percent(error),
        held_out.map_or(String::new(), |error| format!(", and by {} on held-out links", percent(error))),
    )
}
