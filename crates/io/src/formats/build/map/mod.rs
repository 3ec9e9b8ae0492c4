//! Makes a network from a map: an extract of OpenStreetMap, or a layer of lines that has no node ids.
//!
//! [`network`] lists the steps.

mod chains;
mod density;
mod exits;
mod lines;
mod network;
mod pieces;
mod restrictions;
mod roads;
mod selection;

pub(super) use network::{is_map, read};
