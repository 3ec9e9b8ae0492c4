//! A table's decisions as a form or a flag sees them: a name, a line of help, and a value written as text.

use super::{
    Choices, ClockStyle, CountCoverage, DateOrder, DecimalMark, DemandEnds, LinksBy, Role, Separator, SharedLink,
    TimeMark, ZeroMeaning, ZoneMeaning, coded::coded,
};
use std::{ops::Range, str::FromStr};
use wardrop_core::model::Period;

coded! {
    /// One of the [`Choices`] that has a single value.
    Decision {
        Role = "role", "Taken for";
        Encoding = "encoding", "Encoding";
        Separator = "separator", "Separator";
        HeaderRow = "header-row", "Header row";
        DecimalMark = "decimal-mark", "Decimal mark";
        DateOrder = "date-order", "Order of dates";
        Period = "table-period", "Period";
        DemandEnds = "demand-between", "Trips run between";
        LinksBy = "links-by", "Links are named by";
        CapacityPerLane = "capacity-per-lane", "Capacity";
        TwoWay = "two-way", "Links run";
        ZoneMeaning = "zone-id", "A zone id means";
        ThroughCentroids = "through-centroids", "Centroids";
        CarMode = "car-mode", "Mode of cars";
        LinkCounts = "link-counts", "Counts beside the links";
        Link = "table-link", "Link of every row";
        Clock = "clock", "Times are";
        TimeMark = "time-marks", "A time marks";
        Zeros = "zeros", "Counts of 0";
        Coverage = "counts-cover", "Counts without a direction";
        SharedLink = "detectors-on-link", "Several detectors on a link";
        Class = "table-class", "Vehicle class";
        Restrictions = "restrictions", "Turn restrictions";
        Crs = "crs", "Coordinate system";
    }
}

const ENCODINGS: [(&str, &str); 10] = [
    ("utf-8", "UTF-8"),
    ("utf-16le", "UTF-16"),
    ("utf-16be", "UTF-16, big-endian"),
    ("windows-1252", "Western (Windows-1252)"),
    ("windows-1250", "Central European (Windows-1250)"),
    ("windows-1251", "Cyrillic (Windows-1251)"),
    ("macintosh", "Mac Roman"),
    ("shift_jis", "Japanese (Shift JIS)"),
    ("gbk", "Chinese (GBK)"),
    ("euc-kr", "Korean (EUC-KR)"),
];

