//! The unit of each column of the result tables.

use super::labels::{flow_unit, vehicle_unit};
use wardrop_core::model::{Network, Table};

/// The unit of a ratio. Headings leave it out, as they do [`SHARE`].
pub(super) const RATIO: &str = "ratio";
/// The unit of a share, for which 1 is the whole. The page shows such a column in per cent.
pub(super) const SHARE: &str = "share";

/// The unit of a column. It is `None` for ids, text and counts, and for keys that state their unit.
fn unit_of(column: &str, network: &Network) -> Option<String> {
    let ends_in = |ends: &[&str]| ends.iter().any(|end| column == *end || column.ends_with(&format!("_{end}")));
    let (total_time, flow, vehicles) = (network.total_time_label(), flow_unit(network), vehicle_unit(network));
    let unit = match column {
        "delta_free_flow_time" | "delta_capacity" => &total_time,
        "d_beckmann_d_free_flow_time" | "flow_before" | "flow_after" | "change" => &flow,
        "d_beckmann_d_capacity" | "marginal_cost" => network.time_label(),
        "length" => network.length_label(),
        _ if ends_in(&["vehicles"]) => return None,
        _ if column.starts_with("poa_") => RATIO,
        _ if ends_in(&["error", "probability"]) => SHARE,
        _ if ends_in(&["total_time", "cost"]) => &total_time,
        _ if ends_in(&["time"]) => network.time_label(),
        _ if ends_in(&["demand", "trips"]) => &vehicles,
        _ if ends_in(&["flow", "fitted_capacity"]) => &flow,
        _ if ends_in(&["congestion"]) => "× free-flow time",
        _ => return None,
    };
    Some(unit.to_owned())
}

/// Gives a table the units of its columns, which are those of `network`.
pub(super) fn with_units(mut table: Table, network: &Network) -> Table {
    table.units = table.columns.iter().filter_map(|column| Some((column.clone(), unit_of(column, network)?))).collect();
    table
}
