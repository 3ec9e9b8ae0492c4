//! A study's answer in one sentence.

use super::{
    class_sentence, day_name, mean_by_class, number,
    numbers::{rounded, supported},
    percent, ratio,
    savings::{overload_clause, refusal},
    significant,
    times::known_pace,
    total_time,
    verdict::need_words,
};
use wardrop_core::{
    assign::PriceOfAnarchy,
    math::mean,
    model::{FlowSource, Inputs, Level, Network, counted},
    study::{CurveBasis, DayResult, Grade, GroupModel, POOR_FIT, Savings, Study, Verdict},
};

/// A price of anarchy nearer to 1 than this is rounding, not a loss.
pub(super) const NO_LOSS: f64 = 5e-6;
/// A loss whose whole interval is below this share of total travel time is called small.
const SMALL_LOSS: f64 = 0.005;
pub(super) const SKETCH_ADVICE: &str = "The trips come from land use alone. Add traffic counts to get an estimate.";

/// Means over a study's days. A mean that needs observations covers only the days that have them.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Means {
    /// The equilibrium's total time over the optimum's.
    pub poa_model: f64,
    /// The observed total time over the optimum's.
    pub poa_observed: Option<f64>,
    /// The relative distance of the equilibrium from the observed flows.
    pub flow_error: Option<f64>,
    /// The equilibrium's total time less the optimum's.
    time_lost: f64,
    system_time: f64,
}

impl Means {
    /// Computes the means, or returns `None` if there are no days.
    pub fn of(days: &[DayResult]) -> Option<Self> {
        let mean = |value: fn(&DayResult) -> Option<f64>| mean(days.iter().filter_map(value));
        Some(Self {
            poa_model: mean(|day| Some(day.poa_model))?,
            poa_observed: mean(|day| Some(day.observed.as_ref()?.poa)),
            flow_error: mean(|day| Some(day.observed.as_ref()?.flow_error)),
            time_lost: mean(|day| Some(day.user.total_time - day.system.total_time))?,
            system_time: mean(|day| Some(day.system.total_time))?,
        })
    }
}

/// The loss, which is the price of anarchy less 1, and its 90 % interval.
#[derive(Clone, Copy)]
pub(super) struct Loss {
    /// The median of the draws, or without them the fitted model's, which tends to be too low.
    pub estimate: f64,
    /// It is `None` if there is no interval, or if all of it is rounding.
    pub interval: Option<[f64; 2]>,
}

impl Loss {
    pub fn of(study: &Study, means: &Means) -> Self {
        let interval = study.mean_interval().map(|ends| ends.map(|poa| (poa - 1.0).max(0.0)));
        let poa = study.intervals.poa.map_or(means.poa_model, |spread| spread.median);
        Self { estimate: (poa - 1.0).max(0.0), interval: interval.filter(|&[_, high]| high >= NO_LOSS) }
    }

    /// The time that optimal routing saves at this loss, if there is any and it can be quoted.
    pub fn saving(self, means: &Means, savings: Savings) -> Option<f64> {
        let fitted = means.poa_model - 1.0;
        let time = self.estimate * if fitted < NO_LOSS { means.system_time } else { means.time_lost / fitted };
        // If tolls or distance count towards cost, the optimum can cost less and yet take more time.
        savings.quote(time).filter(|&time| time > 0.0 && self.estimate >= NO_LOSS)
    }

    /// Rounds a value that is `scale` times a loss to the digits that the interval supports.
    pub fn rounded(self, value: f64, scale: f64) -> f64 {
        self.interval.map_or(value, |[low, high]| supported(value, scale * (high - low)))
    }

    /// The price of anarchy, to the digits that the interval supports.
    pub fn ratio(self) -> String {
        self.interval.map_or(ratio(1.0 + self.estimate), |_| significant(1.0 + self.rounded(self.estimate, 1.0), 6))
    }

    fn percent(self, loss: f64) -> String {
        percent(self.rounded(loss, 1.0))
    }

    /// A clause on the interval alone, if there is one.
    fn range_clause(self) -> Option<String> {
        let [low, high] = self.interval?;
        Some(if high < SMALL_LOSS {
            // Rounded up to one digit, so that "at most" stays true.
            let step = libm::pow(10.0, libm::log10(high).floor());
            format!(
                "what selfish routing adds to total travel time is small in any case: at most {} (the upper end of \
                 the 90\u{a0}% interval)",
                percent((high / step - 1e-9).ceil() * step),
            )
        } else {
            let [low, high] = [low, high].map(|end| self.percent(end));
            format!("selfish routing adds between {low} and {high} to total travel time (90\u{a0}% interval)")
        })
    }

