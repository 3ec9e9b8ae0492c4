//! The units of a network's times and flows.

use serde::{Deserialize, Serialize};

/// The unit of the free-flow times.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum TimeUnit {
    /// Hours.
    Hours,
    /// Minutes.
    Minutes,
    /// Seconds.
    Seconds,
}

impl TimeUnit {
    /// Every unit, the longest first.
    pub const ALL: [Self; 3] = [Self::Hours, Self::Minutes, Self::Seconds];

    /// The length of the unit in hours.
    pub fn hours(self) -> f64 {
        match self {
            Self::Hours => 1.0,
            Self::Minutes => 1.0 / 60.0,
            Self::Seconds => 1.0 / 3600.0,
        }
    }

    /// The unit's name, in the plural.
    pub fn name(self) -> &'static str {
        match self {
            Self::Hours => "hours",
            Self::Minutes => "minutes",
            Self::Seconds => "seconds",
        }
    }
}

/// The span of time that capacities, flows and trips are counted over.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum FlowSpan {
    /// A minute.
    Minute,
    /// Five minutes.
    FiveMinutes,
    /// A quarter of an hour.
    QuarterHour,
    /// An hour, which is assumed unless the capacities have another unit.
    #[default]
    Hour,
    /// A period of two hours.
    TwoHours,
    /// A whole day.
    Day,
}

impl FlowSpan {
    /// Every span, the shortest first.
    pub const ALL: [Self; 6] =
        [Self::Minute, Self::FiveMinutes, Self::QuarterHour, Self::Hour, Self::TwoHours, Self::Day];

    /// Its length in hours.
    pub fn hours(self) -> f64 {
        [1.0 / 60.0, 1.0 / 12.0, 0.25, 1.0, 2.0, 24.0][self as usize]
    }

    /// The words that follow a quantity, as in "vehicles an hour".
    pub fn per(self) -> &'static str {
        ["a minute", "in 5 minutes", "in 15 minutes", "an hour", "in 2 hours", "a day"][self as usize]
    }
}

/// The kilometres in a mile.
pub const KM_PER_MILE: f64 = 1.609_344;
