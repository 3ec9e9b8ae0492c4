//! How far a finished study can be trusted, and which of its data look faulty.

mod fit;
mod overload;
mod suspects;
mod times;
mod validation;

pub use times::{Pace, TimeErrors, TimeVerdict, TimedJourney, timed_journeys};
mod verdict;

pub use fit::{GoodnessOfFit, Grade, POOR_FIT};
pub use overload::Overload;
pub use suspects::{DaySymptom, LinkSymptom, Suspects};
pub use validation::{GOOD_GEH, ValidatedCount, VolumeGroup, geh, validated_counts};
pub use verdict::{CurveBasis, Need, PriorBasis, Savings, Verdict};
