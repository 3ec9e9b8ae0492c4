//! What a user can tell the reader, in place of what it would recognise.

use super::{Column, Junction, JunctionValues, Repair, RoadRank, RoadValues, Unit, coded::coded};
use serde::{Deserialize, Serialize};
use std::{
    collections::{BTreeMap, BTreeSet},
    ops::Range,
};
use wardrop_core::model::{Day, Period};

coded! {
    /// What a table is about.
    Role {
        Network = "network", "Network";
        Nodes = "nodes", "Nodes";
        Demand = "demand", "Demand";
        Classes = "classes", "Vehicle classes";
        Turns = "turns", "Turns";
        RoadTypes = "road-types", "Delay functions by road type";
        Flows = "flows", "Flows";
        Speeds = "speeds", "Speeds";
        Segments = "segments", "Segments";
        Detectors = "detectors", "Detectors";
        Zones = "zones", "Zones";
        Commuting = "commuting", "Commuting flows";
        Validation = "validate-on", "Ids to validate on";
        Crop = "crop", "Area to crop the map to";
        Geometry = "geometry", "Link shapes";
        Config = "config", "GMNS units";
        LandmarkNodes = "landmark-nodes", "Landmark nodes";
        Ignored = "ignore", "Not used";
    }
}

coded! {
    /// What stands between the cells of a row of text.
    Separator {
        Comma = "comma", "Comma";
        Semicolon = "semicolon", "Semicolon";
        Tab = "tab", "Tab";
        Bar = "bar", "Vertical bar";
        Spaces = "spaces", "Spaces";
    }
}

coded! {
    /// What stands before the decimals of a number.
    DecimalMark {
        Point = "point", "Point: 1,234.5";
        Comma = "comma", "Comma: 1.234,5";
    }
}

coded! {
    /// The order of the parts of a date written in digits.
    DateOrder {
        YearFirst = "ymd", "Year, month, day";
        DayFirst = "dmy", "Day, month, year";
        MonthFirst = "mdy", "Month, day, year";
    }
}

coded! {
    /// What the origins and destinations of a demand table are.
    DemandEnds {
        Nodes = "nodes", "Nodes";
        Zones = "zones", "Zones";
    }
}

coded! {
    /// How a table that has both names its links.
    LinksBy {
        Id = "id", "Their id";
        Ends = "ends", "Their two end nodes";
    }
}

coded! {
    /// What a node's zone id says.
    ZoneMeaning {
        Centroid = "centroid", "The node is the zone's centroid";
        Containing = "containing", "The node lies in the zone";
    }
}

coded! {
    /// What a whole number in a column of times counts.
    ClockStyle {
        Hours = "hours", "Hours";
        HoursMinutes = "hhmm", "Hours and minutes, as in 1715";
        HoursMinutesSeconds = "hhmmss", "Hours, minutes and seconds, as in 171500";
        Minutes = "minutes", "Minutes since midnight";
        Seconds = "seconds", "Seconds since midnight";
        QuartersFrom0 = "15min-from-0", "Quarters of an hour, counted from 0";
        QuartersFrom1 = "15min-from-1", "Quarters of an hour, counted from 1";
        FivesFrom0 = "5min-from-0", "Intervals of 5 minutes, counted from 0";
        FivesFrom1 = "5min-from-1", "Intervals of 5 minutes, counted from 1";
    }
}

coded! {
    /// Which end of its interval a reading's time is.
    TimeMark {
        Start = "start", "The start of its interval";
        End = "end", "The end of its interval";
    }
}

coded! {
    /// What a count of 0 says.
    ZeroMeaning {
        Missing = "missing", "A 0 means that nothing was counted";
        Traffic = "traffic", "A 0 means that there was no traffic";
    }
}

coded! {
    /// The directions of a road that a count without a direction is of.
    CountCoverage {
        Both = "both", "A count is the sum of both directions";
        Each = "each", "Each direction carries the count";
        One = "one", "A count is of its link's own direction";
    }
}

coded! {
    /// How the flows of several detectors on one link combine.
    SharedLink {
        Average = "average", "Average them: each sees the whole road";
        Add = "add", "Add them up: each sees some of the lanes";
    }
}

