//! A setting as a form or a flag sees it: a name, a line of help, and a value written as text.

use super::Settings;
use crate::model::{Bounded, literal, typed_number, typed_share};
use std::{fmt::Display, ops::RangeInclusive};

/// A setting that cannot be larger than this may be typed in per cent.
const LARGEST_SHARE: f64 = 10.0;

/// The part of the method that a setting belongs to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Section {
    /// The recipe, and which observations are used.
    Study,
    /// What a trip costs.
    Costs,
    /// The base demand, which the user sees as the "first demand".
    FirstDemand,
    /// Learning the curve.
    Curve,
    /// The Robust recipe's fit and intervals.
    Robust,
    /// Adjusting demand to each day.
    Adjustment,
    /// The equilibrium solver.
    Solver,
    /// Testing the method, which is no part of a study.
    Trial,
}

impl Section {
    /// Every section of a study, in the order of the method.
    pub const ALL: [Self; 7] =
        [Self::Study, Self::Costs, Self::FirstDemand, Self::Curve, Self::Robust, Self::Adjustment, Self::Solver];

    /// The heading.
    pub fn title(self) -> &'static str {
        match self {
            Self::Study => "Study",
            Self::Costs => "Travel costs",
            Self::FirstDemand => "First demand",
            Self::Curve => "Congestion curve",
            Self::Robust => "Robust: fit and intervals",
            Self::Adjustment => "Paper: demand adjustment",
            Self::Solver => "Solver",
            Self::Trial => "Test of the method",
        }
    }
}

/// How a setting is entered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Entry {
    /// "true" or "false".
    Switch,
    /// One of these values, each with its label.
    Choice(&'static [(&'static str, &'static str)]),
    /// Free text.
    Text {
        /// What a command line's help calls the value.
        value_name: &'static str,
        /// What an empty value means, if it is allowed.
        when_empty: Option<&'static str>,
    },
}

/// One setting.
#[derive(Clone, Copy, Debug)]
pub struct Field {
    /// Its name, which is also its flag.
    pub key: &'static str,
    /// Where it belongs.
    pub section: Section,
    /// Its name in plain words.
    pub label: &'static str,
    /// What it does.
    pub help: &'static str,
    /// How it is entered.
    pub entry: Entry,
    /// Writes its value.
    pub get: fn(&Settings) -> String,
    /// Reads its value, or says what is wrong with it and changes nothing.
    pub set: fn(&mut Settings, &str) -> Result<(), String>,
}

pub(super) fn bounded_number<T: Bounded<Value = f64>>(text: &str) -> Result<T, String> {
    let (low, high) = (show_number(*T::RANGE.start()), show_number(*T::RANGE.end()));
    let number = if *T::RANGE.end() <= LARGEST_SHARE { typed_share(text) } else { typed_number(text) };
    number.and_then(T::new).ok_or_else(|| format!("\"{text}\" is not a number from {low} to {high}"))
}

pub(super) fn show_bounded_number<T: Bounded<Value = f64>>(value: &T) -> String {
    show_number(value.get())
}

pub(super) fn bounded_whole<T: Bounded<Value = u32>>(text: &str) -> Result<T, String> {
    whole(text, T::RANGE).map(literal)
}

pub(super) fn show_bounded_whole<T: Bounded<Value = u32>>(value: &T) -> String {
    value.get().to_string()
}

pub(super) fn whole<T: std::str::FromStr + PartialOrd + Display>(
    text: &str,
    range: RangeInclusive<T>,
) -> Result<T, String> {
    let value = text.trim().parse().ok().filter(|value| range.contains(value));
    value.ok_or_else(|| format!("\"{text}\" is not a whole number from {} to {}", range.start(), range.end()))
}

pub(super) fn numbers(text: &str) -> Result<Vec<f64>, String> {
    let values: Option<Vec<f64>> = text.split(',').map(|part| part.trim().parse().ok()).collect();
    values.filter(|values| values.len() <= 32 && values.iter().all(|value| value.is_finite())).ok_or_else(|| {
        format!("\"{text}\" is not a list of up to 32 numbers with commas between, such as 1,0,0,0,0.15")
    })
}

/// Names with their lists of numbers, as in `motorway=1,0,0.1; trunk=1,0.2`. A name may hold either sign.
pub(super) fn named_numbers(text: &str) -> Result<Vec<(String, Vec<f64>)>, String> {
    let (mut lists, mut left) = (Vec::new(), String::new());
    for part in text.split_inclusive(';') {
        left += part;
        if let Some((name, list)) = left.trim_end_matches(';').rsplit_once('=')
            && let Ok(list) = numbers(list)
        {
            lists.push((name.trim().to_owned(), list));
            left.clear();
        }
    }
    let fault =
        || format!("\"{}\" is not a road type with its coefficients, such as motorway=1,0,0,0,0.15", left.trim());
    left.trim().is_empty().then_some(lists).ok_or_else(fault)
}

pub(super) fn show_named_numbers(lists: &[(String, Vec<f64>)]) -> String {
    Vec::from_iter(lists.iter().map(|(name, list)| format!("{name}={}", show_numbers(list)))).join("; ")
}

/// A share, which may be written as a fraction such as 1/3.
pub(super) fn share<T: Bounded<Value = f64>>(text: &str) -> Result<T, String> {
    let parts = text.split_once('/').and_then(|(a, b)| a.trim().parse::<f64>().ok().zip(b.trim().parse::<f64>().ok()));
    parts.and_then(|(a, b)| T::new(a / b)).map_or_else(|| bounded_number(text), Ok)
}

pub(super) fn show_share<T: Bounded<Value = f64>>(value: &T) -> String {
    let value = value.get();
    [1, 2].into_iter().find(|&n| f64::from(n) / 3.0 == value).map_or_else(|| show_number(value), |n| format!("{n}/3"))
}

pub(super) fn show_numbers(list: &[f64]) -> String {
    list.iter().map(|&value| show_number(value)).collect::<Vec<_>>().join(",")
}

pub(super) fn switch(text: &str) -> Result<bool, String> {
    text.trim().parse().map_err(|_| format!("\"{text}\" is neither true nor false"))
}

pub(super) fn optional<T>(text: &str, read: impl Fn(&str) -> Result<T, String>) -> Result<Option<T>, String> {
    if text.trim().is_empty() { Ok(None) } else { read(text).map(Some) }
}

fn show_number(value: f64) -> String {
    if value == 0.0 || (1e-3..1e6).contains(&value.abs()) { value.to_string() } else { format!("{value:e}") }
}

pub(super) fn show_optional<T>(value: Option<T>, show: impl Fn(T) -> String) -> String {
    value.map(show).unwrap_or_default()
}
