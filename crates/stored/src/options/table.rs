//! Every option for reading. An entry makes the option's field, its flag and its help. An option about one table that
//! has a single value also gets its control in the page.

use super::{
    clock::{clock_span, clock_time},
    column::{Column, Meaning},
    counter::CounterChoice,
    form::{Form, checked, list, numbers, options, pairs, parsed, sides, single},
    readings::{
        ClockStyle, CountCoverage, DateOrder, DecimalMark, DemandEnds, LinksBy, Role, Separator, SharedLink, TimeMark,
        ZeroMeaning, ZoneMeaning,
    },
    repair::Repair,
    roads::{Junction, JunctionValues, RoadRank, RoadValues},
    units::Unit,
};
use std::{
    collections::{BTreeMap, BTreeSet},
    ops::Range,
};
use wardrop_core::model::{Day, Period, typed_number, typed_share};

options! {
    /// The decisions about one table. In a request, `None` leaves a decision to the reader. In a report, it marks one
    /// that does not arise.
    pub struct Choices {
        /// The landmark that it belongs to; `None` for the main network.
        pub landmark: Option<String>,
    }

    /// What the table is about.
    role: Option<Role> = "role", "Taken for", single(Role::LABELS);
    /// How the text is encoded. A byte-order mark overrides this.
    encoding: Option<String> = "encoding", "Encoding", single(ENCODINGS);
    /// What stands between the cells of a row.
    separator: Option<Separator> = "separator", "Separator", single(Separator::LABELS);
    /// The row that holds the headers, from 1.
    header_row: Option<u64> = "header-row", "Header row",
        Form { set: |slot, text| checked(slot, text, parsed(text).ok(), "a row's number"), ..single(&[]) };
    /// What stands before the decimals of a number.
    decimal_mark: Option<DecimalMark> = "decimal-mark", "Decimal mark", single(DecimalMark::LABELS);
    /// How to read a date such as 01/02/2024.
    date_order: Option<DateOrder> = "date-order", "Order of dates", single(DateOrder::LABELS);
    /// The period of a table that has no column for it. WD makes it the weekends' demand.
    period: Option<Period> = "table-period", "Period",
        single(&[("AM", "AM"), ("MD", "MD"), ("PM", "PM"), ("NT", "NT"), ("WD", "WD")]);
    /// Whether origins and destinations are nodes or zones.
    demand_ends: Option<DemandEnds> = "demand-between", "Trips run between", single(DemandEnds::LABELS);
    /// Which to trust where a table gives both a link's id and its ends.
    links_by: Option<LinksBy> = "links-by", "Links are named by", single(LinksBy::LABELS);
    /// Whether capacities are per lane, and so to be multiplied by the lanes.
    capacity_per_lane: Option<bool> = "capacity-per-lane", "Capacity",
        single(&[("true", "Per lane"), ("false", "Of all lanes")]);
    /// Whether rows run both ways. With true, those that state no direction do. With false, none does.
    two_way: Option<bool> = "two-way", "Links run", single(&[("false", "One way"), ("true", "Both ways")]);
    /// Whether a node with a zone id is the zone's centroid, or only lies in it.
    zone_meaning: Option<ZoneMeaning> = "zone-id", "A zone id means", single(ZoneMeaning::LABELS);
    /// Whether routes may pass through centroids.
    through_centroids: Option<bool> = "through-centroids", "Centroids",
        single(&[("true", "Routes may pass through"), ("false", "Carry no through traffic")]);
    /// The letter or the word that stands for cars in a column of modes.
    car_mode: Option<String> = "car-mode", "Mode of cars", single(&[]);
    /// Whether a column of counts in the table of links is read.
    link_counts: Option<bool> = "link-counts", "Counts beside the links",
        single(&[("true", "Read as observed flows"), ("false", "Not read")]);
    /// The link of a table of counts or speeds that has no column for it.
    link: Option<String> = "table-link", "Link of every row", single(&[]);
    /// What a whole number in the column of times counts.
    clock: Option<ClockStyle> = "clock", "Times are", single(ClockStyle::LABELS);
    /// Whether a reading's time is the start or the end of its interval.
    time_mark: Option<TimeMark> = "time-marks", "A time marks", single(TimeMark::LABELS);
    /// The town's time zone or its offset, as in Europe/Paris or -07:00, for times that are written in another.
    time_zone: Option<String> = "time-zone", "Time zone of the town", single(&[]);
    /// Read only the counts whose dates are in this year.
    year: Option<i32> = "year", "Year", single(&[]);
    /// Whether a count of 0 means no traffic, or that nothing was counted.
    zeros: Option<ZeroMeaning> = "zeros", "Counts of 0", single(ZeroMeaning::LABELS);
    /// The directions of a road that a count without a direction is of.
    coverage: Option<CountCoverage> = "counts-cover", "Counts without a direction", single(CountCoverage::LABELS);
    /// Whether the flows of several detectors on one link are averaged or added up.
    shared_link: Option<SharedLink> = "detectors-on-link", "Several detectors on a link", single(SharedLink::LABELS);
    /// The vehicle class of a demand table that has no column for it.
    class: Option<String> = "table-class", "Vehicle class", single(&[]);
    /// Whether routes obey the turn restrictions of an extract of OpenStreetMap.
    restrictions: Option<bool> = "restrictions", "Turn restrictions",
        single(&[("true", "Obeyed"), ("false", "Ignored")]);
    /// The system of the coordinates, as in EPSG:27700, where the file does not say.
    crs: Option<String> = "crs", "Coordinate system", Form {
        set: |slot, text| {
            let code = parsed::<u32>(text.trim().to_ascii_uppercase().trim_start_matches("EPSG:"));
            checked(slot, text, code.ok().map(|code| format!("EPSG:{code}")), "an EPSG code, such as EPSG:27700")
        },
        ..single(&[])
    };
    /// What a column holds, as in Zaehlung=flow; "none" leaves it out.
    columns: BTreeMap<String, Meaning> = "column", "Meaning", pairs("HEADER=MEANING");
    /// The unit of a column, as in flow=veh/min or length=km.
    units: BTreeMap<Column, Unit> = "unit", "Unit", Form {
        set: |units, text| match sides(text).and_then(|(column, unit)| Ok((parsed(column)?, parsed(unit)?)))? {
            (column, unit) if Column::quantity(column) == Some(Unit::quantity(unit)) => Ok(_ = units.insert(column, unit)),
            (column, unit) => Err(format!("{unit} is not a unit of {column}")),
        },
        ..pairs("MEANING=UNIT")
    };
    /// Read only the rows with this value, as in year=2015.
    filters: BTreeMap<String, BTreeSet<String>> = "where", "Rows to read", Form {
        syntax: "COLUMN=VALUE",
        values: &[],
        is_single: false,
        set: |filters, text| {
            let (header, value) = text.split_once('=').map_or_else(|| sides(text), Ok)?;
            Ok(_ = filters.entry(parsed(header)?).or_default().insert(parsed(value)?))
        },
        texts: |filters| {
            filters.iter().flat_map(|(header, values)| values.iter().map(move |own| format!("{header}={own}"))).collect()
        },
    };
    /// Where the counts of a direction go: along or against the link that they name, both, none, or a link's id.
    directions: BTreeMap<String, String> = "direction", "Direction", pairs("[SITE/]DIRECTION=PLACE");
}