    /// The share of the `delay` that optimal routing wins back at this loss, and the ends of its interval, as percentages.
    pub fn won_back(self, saving: f64, delay: f64) -> (String, Option<[String; 2]>) {
        let scale = saving / self.estimate / delay;
        let share = |loss: f64| percent(rounded(self.rounded(scale * loss, scale), 2).min(1.0));
        (share(self.estimate), self.interval.map(|ends| ends.map(share)))
    }

    /// A clause on the estimate and its interval.
    fn clause(self) -> String {
        if let Some(small) = self.range_clause().filter(|_| self.interval.is_some_and(|[_, high]| high < SMALL_LOSS)) {
            return small;
        }
        let size = if self.estimate < NO_LOSS { "nothing".to_owned() } else { self.percent(self.estimate) };
        let range = self.interval.map_or(String::new(), |[low, high]| {
            format!(" (90\u{a0}% interval: {} to {})", self.percent(low), self.percent(high))
        });
        format!("selfish routing adds {size} to total travel time{range}")
    }
}

/// The answer of a study.
#[derive(Clone, Debug, PartialEq)]
pub struct Headline {
    /// The answer, which can be quoted alone. It is one sentence or two.
    pub answer: String,
    /// Further sentences on the days covered, the time lost, and how far to trust the answer.
    pub detail: String,
    /// `Warning` if the answer should not be quoted without its caveat.
    pub level: Level,
}

/// Words the answer of a study, from the days that are solved so far.
pub fn headline(inputs: &Inputs, study: &Study) -> Headline {
    let Some(means) = Means::of(&study.days) else {
        let detail = format!("The study covers {}.", counted(study.plan.day_count(), "day"));
        return Headline { answer: "No day is solved yet.".to_owned(), detail, level: Level::Info };
    };

    // Find any reason to doubt the result.
    let verdict = Verdict::of(inputs, study);
    let is_only_timed = verdict.is_only_timed();
    let Verdict { savings, overload, fit, curves, needs, .. } = verdict;
    let flat_days = curves.iter().find(|(basis, _)| *basis == CurveBasis::Flat).map_or(0, |&(_, days)| days);
    let poor_fit = fit.is_some_and(|fit| fit.grade() == Grade::Poor);
    let unfinished = study.missing_days().map(|missing| format!("the run is unfinished: {missing}"));
    let caveat = if unfinished.is_some() {
        unfinished.as_deref()
    } else if flat_days == study.days.len() {
        Some("that says nothing about the roads: the congestion curve came out flat")
    } else if flat_days > 0 {
        Some("that may be too low: on some days the congestion curve came out flat")
    } else if !study.converged() {
        Some("the computation did not converge")
    } else if poor_fit {
        Some("the model predicts hidden counts poorly")
    } else if is_only_timed {
        Some("without counts the amount of traffic is a guess")
    } else {
        None
    };

    // Word the answer. An overload leaves no figure and a poor fit only the range. Any other doubt is appended.
    let loss = Loss::of(study, &means);
    let refusal = refusal(savings).unwrap_or_default();
    let but = caveat.map_or(String::new(), |caveat| format!(", but {caveat}"));
    let lead = pace_sentences(&inputs.network, study, loss, loss.saving(&means, savings));
    let answer = match savings {
        _ if let Some(lead) = &lead => format!("{lead}{but}."),
        Savings::Quotable | Savings::FlatCurve => format!("In the model, {}{but}.", loss.clause()),
        Savings::Overloaded => format!("{refusal}: {}.", overload.map(overload_clause).unwrap_or_default()),
        Savings::Sketch => {
            let size = match loss.estimate {
                ..1e-4 => "almost nothing".to_owned(),
                estimate => format!("about {}", percent(supported(estimate, estimate))),
            };
            format!("In an uncalibrated sketch, selfish routing adds {size} to total travel time{but}.")
        }
        Savings::PoorFit => {
            let range = loss.range_clause().map_or(String::new(), |range| format!(" In the model, {range}."));
            format!("{refusal}.{range}")
        }
    };

    // Add the details: the days covered, the match with the observations, and what was assumed.
    let mut detail = Vec::from_iter(lead.map(|_| format!("In other words, {}.", loss.clause())));
    detail.push(extent(&inputs.network, study, &means, savings));
    if matches!(savings, Savings::Sketch | Savings::FlatCurve) {
        detail.push(format!("{refusal}."));
    }
    if study.is_sketch() {
        detail.push(SKETCH_ADVICE.to_owned());
    }
    if let (Some(poa), Some(error)) = (means.poa_observed, means.flow_error) {
        let (poa, error) = (ratio(poa), percent(error));
        let held_out = fit.and_then(|fit| fit.held_out_error).map(percent);
        detail.push(if poor_fit {
            let held_out = held_out.map_or(String::new(), |error| format!(", and held-out links by {error}"));
            format!(
                "The model misses the observed flows by {error}{held_out}, so the observed ratio of {poa} is not a saving."
            )
        } else {
            format!("The model is within {error} of the observed flows, whose own ratio to the optimum is {poa}.")
        });
        if let Some(need) = needs.first().filter(|_| poor_fit) {
            let name = need_words(&inputs.network, need).0.to_lowercase();
            detail.push(format!("What would narrow the range most: {name}."));
        }
        let observed = study.days.iter().filter_map(|day| day.observed.as_ref());
        let poor_days = observed.filter(|observed| observed.flow_error > POOR_FIT).count();
        if !poor_fit && poor_days > 0 {
            detail.push(format!("On {} the match is poor.", counted(poor_days, "day")));
        }
        match study.plan.flow_source {
            FlowSource::Supplied => {}
            FlowSource::Speeds => detail.push("The flows were inferred from speeds.".to_owned()),
            FlowSource::Synthetic => detail.push("The observations are synthetic.".to_owned()),
        }
    }
    let assumed = |model: &GroupModel| model.curve.objective().is_some() && !model.curve.is_learnt();
    if curves.iter().any(|(basis, _)| *basis == CurveBasis::TimedLevel) {
        detail.push("The slope of the congestion curve is assumed, not learnt.".to_owned());
    } else if flat_days == 0 && study.days.iter().filter_map(|day| study.model_of(day)).any(assumed) {
        detail.push("The level of the congestion curve is assumed, not learnt.".to_owned());
    }
    if !study.converged() && !matches!(savings, Savings::Quotable | Savings::Sketch) {
        detail.push("The computation did not converge.".to_owned());
    }
    let level = if caveat.is_some() || !savings.are_quotable() { Level::Warning } else { Level::Info };
    Headline { answer, detail: detail.join(" "), level }
}

