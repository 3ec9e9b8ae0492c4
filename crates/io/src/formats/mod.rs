//! The one reader of the page and the command line, and the writers.
//!
//! Reading has three steps. `grid` turns bytes of any format into rows of text. `sheet` finds the header, the role
//! and the meaning of each column. `build` makes the model and checks it. `cells` parses single values for them,
//! `geo` handles shapes and coordinates, and `streets` holds what a map says of its streets.

mod build;
mod cells;
mod choices;
mod class_table;
mod coded;
mod column;
mod decision;
#[cfg(not(target_arch = "wasm32"))]
pub mod disk;
mod flags;
mod geo;
mod grid;
mod input;
pub mod limits;
mod log;
mod repair;
mod report;
mod road_types;
mod sheet;
mod streets;
mod units;
pub mod write;

pub use build::read;
pub use choices::{
    Choices, ClockStyle, CountCoverage, CounterChoice, DateOrder, DecimalMark, DemandEnds, LinksBy, ReadOptions, Role,
    Separator, SharedLink, TimeMark, ZeroMeaning, ZoneMeaning,
};
pub use column::Column;
pub use decision::{Decision, clock_span, clock_time};
pub use flags::{Offer, ReadFlag};
pub use input::{Content, InputFile};
pub use repair::Repair;
pub use report::{
    ColumnReport, CounterReport, FileReport, Finding, Format, Reading, Report, RoadTypeReport, Severity, StreetReport,
};
pub use road_types::{ROAD_TYPE_SOURCE, RoadValues};
pub use streets::{Junction, JunctionValues, RoadRank, STREET_VALUES_SOURCE};
pub use units::{Quantity, Unit};