/// The decisions about one table. In a request, `None` leaves a decision to the reader. In a report, it marks one
/// that does not arise.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Choices {
    /// What the table is about. Tables of one role that are named outright are all read.
    pub role: Option<Role>,
    /// The landmark that it belongs to; `None` for the main network.
    pub landmark: Option<String>,
    /// A label of the Encoding Standard, such as `windows-1252`.
    pub encoding: Option<String>,
    /// What separates cells.
    pub separator: Option<Separator>,
    /// The row that holds the headers, from 1.
    pub header_row: Option<u64>,
    /// How numbers are written.
    pub decimal_mark: Option<DecimalMark>,
    /// How dates are written.
    pub date_order: Option<DateOrder>,
    /// The meaning of columns, by header; `None` leaves a column out.
    pub columns: BTreeMap<String, Option<Column>>,
    /// The headers, among `columns`, of those for the way from a link's end back to its start.
    pub reverse_columns: BTreeSet<String>,
    /// For some headers, the values that a row must have one of to be read.
    pub filters: BTreeMap<String, BTreeSet<String>>,
    /// Where the counts of a direction go: `along`, `against`, `both`, `none` or a link's id. A key is a direction,
    /// with or without the id of a link or a detector and a `/` before it.
    pub directions: BTreeMap<String, String>,
    /// The units of columns.
    pub units: BTreeMap<Column, Unit>,
    /// The period of a table that has no column for it.
    pub period: Option<Period>,
    /// What a demand table's ids refer to.
    pub demand_ends: Option<DemandEnds>,
    /// How observations name their links.
    pub links_by: Option<LinksBy>,
    /// Whether capacities are to be multiplied by the lanes.
    pub capacity_per_lane: Option<bool>,
    /// Whether a link that does not state its direction runs both ways.
    pub two_way: Option<bool>,
    /// What a node's zone id says.
    pub zone_meaning: Option<ZoneMeaning>,
    /// Whether routes may pass through centroids.
    pub through_centroids: Option<bool>,
    /// The letter or the word that stands for cars in a column of modes.
    pub car_mode: Option<String>,
    /// Whether a column of counts in a table of links is read.
    pub link_counts: Option<bool>,
    /// The link of a table that has no column for it.
    pub link: Option<String>,
    /// What a whole number in the column of times counts.
    pub clock: Option<ClockStyle>,
    /// Which end of its interval a time is.
    pub time_mark: Option<TimeMark>,
    /// What a count of 0 says.
    pub zeros: Option<ZeroMeaning>,
    /// The directions that a count without a direction is of.
    pub coverage: Option<CountCoverage>,
    /// How several detectors on one link combine.
    pub shared_link: Option<SharedLink>,
    /// The system of the coordinates, as `EPSG:27700`.
    pub crs: Option<String>,
    /// The vehicle class of a demand table that has no column for it.
    pub class: Option<String>,
    /// Whether the turn restrictions of a map hold.
    pub restrictions: Option<bool>,
    /// The headers of the columns that are named after vehicle classes. The reader fills these in itself.
    pub class_columns: BTreeSet<String>,
}

impl Choices {
    /// These choices, and `others` wherever these leave a decision open.
    #[must_use]
    pub fn or(&self, others: &Self) -> Self {
        Self {
            role: self.role.or(others.role),
            landmark: self.landmark.clone().or_else(|| others.landmark.clone()),
            encoding: self.encoding.clone().or_else(|| others.encoding.clone()),
            separator: self.separator.or(others.separator),
            header_row: self.header_row.or(others.header_row),
            decimal_mark: self.decimal_mark.or(others.decimal_mark),
            date_order: self.date_order.or(others.date_order),
            columns: others.columns.clone().into_iter().chain(self.columns.clone()).collect(),
            units: others.units.clone().into_iter().chain(self.units.clone()).collect(),
            period: self.period.or(others.period),
            demand_ends: self.demand_ends.or(others.demand_ends),
            links_by: self.links_by.or(others.links_by),
            capacity_per_lane: self.capacity_per_lane.or(others.capacity_per_lane),
            two_way: self.two_way.or(others.two_way),
            zone_meaning: self.zone_meaning.or(others.zone_meaning),
            through_centroids: self.through_centroids.or(others.through_centroids),
            reverse_columns: &self.reverse_columns | &others.reverse_columns,
            filters: others.filters.clone().into_iter().chain(self.filters.clone()).collect(),
            directions: others.directions.clone().into_iter().chain(self.directions.clone()).collect(),
            car_mode: self.car_mode.clone().or_else(|| others.car_mode.clone()),
            link: self.link.clone().or_else(|| others.link.clone()),
            link_counts: self.link_counts.or(others.link_counts),
            clock: self.clock.or(others.clock),
            time_mark: self.time_mark.or(others.time_mark),
            zeros: self.zeros.or(others.zeros),
            coverage: self.coverage.or(others.coverage),
            shared_link: self.shared_link.or(others.shared_link),
            class: self.class.clone().or_else(|| others.class.clone()),
            restrictions: self.restrictions.or(others.restrictions),
            class_columns: &self.class_columns | &others.class_columns,
            crs: self.crs.clone().or_else(|| others.crs.clone()),
        }
    }
}