/// What a resident can check, and then how much of it better routing would win back. The last full stop is left out.
fn pace_sentences(network: &Network, study: &Study, loss: Loss, saving: Option<f64>) -> Option<String> {
    let (pace, speed, on_all) = known_pace(network, study)?;
    let (share, range) = loss.won_back(saving.filter(|&saving| saving <= pace.delay)?, pace.delay);
    Some(format!(
        "In the model, traffic moves at {speed}\u{a0}km/h{} and loses {} vehicle-hours {} to congestion. Better routing would win back {share} of that{}",
        on_all.map_or("", |_| " off the motorways"),
        number(rounded(pace.delay * network.time_unit?.hours(), 2)),
        network.flow_span.per(),
        range.map_or(String::new(), |[low, high]| format!(" (90\u{a0}% interval: {low} to {high})")),
    ))
}

/// States the price of anarchy, the days that it covers and, if it can be quoted, the time that could be saved.
fn extent(network: &Network, study: &Study, means: &Means, savings: Savings) -> String {
    let (done, all) = (study.days.len(), study.plan.day_count());
    let period = study.plan.period.map_or(String::new(), |period| format!(" ({period})"));
    let loss = Loss::of(study, means);
    let poa = loss.ratio();
    let mut text = match &study.days[..] {
        _ if done < all => {
            format!("Over the {done} of {all} days solved so far{period}, the price of anarchy averages {poa}")
        }
        [DayResult { day: None, .. }] => format!("The price of anarchy is {poa}"),
        [only] => format!("{}{period} has a price of anarchy of {poa}", day_name(only)),
        _ => format!("Over {done} days{period} the price of anarchy averages {poa}"),
    };
    if !savings.are_quotable() {
        text += " in the model";
    }
    if let Some(time_lost) = loss.saving(means, savings) {
        let saving = loss.rounded(time_lost, time_lost / loss.estimate);
        let about = if loss.interval.is_some() { "about " } else { "" };
        text += &format!(": optimal routing would save {about}{}", total_time(network, saving));
        text += if all > 1 { " on average" } else { "" };
    }
    text += ".";
    if let Some(by_class) = class_sentence(network, &mean_by_class(&study.days), savings) {
        text += &format!(" {by_class}");
    }
    let mut weights = network.classes.iter().flat_map(|class| [class.toll_factor, class.distance_factor]).flatten();
    if network.toll_factor != 0.0 || network.distance_factor != 0.0 || weights.any(|weight| weight != 0.0) {
        text += " The ratio counts tolls and distance as time, by their weights.";
    }
    text
}

/// The answer for one network and one demand.
pub fn anarchy_sentence(network: &Network, anarchy: &PriceOfAnarchy) -> String {
    format!(
        "The price of anarchy is {}: total travel time is {} under selfish routing and {} under optimal routing.",
        ratio(anarchy.poa),
        number(anarchy.user.total_time),
        total_time(network, anarchy.system.total_time),
    )
}
