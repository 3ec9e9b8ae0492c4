//! How well a model matches the observed flows, and the grade that this earns.

use super::{
    validation::{GOOD_GEH, geh},
    verdict::{joint_of, tally},
};
use crate::{
    estimate::{Baseline, HoldOut},
    math::mean,
    study::Study,
};

/// Up to this flow error the model is said to match the observations closely.
const CLOSE_FIT: f64 = 0.15;
/// Above this flow error the model is said to match them poorly. Agencies' own planning models are well below it.
pub const POOR_FIT: f64 = 0.35;
/// A model that is not close is also poor if its held-out error is over this multiple of a simple rule's, beyond
/// what chance explains.
const FAR_BEHIND_BASELINE: f64 = 1.25;

/// How well a model matches the observed flows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Grade {
    /// The flow error is at most 0.15.
    Close,
    /// It is at most [`POOR_FIT`], which is usual for a planning model.
    Rough,
    /// It is larger than that, or the model is far behind a simple rule.
    Poor,
}

impl Grade {
    /// Grades by the worse of the two errors. A flexible demand can match any counts, so a close fit alone proves
    /// little.
    pub fn of(flow_error: f64, held_out_error: Option<f64>) -> Self {
        match flow_error.max(held_out_error.unwrap_or(0.0)) {
            error if error <= CLOSE_FIT => Self::Close,
            error if error <= POOR_FIT => Self::Rough,
            _ => Self::Poor,
        }
    }
}

/// How well the model matches the observations, averaged over the observed days.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct GoodnessOfFit {
    /// The error of the better simple rule on the same held-out counts, or `None` where none were held out.
    pub baseline_error: Option<f64>,
    /// That rule. If it differs between groups of days, it is the one that most days have.
    pub baseline: Option<Baseline>,
    /// The standard error of the logarithm of the held-out error, which is large where a few misses make up most of it.
    pub sampling_error: f64,
    /// The flow error on the links that the model was fitted to.
    pub flow_error: f64,
    /// The flow error on links that were held out of the fit, or `None` if none were.
    pub held_out_error: Option<f64>,
    /// The share of the counts whose GEH statistic is below [`GOOD_GEH`].
    pub geh_share: f64,
}

impl GoodnessOfFit {
    /// Measures the fit of `study`. Returns `None` until an observed day is solved.
    pub fn of(study: &Study) -> Option<Self> {
        let observed = || study.days.iter().filter_map(|day| Some((day, day.observed.as_ref()?)));
        let span = study.plan.flow_span;
        let matches = observed().flat_map(|(day, observed)| {
            let links = day.user.flows.iter().zip(observed.counts()).zip(&observed.counted);
            links.filter(|(_, counted)| **counted).map(|((&model, &count), _)| geh(model, count, span) < GOOD_GEH)
        });
        let hold_outs = || observed().filter_map(|(day, _)| joint_of(study, day)?.hold_out.as_ref());
        Some(Self {
            flow_error: mean(observed().map(|(_, observed)| observed.flow_error))?,
            held_out_error: mean(observed().filter_map(|(day, _)| joint_of(study, day)?.held_out_error)),
            baseline_error: mean(hold_outs().map(|hold_out| hold_out.baseline_error)),
            baseline: tally(hold_outs().map(|hold_out| hold_out.baseline)).first().map(|&(rule, _)| rule),
            sampling_error: mean(hold_outs().map(HoldOut::sampling_error)).unwrap_or(0.0),
            geh_share: mean(matches.map(f64::from)).unwrap_or(0.0),
        })
    }

    /// The grade of this fit.
    pub fn grade(&self) -> Grade {
        if self.is_far_behind_baseline() { Grade::Poor } else { Grade::of(self.flow_error, self.held_out_error) }
    }

    /// Whether the held-out error is not close, and is also much larger than the simple rule's.
    pub fn is_far_behind_baseline(&self) -> bool {
        let errors = self.held_out_error.zip(self.baseline_error);
        errors.is_some_and(|(own, baseline)| {
            own > CLOSE_FIT.max(FAR_BEHIND_BASELINE * baseline * libm::exp(2.0 * self.sampling_error))
        })
    }
}