impl Decision {
    /// What it decides.
    pub fn help(self) -> &'static str {
        match self {
            Self::Role => "What the table is about.",
            Self::Encoding => "How the text is encoded. A byte-order mark overrides this.",
            Self::Separator => "What stands between the cells of a row.",
            Self::HeaderRow => "The row that holds the headers, from 1.",
            Self::DecimalMark => "What stands before the decimals of a number.",
            Self::DateOrder => "How to read a date such as 01/02/2024.",
            Self::Period => "The period of a table that has no column for it. WD makes it the weekends' demand.",
            Self::DemandEnds => "Whether origins and destinations are nodes or zones.",
            Self::LinksBy => "Which to trust where a table gives both a link's id and its ends.",
            Self::CapacityPerLane => "Whether capacities are per lane, and so to be multiplied by the lanes.",
            Self::TwoWay => {
                "Whether rows run both ways. With true, those that state no direction do. With false, none does."
            }
            Self::ZoneMeaning => "Whether a node with a zone id is the zone's centroid, or only lies in it.",
            Self::ThroughCentroids => "Whether routes may pass through centroids.",
            Self::CarMode => "The letter or the word that stands for cars in a column of modes.",
            Self::LinkCounts => "Whether a column of counts in the table of links is read.",
            Self::Link => "The link of a table of counts or speeds that has no column for it.",
            Self::Clock => "What a whole number in the column of times counts.",
            Self::TimeMark => "Whether a reading's time is the start or the end of its interval.",
            Self::Zeros => "Whether a count of 0 means no traffic, or that nothing was counted.",
            Self::Coverage => "The directions of a road that a count without a direction is of.",
            Self::SharedLink => "Whether the flows of several detectors on one link are averaged or added up.",
            Self::Class => "The vehicle class of a demand table that has no column for it.",
            Self::Restrictions => "Whether routes obey the turn restrictions of an extract of OpenStreetMap.",
            Self::Crs => "The system of the coordinates, as in EPSG:27700, where the file does not say.",
        }
    }

    /// Its usual values, each with its label. There are none for a number or a name.
    pub fn options(self) -> Vec<(&'static str, &'static str)> {
        macro_rules! all {
            ($name:ident) => {
                $name::ALL.iter().map(|value| (value.code(), value.label())).collect()
            };
        }
        match self {
            Self::Role => all!(Role),
            Self::Encoding => ENCODINGS.to_vec(),
            Self::Separator => all!(Separator),
            Self::HeaderRow | Self::CarMode | Self::Link | Self::Class | Self::Crs => Vec::new(),
            Self::Restrictions => vec![("true", "Obeyed"), ("false", "Ignored")],
            Self::DecimalMark => all!(DecimalMark),
            Self::DateOrder => all!(DateOrder),
            Self::Period => Period::ALL.map(|period| (period.code(), period.code())).to_vec(),
            Self::DemandEnds => all!(DemandEnds),
            Self::LinksBy => all!(LinksBy),
            Self::CapacityPerLane => vec![("true", "Per lane"), ("false", "Of all lanes")],
            Self::TwoWay => vec![("false", "One way"), ("true", "Both ways")],
            Self::ZoneMeaning => all!(ZoneMeaning),
            Self::ThroughCentroids => vec![("true", "Routes may pass through"), ("false", "Carry no through traffic")],

            Self::LinkCounts => vec![("true", "Read as observed flows"), ("false", "Not read")],

            Self::Clock => all!(ClockStyle),
            Self::TimeMark => all!(TimeMark),
            Self::Zeros => all!(ZeroMeaning),
            Self::Coverage => all!(CountCoverage),
            Self::SharedLink => all!(SharedLink),
        }
    }

    /// Its value among `choices`, if it has one.
    pub fn get(self, choices: &Choices) -> Option<String> {
        fn shown(value: Option<impl ToString>) -> Option<String> {
            value.map(|value| value.to_string())
        }
        match self {
            Self::Role => shown(choices.role),
            Self::Encoding => choices.encoding.clone(),
            Self::Separator => shown(choices.separator),
            Self::HeaderRow => shown(choices.header_row),
            Self::DecimalMark => shown(choices.decimal_mark),
            Self::DateOrder => shown(choices.date_order),
            Self::Period => shown(choices.period),
            Self::DemandEnds => shown(choices.demand_ends),
            Self::LinksBy => shown(choices.links_by),
            Self::CapacityPerLane => shown(choices.capacity_per_lane),
            Self::TwoWay => shown(choices.two_way),
            Self::ZoneMeaning => shown(choices.zone_meaning),
            Self::ThroughCentroids => shown(choices.through_centroids),
            Self::CarMode => choices.car_mode.clone(),
            Self::LinkCounts => shown(choices.link_counts),
            Self::Link => choices.link.clone(),
            Self::Clock => shown(choices.clock),
            Self::TimeMark => shown(choices.time_mark),
            Self::Zeros => shown(choices.zeros),
            Self::Coverage => shown(choices.coverage),
            Self::SharedLink => shown(choices.shared_link),
            Self::Class => choices.class.clone(),
            Self::Restrictions => shown(choices.restrictions),
            Self::Crs => choices.crs.clone(),
        }
    }

    /// Sets it. An empty text leaves it to the reader.
    pub fn set(self, choices: &mut Choices, text: &str) -> Result<(), String> {
        fn put<T: FromStr<Err: ToString>>(slot: &mut Option<T>, text: &str) -> Result<(), String> {
            let value = Some(text.trim()).filter(|text| !text.is_empty()).map(str::parse).transpose();
            value.map(|value| *slot = value).map_err(|error: T::Err| error.to_string())
        }
        match self {
            Self::Role => put(&mut choices.role, text),
            Self::Encoding => put(&mut choices.encoding, text),
            Self::Separator => put(&mut choices.separator, text),
            Self::HeaderRow => {
                put(&mut choices.header_row, text).map_err(|_| format!("\"{text}\" is not a row's number"))
            }
            Self::DecimalMark => put(&mut choices.decimal_mark, text),
            Self::DateOrder => put(&mut choices.date_order, text),
            Self::Period => put(&mut choices.period, text),
            Self::DemandEnds => put(&mut choices.demand_ends, text),
            Self::LinksBy => put(&mut choices.links_by, text),
            Self::CapacityPerLane => put(&mut choices.capacity_per_lane, text),
            Self::TwoWay => put(&mut choices.two_way, text),
            Self::ZoneMeaning => put(&mut choices.zone_meaning, text),
            Self::ThroughCentroids => put(&mut choices.through_centroids, text),
            Self::CarMode => put(&mut choices.car_mode, text),
            Self::LinkCounts => put(&mut choices.link_counts, text),
            Self::Link => put(&mut choices.link, text),
            Self::Clock => put(&mut choices.clock, text),
            Self::TimeMark => put(&mut choices.time_mark, text),
            Self::Zeros => put(&mut choices.zeros, text),
            Self::Coverage => put(&mut choices.coverage, text),
            Self::SharedLink => put(&mut choices.shared_link, text),
            Self::Class => put(&mut choices.class, text),
            Self::Restrictions => put(&mut choices.restrictions, text),
            Self::Crs => {
                let code = text.trim().to_ascii_uppercase();
                let code = Some(code.trim_start_matches("EPSG:")).filter(|code| !code.is_empty());
                let refusal = |_| format!("\"{text}\" is not an EPSG code, such as EPSG:27700");
                choices.crs =
                    code.map(str::parse::<u32>).transpose().map_err(refusal)?.map(|own| format!("EPSG:{own}"));
                Ok(())
            }
        }
    }
}

/// Minutes from midnight as `07:30`.
pub fn clock_time(minute: u32) -> String {
    format!("{:02}:{:02}", minute / 60, minute % 60)
}

/// A span such as `06:30-09:30` or `7-9`, in minutes from midnight.
pub fn clock_span(text: &str) -> Result<Range<u32>, String> {
    let minute = |text: &str| {
        let (hour, minute) = text.trim().split_once(':').unwrap_or((text.trim(), "0"));
        let (hour, minute) = (u32::from(hour.parse::<u8>().ok()?), u32::from(minute.parse::<u8>().ok()?));
        Some(60 * hour + minute).filter(|&total| minute < 60 && total <= 1440)
    };
    let span = text.split_once(['-', '–']).and_then(|(start, end)| Some(minute(start)? % 1440..minute(end)?));
    span.filter(|span| span.start != span.end)
        .ok_or_else(|| format!("\"{text}\" is not a span of the day such as 06:30-09:30"))
}