/// What a user says about one counter that is given by its coordinates.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct CounterChoice {
    /// The id of a link of the road that it is on, in place of the road that was matched.
    pub link: Option<String>,
    /// Whether each of its directions goes the other way than was matched.
    pub is_flipped: bool,
    /// Whether its counts are not used.
    pub is_left_out: bool,
}

/// Everything that a user has said about a set of files.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct ReadOptions {
    /// Choices by the name of a table, as in its report, or by `*/` and the last parts of that name. They override
    /// the file's own. Those under the empty name hold for every table that has no other.
    pub tables: BTreeMap<String, Choices>,
    /// The clock time of periods that are redefined, in minutes from midnight. A span that ends
    /// before it starts runs past midnight.
    pub hours: BTreeMap<Period, Range<u32>>,
    /// Days whose observations are left out.
    pub left_out: BTreeSet<Day>,
    /// The repairs that the user accepted.
    pub repairs: BTreeSet<Repair>,
    /// The share of a day's traffic that falls in the modelled hour.
    pub peak_share: Option<f64>,
    /// The user's own values for road types, by their names in lower case.
    pub road_types: BTreeMap<String, RoadValues>,
    /// The car equivalents of vehicle classes, by name. They add to a table of classes, or change its values.
    pub classes: BTreeMap<String, f64>,
    /// The ids of the nodes where trips enter and leave the area.
    #[serde(default)]
    pub gateways: BTreeSet<String>,
    /// The smallest type of road that is kept from a map.
    pub smallest_road: Option<RoadRank>,
    /// The south-west and north-east corners of the box that a map is cropped to.
    pub crop: Option<[[f64; 2]; 2]>,
    /// The user's own values for kinds of junction.
    pub junctions: BTreeMap<Junction, JunctionValues>,
    /// Choices about single counters, by their ids.
    pub counters: BTreeMap<String, CounterChoice>,
    /// The metres east and north by which every counter is moved before it is matched to a road.
    pub counter_shift: Option<[f64; 2]>,
    /// Whether the run needs only a network and its demand, so that other files cannot stop it.
    pub observations_optional: bool,
}

impl ReadOptions {
    /// The peak share of daily counts, unless the user gives one.
    pub const PEAK_SHARE: f64 = 0.1;

    /// The values that hold for a kind of junction.
    pub fn junction(&self, kind: Junction) -> JunctionValues {
        self.junctions.get(&kind).copied().unwrap_or(kind.defaults())
    }

    /// The clock time of `period`, in minutes from midnight.
    pub fn minutes_of(&self, period: Period) -> Range<u32> {
        let hours = period.hours();
        self.hours.get(&period.clock()).cloned().unwrap_or(60 * hours.start..60 * hours.end)
    }

    /// Whether the key `key` of [`ReadOptions::tables`] names the table `name`.
    pub fn names(key: &str, name: &str) -> bool {
        let folders = key.strip_prefix("*/").and_then(|end| name.strip_suffix(end));
        key == name || folders.is_some_and(|folders| folders.is_empty() || folders.ends_with('/'))
    }

    /// The choices for the table `name`, which lies in a file with the choices `inherited`.
    pub(super) fn choices_for(&self, name: &str, inherited: &Choices) -> Choices {
        let mut matching: Vec<_> = self.tables.iter().filter(|(key, _)| Self::names(key, name)).collect();
        matching.sort_by_key(|(key, _)| key.len());
        let own = matching.into_iter().fold(inherited.clone(), |general, (_, specific)| specific.or(&general));
        self.tables.get("").map_or_else(|| own.clone(), |everywhere| own.or(everywhere))
    }
}
