//! Units, as headers spell them.

use crate::coded::coded;
use wardrop_core::model::{FlowSpan, TimeUnit};

/// What a unit measures.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quantity {
    /// A duration.
    Time,
    /// A distance.
    Length,
    /// A distance in a time.
    Speed,
    /// Vehicles in a time.
    Flow,
}

coded! {
    /// The unit of a column.
    Unit {
        Hours = "h", "hours";
        Minutes = "min", "minutes";
        Seconds = "s", "seconds";
        Miles = "mi", "miles";
        Kilometres = "km", "kilometres";
        Metres = "m", "metres";
        Feet = "ft", "feet";
        Mph = "mph", "miles per hour";
        Kmh = "km/h", "kilometres per hour";
        Mps = "m/s", "metres per second";
        Fpm = "ft/min", "feet per minute";
        PerHour = "veh/h", "vehicles per hour";
        PerMinute = "veh/min", "vehicles per minute";
        Per5Minutes = "veh/5min", "vehicles per 5 minutes";
        Per15Minutes = "veh/15min", "vehicles per 15 minutes";
        PerPeriod = "veh/period", "vehicles in the whole period";
        PerInterval = "veh/interval", "vehicles in the interval of each reading";
        PerDay = "veh/day", "vehicles per day";
        DailyCount = "aadt", "vehicles per day, of which the peak share is modelled";
    }
}

/// The length that a GMNS export gives a link that has none, since path4gmns stops at a length of 0.
pub const STAND_IN_LENGTH: f64 = 1e-12;

const MILE: f64 = wardrop_core::model::KM_PER_MILE;
const FOOT: f64 = 0.000_304_8;

impl Unit {
    /// Its quantity, its [`Unit::size`] and its spellings.
    fn facts(self) -> (Quantity, f64, &'static str) {
        use Quantity::{Flow, Length, Speed, Time};
        match self {
            Self::Hours => (Time, 1.0, "h hr hrs hour hours"),
            Self::Minutes => (Time, 1.0 / 60.0, "min mins minute minutes"),
            Self::Seconds => (Time, 1.0 / 3600.0, "s sec secs second seconds"),
            Self::Miles => (Length, MILE, "mi mile miles"),
            Self::Kilometres => (Length, 1.0, "km kilometer kilometers kilometre kilometres"),
            Self::Metres => (Length, 0.001, "m meter meters metre metres"),
            Self::Feet => (Length, FOOT, "ft foot feet"),
            Self::Mph => (Speed, MILE, "mph mih milesh milesperhour mihr"),
            Self::Kmh => (Speed, 1.0, "kmh kph kmph kmhr kmperhour"),
            Self::Mps => (Speed, 3.6, "ms mps"),
            Self::Fpm => (Speed, 60.0 * FOOT, "ftmin fpm"),
            Self::PerHour => (Flow, 1.0, "vph h hr hour"),
            Self::PerMinute => (Flow, 60.0, "vpm min minute"),
            Self::Per5Minutes => (Flow, 12.0, "5min 5minutes"),
            Self::Per15Minutes => (Flow, 4.0, "15min 15minutes"),
            // The reader of flows replaces these two sizes with the length of the period or the interval.
            Self::PerPeriod => (Flow, 0.5, "period"),
            Self::PerInterval => (Flow, 1.0, "interval"),
            Self::DailyCount => (Flow, 1.0 / 24.0, "aadt aadf adt"),
            Self::PerDay => (Flow, 1.0 / 24.0, "vpd d day"),
        }
    }

    /// What it measures.
    pub fn quantity(self) -> Quantity {
        self.facts().0
    }

    /// Its size in hours, kilometres, km/h or vehicles per hour.
    pub fn size(self) -> f64 {
        self.facts().1
    }

    /// The unit of `quantity` that `word`, in lower-case letters and digits, spells.
    pub fn spelt(word: &str, quantity: Quantity) -> Option<Self> {
        let mut word = word.strip_prefix("in").unwrap_or(word);
        if quantity == Quantity::Flow {
            for prefix in ["vehicles", "vehs", "veh", "pcu", "pce", "pc", "trips", "cars", "per"] {
                word = word.strip_prefix(prefix).unwrap_or(word);
            }
        }
        Self::ALL.iter().copied().find(|unit| {
            let (measures, _, spellings) = unit.facts();
            measures == quantity && spellings.split(' ').any(|spelling| spelling == word)
        })
    }

    /// The unit of `quantity` that has this [`Unit::size`].
    pub fn of_size(quantity: Quantity, size: f64) -> Option<Self> {
        Self::ALL.iter().copied().find(|unit| unit.quantity() == quantity && (unit.size() / size - 1.0).abs() < 1e-6)
    }

    /// The unit of speed that goes with this unit of length.
    pub fn usual_speed(self) -> Self {
        if matches!(self, Self::Kilometres | Self::Metres) { Self::Kmh } else { Self::Mph }
    }

    /// The span of time that capacities in this unit are counted over.
    pub fn as_span(self) -> FlowSpan {
        FlowSpan::ALL.into_iter().find(|span| (span.hours() * self.size() - 1.0).abs() < 1e-6).unwrap_or_default()
    }

    pub fn as_time(self) -> Option<TimeUnit> {
        match self {
            Self::Hours => Some(TimeUnit::Hours),
            Self::Minutes => Some(TimeUnit::Minutes),
            Self::Seconds => Some(TimeUnit::Seconds),
            _ => None,
        }
    }
}
