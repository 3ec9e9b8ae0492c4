//! Writes results and networks as files.

mod bpr;
mod classes;
mod column_list;
mod csv;
mod export;
mod geojson;
mod gmns;
mod gmns_values;
mod losses;
mod matrices;
mod movements;
mod output;
mod scene;
mod templates;
mod tntp;
mod workbook;
mod zones;

pub use self::{
    csv::csv,
    output::{OutputFile, zip},
};
pub use export::Export;
pub use scene::Scene;
pub use templates::templates;
