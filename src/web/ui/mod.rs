//! The parts that views are made of.

mod awaited;
mod card;
mod columns;
mod day_picker;
mod dropped;
mod entry;
mod field;
mod figure;
mod files;
mod messages;
mod pager;
mod pick;
mod plot;
mod refining;
mod save;
mod size;
mod table;
mod verdict;
mod with_results;

pub use awaited::{Awaited, Working};
pub use card::{Card, Heading, Section};
pub use day_picker::DayPicker;
pub use dropped::files_dropped;
pub use entry::{Entry, Options, Slider};
pub use field::SettingField;
pub use figure::{DayFigure, FigureCard, StudyFigure};
pub use files::{DropZone, FilePicker};
pub use messages::{FaultBox, Notes};
pub use pager::Pager;
pub use pick::Pick;
pub use refining::Refining;
pub use save::{SaveButton, save, save_table};
pub use size::{place_in, size_of};
pub use table::{DataTable, TableCard};
pub use verdict::VerdictCard;
pub use with_results::WithResults;