options! {
    /// Everything that a user has said about a set of files.
    pub struct ReadOptions {
        /// Choices by the name of a table, as in its report, or by `*/` and the last parts of that name. They override
        /// the file's own. Those under the empty name hold for every table that has no other.
        pub tables: BTreeMap<String, Choices>,
        /// Whether the run needs only a network and its demand, so that other files cannot stop it.
        pub observations_optional: bool,
        /// Whether the settings give tolls a weight, so that the reader need not.
        pub weighs_tolls: bool,
    }

    /// Accept a repair that a finding offers.
    repairs: BTreeSet<Repair> = "repair", "Repairs", list("NAME", Repair::LABELS);
    /// The share of a day's traffic in the modelled hour, for daily counts. It is 0.1 unless given.
    peak_share: Option<f64> = "peak-share", "Peak share", Form {
        syntax: "S",
        set: |slot, text| {
            let share = typed_share(text).filter(|&share| share > 0.0 && share <= 1.0);
            checked(slot, text, share, "a share above 0 and at most 1, such as 0.09 or 9%")
        },
        ..single(&[])
    };
    /// What drivers would pay to save an hour, in the unit of the network's tolls. It is 20 unless given.
    toll_value: Option<f64> = "tolls-per-hour", "Toll that an hour is worth", Form {
        syntax: "MONEY",
        set: |slot, text| checked(slot, text, typed_number(text).filter(|own| (1e-3..1e9).contains(own)), "an amount above 0"),
        ..single(&[])
    };
    /// Nodes where trips enter and leave the area, with commas between.
    gateways: BTreeSet<String> = "gateways", "Gateways", Form {
        set: |gateways, text| {
            let ids: Vec<&str> = text.split(',').map(str::trim).filter(|id| !id.is_empty()).collect();
            gateways.extend(ids.iter().map(|&id| id.to_owned()));
            if ids.is_empty() { Err(format!("\"{text}\" is not a list of nodes, such as 250,251")) } else { Ok(()) }
        },
        texts: |ids| ids.iter().cloned().reduce(|all, id| format!("{all},{id}")).into_iter().collect(),
        ..list("IDS", &[])
    };
    /// The values that --repair road-types gives a type of road: vehicles an hour on each lane, km/h and lanes.
    road_types: BTreeMap<String, RoadValues> = "road-type", "Road types", Form {
        set: |types, text| (pairs("").set)(types, &text.to_lowercase()),
        ..pairs("TYPE=CAPACITY[,SPEED[,LANES]]")
    };
    /// A vehicle class with its car equivalents, in place of a table of classes.
    classes: BTreeMap<String, f64> = "class", "Vehicle classes", Form {
        set: |classes, text| match sides(text).map(|(name, pce)| (name.trim(), numbers(pce)))? {
            (name, Some([pce])) if pce > 0.0 && !name.is_empty() => Ok(_ = classes.insert(name.to_owned(), pce)),
            _ => Err(format!("\"{text}\" is not a class with its car equivalents, such as truck=2.5")),
        },
        ..pairs("NAME=PCE")
    };
    /// The smallest type of road to keep from a map.
    smallest_road: Option<RoadRank> = "smallest-road", "Smallest road", single(RoadRank::LABELS);
    /// Keep the street of this name from a map, however small it is.
    kept_streets: BTreeSet<String> = "keep-street", "Streets to keep", Form {
        set: |names, text| Ok(_ = names.insert(text.trim().to_owned())),
        ..list("NAME", &[])
    };
    /// Crop a map to west,south,east,north in degrees, or to the polygons of a file.
    crop: Option<[[f64; 2]; 2]> = "crop", "Crop", Form {
        syntax: "BOX|FILE",
        values: &[],
        is_single: true,
        set: |slot, text| {
            let sides = numbers(text).filter(|[west, south, east, north]| west < east && south < north);
            let corners = sides.map(|[west, south, east, north]| [[west, south], [east, north]]);
            checked(slot, text, corners, "a box as west,south,east,north, such as 0.08,52.17,0.18,52.24")
        },
        texts: |corners| corners.iter().map(|[[w, s], [e, n]]| format!("{w},{s},{e},{n}")).collect(),
    };
    /// Join the loose ends of a layer's lines to the lines within these metres.
    join_within: Option<f64> = "join-within", "Gaps to close", Form {
        syntax: "METRES",
        set: |slot, text| {
            let metres = typed_number(text).filter(|metres| (0.0..=200.0).contains(metres));
            checked(slot, text, metres, "a number of metres from 0 to 200, such as 10")
        },
        ..single(&[])
    };
    /// Merge neighbouring zones until no more than this many are left.
    most_zones: Option<usize> = "most-zones", "Most zones", Form {
        syntax: "N",
        set: |slot, text| checked(slot, text, text.trim().parse().ok().filter(|&count| count > 1), "a number of zones, such as 500"),
        ..single(&[])
    };
    /// What a kind of junction lets in on each lane in an hour, and the time lost there.
    junctions: BTreeMap<Junction, JunctionValues> = "junction", "Junctions", pairs("KIND=CAPACITY,SECONDS");
    /// Move every counter by these metres before it is matched to a road.
    counter_shift: Option<[f64; 2]> = "shift-counters", "Shift of the counters", Form {
        syntax: "EAST,NORTH",
        values: &[],
        is_single: true,
        set: |slot, text| checked(slot, text, numbers(text), "metres east and north, such as -110,50"),
        texts: |shift| shift.iter().map(|[east, north]| format!("{east},{north}")).collect(),
    };
    /// Move a counter to the road of a link, exchange its directions, or leave it out.
    counters: BTreeMap<String, CounterChoice> = "counter", "Counters", pairs("ID=LINK[,flip]|flip|none");
    /// A journey between two places, with the minutes that it takes in the hour that is studied.
    journeys: BTreeMap<String, f64> = "journey", "Journeys", Form {
        set: |journeys, text| match sides(text).map(|(ends, minutes)| (numbers::<4>(ends).map(|_| ends), minutes))? {
            (Some(ends), minutes) => match typed_number(minutes) {
                Some(minutes) if minutes > 0.0 && minutes < 1e9 => Ok(_ = journeys.insert(ends.to_owned(), minutes)),
                _ => Err(format!("\"{minutes}\" is not a number of minutes, such as 12 or 4.5")),
            },
            _ => Err(format!("\"{text}\" is not a journey with its minutes, such as 0.12,52.2,0.14,52.19=9")),
        },
        ..pairs("LON,LAT,LON,LAT=MINUTES")
    };
    /// The vehicles an hour on one link, on weekdays. Without a period it is for PM, or else the data's first.
    counts: BTreeMap<String, f64> = "count", "Counts", Form {
        set: |counts, text| match sides(text).map(|(link, count)| (link.trim(), count, typed_number(count)))? {
            (link, _, Some(count)) if (0.0..1e9).contains(&count) => Ok(_ = counts.insert(link.to_owned(), count)),
            (_, count, _) => Err(format!("\"{count}\" is not a number of vehicles, such as 650")),
        },
        ..pairs("LINK[@PERIOD]=VEHICLES")
    };
    /// Redefine a period for timestamped data, as in AM=06:30-09:30. A span may run past midnight.
    hours: BTreeMap<Period, Range<u32>> = "hours", "Hours of the periods", Form {
        syntax: "PERIOD=SPAN",
        values: &[],
        is_single: false,
        set: |hours, text| {
            let (period, span) = sides(text)?;
            Ok(_ = hours.insert(parsed::<Period>(period)?.clock(), clock_span(span)?))
        },
        texts: |hours| {
            hours.iter().map(|(own, span)| format!("{own}={}-{}", clock_time(span.start), clock_time(span.end))).collect()
        },
    };
    /// Leave out a day's observations.
    left_out: BTreeSet<Day> = "leave-out", "Days left out", list("DATE", &[]);
}

const ENCODINGS: &[(&str, &str)] = &[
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
