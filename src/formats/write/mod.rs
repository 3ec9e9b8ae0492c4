//! Results and inputs as files.

mod csv;

pub use self::csv::csv;
