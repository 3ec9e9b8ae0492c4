//! The flags that name files and say how to read them.

use super::{Failure, print};
use clap::{Arg, ArgAction, ArgMatches, builder::PossibleValue, value_parser};
use std::path::{Path, PathBuf};
use wardrop_core::examples::Example;
use wardrop_io::{
    formats::{self, Decision, InputFile, ReadFlag, ReadOptions, Reading, Repair, Report, RoadRank, Role, disk},
    share::StudyFile,
};

const ROLES: [(Role, &str); 13] = [
    (Role::Network, "The links, or an extract of OpenStreetMap"),
    (Role::Nodes, "The nodes, with their coordinates and zones"),
    (Role::Demand, "The demand. A study starts from it instead of estimating one"),
    (Role::Classes, "The vehicle classes, with their car equivalents"),
    (Role::Turns, "The turns that are banned or take time"),
    (Role::RoadTypes, "The delay function of each type of road"),
    (Role::Flows, "Observed flows or counts"),
    (Role::Speeds, "Observed speeds"),
    (Role::Segments, "The link of each segment that has speeds"),
    (Role::Detectors, "The link or the coordinates of each detector"),
    (Role::Zones, "A table or polygons of zones, with their population and jobs, or their trip ends"),
    (Role::Commuting, "Journeys from home to work between zones. Only their proportions are used"),
    (Role::Validation, "Ids of links or counters, one a line, whose counts take no part in the fit"),
];

fn repeatable(name: &'static str, value_name: &'static str, help: impl Into<String>) -> Arg {
    Arg::new(name).long(name).value_name(value_name).action(ArgAction::Append).help(help.into())
}

pub(super) fn flags() -> Vec<Arg> {
    let path = |flag: Arg| flag.value_parser(value_parser!(PathBuf)).help_heading("Inputs");
    let mut paths = vec![
        Arg::new("inputs")
            .value_name("INPUTS")
            .action(ArgAction::Append)
            .help("Files, archives or folders, recognised by their content; or one study file (.wardrop)"),
    ];
    paths.extend(ROLES.map(|(role, help)| repeatable(role.code(), "FILE", help)));
    paths.push(repeatable("landmark", "DIR", "A subnetwork with its own links and flows"));
    paths.push(
        repeatable("landmark-nodes", "FILE", "That landmark's node ids in the main network").requires("landmark"),
    );
    let gateways = repeatable("gateways", "IDS", "Nodes where trips enter and leave the area, with commas between");
    let gateways = gateways.conflicts_with("example").help_heading("Inputs");
    let example = Arg::new("example").long("example").value_name("NAME").value_parser(Example::ALL.map(Example::name));
    let example = example.conflicts_with_all(paths.iter().map(Arg::get_id)).help("A built-in example instead of files");

    let repairs: Vec<_> =
        Repair::ALL.iter().map(|repair| PossibleValue::new(repair.code()).help(repair.label())).collect();
    let mut reading = vec![
        repeatable("repair", "NAME", "Accept a repair that a finding offers")
            .value_parser(repairs)
            .value_delimiter(','),
        repeatable("hours", "PERIOD=SPAN", "Redefine a period for timestamped data, as in AM=06:30-09:30"),
        repeatable("leave-out", "DATE", "Leave out a day's observations").value_delimiter(','),
        repeatable(
            "column",
            "[FILE:]HEADER=MEANING",
            "What a column holds, as in Zaehlung=flow; \"none\" leaves it out",
        ),
        repeatable("unit", "[FILE:]MEANING=UNIT", "The unit of a column, as in flow=veh/min or length=km"),
        repeatable("where", "[FILE:]COLUMN=VALUE", "Read only the rows with this value, as in year=2015"),
        repeatable(
            "peak-share",
            "S",
            format!(
                "The share of a day's traffic in the modelled hour, for daily counts [default: {}]",
                ReadOptions::PEAK_SHARE
            ),
        ),
        repeatable(
            "road-type",
            "TYPE=CAPACITY[,SPEED[,LANES]]",
            "The values that --repair road-types gives a type of road: vehicles an hour on each lane, km/h and lanes",
        ),
        repeatable("class", "NAME=PCE", "A vehicle class with its car equivalents, in place of a table of classes"),
        repeatable(
            "direction",
            "[FILE:][SITE/]DIRECTION=PLACE",
            "Where the counts of a direction go: along or against the link that they name, both, none, or a link's id",
        ),
    ];
    let ranks = RoadRank::ALL.iter().map(|rank| rank.code()).collect::<Vec<_>>();
    reading.extend([
        repeatable("smallest-road", "TYPE", "The smallest type of road to keep from a map").value_parser(ranks),
        repeatable("crop", "BOX|FILE", "Crop a map to west,south,east,north in degrees, or to the polygons of a file")
            .allow_hyphen_values(true),
        repeatable(
            "junction",
            "KIND=CAPACITY,SECONDS",
            "What signals or a roundabout let in on each lane in an hour, and the time lost there",
        ),
        repeatable(
            "counter",
            "ID=LINK[,flip]|flip|none",
            "Move a counter to the road of a link, exchange its directions, or leave it out",
        ),
        repeatable("shift-counters", "EAST,NORTH", "Move every counter by these metres").allow_hyphen_values(true),
    ]);
    reading.extend(Decision::ALL.iter().map(|decision| {
        let values: Vec<&str> = decision.options().into_iter().map(|(value, _)| value).collect();
        let values = if values.is_empty() { String::new() } else { format!(" [{}]", values.join(", ")) };
        repeatable(decision.code(), "[FILE:]VALUE", format!("{}{values}", decision.help()))
    }));
    let reading = reading.into_iter().map(|flag| flag.help_heading("Reading").hide_short_help(true));
    paths.into_iter().map(path).chain([gateways, example.help_heading("Inputs")]).chain(reading).collect()
}

/// Whether a value of `--crop` is meant as a box, and not as a file.
fn is_box(area: &str) -> bool {
    area.chars().all(|letter| letter.is_ascii_digit() || "+-., ".contains(letter))
}

fn files(matches: &ArgMatches) -> Result<Vec<InputFile>, Failure> {
    let paths = |name: &str| matches.get_many::<PathBuf>(name).into_iter().flatten();
    let mut files = Vec::new();
    for path in paths("inputs") {
        files.extend(disk::files_at(path)?);
    }
    for (role, path) in ROLES.iter().flat_map(|&(role, _)| paths(role.code()).map(move |path| (role, path))) {
        files.extend(disk::files_at(path)?.into_iter().map(|file| file.with_role(role)));
    }
    for area in matches.get_many::<String>("crop").into_iter().flatten().filter(|area| !is_box(area)) {
        files.extend(disk::files_at(Path::new(area))?.into_iter().map(|file| file.with_role(Role::Crop)));
    }
    let landmarks: Vec<String> =
        paths("landmark").map(|path| path.to_string_lossy().trim_end_matches('/').to_owned()).collect();
    for (path, name) in paths("landmark").zip(&landmarks) {
        files.extend(disk::files_at(path)?.into_iter().map(|file| file.of_landmark(name)));
    }
    // With a table for each landmark they pair up in order; otherwise each goes with the landmark before it.
    let places = |name: &str| matches.indices_of(name).into_iter().flatten();
    let paired = paths("landmark-nodes").count() == landmarks.len();
    for (index, (path, place)) in paths("landmark-nodes").zip(places("landmark-nodes")).enumerate() {
        let before = places("landmark").filter(|&own| own < place).count().saturating_sub(1);
        let name = &landmarks[if paired { index } else { before }];
        files.extend(
            disk::files_at(path)?.into_iter().map(|file| file.with_role(Role::LandmarkNodes).of_landmark(name)),
        );
    }
    if files.is_empty() {
        return Err(Failure::Usage("there are no inputs: name files or a folder, or try --example braess".into()));
    }
    Ok(files)
}

/// Splits a flag's value into the key of the table that it names before a colon, and the rest.
///
/// A header or a value may have colons of its own, so a name that is plainly an input's is tried first.
fn scoped<'a>(text: &'a str, files: &[InputFile]) -> (String, &'a str) {
    let split = |at: usize| (format!("*/{}", text[..at].replace('\\', "/")), &text[at + 1..]);
    let is_input = |(key, _): &(String, &str)| {
        files.iter().any(|file| ReadOptions::names(key, &file.name) || key[2..].starts_with(&format!("{}/", file.name)))
    };
    let mut colons = text.match_indices(':').map(|(at, _)| at);
    let before_value = |&at: &usize| text.find('=').is_none_or(|equals| at < equals);
    let found = colons.clone().map(split).find(is_input).or_else(|| colons.rfind(before_value).map(split));
    found.unwrap_or((String::new(), text))
}

fn options(matches: &ArgMatches, files: &[InputFile]) -> Result<ReadOptions, Failure> {
    let mut options = ReadOptions::default();
    let general = [
        "repair",
        "leave-out",
        "hours",
        "peak-share",
        "road-type",
        "class",
        "gateways",
        "smallest-road",
        "crop",
        "junction",
        "counter",
        "shift-counters",
    ];
    let by_table =
        ["column", "unit", "where", "direction"].into_iter().chain(Decision::ALL.iter().map(|own| own.code()));
    for name in general.into_iter().chain(by_table) {
        for text in matches.get_many::<String>(name).into_iter().flatten() {
            // The colon of an EPSG code sets off no file.
            let text = if name == "crs" { &text.replace("EPSG:", "").replace("epsg:", "") } else { text };
            let (table, value) = match name {
                "crop" if !is_box(text) => continue,
                _ if general.contains(&name) => (String::new(), text.as_str()),
                _ => scoped(text, files),
            };
            options
                .set(&ReadFlag::new(name, &table, value))
                .map_err(|cause| Failure::Usage(format!("--{name}: {cause}")))?;
        }
    }
    Ok(options)
}

/// Opens the study file among the inputs, if there is one.
pub(super) fn study_file(matches: &ArgMatches) -> Result<Option<StudyFile>, Failure> {
    let mut paths = matches.get_many::<PathBuf>("inputs").into_iter().flatten();
    if !paths.any(|path| StudyFile::is_named(&path.to_string_lossy()) && !path.is_dir()) {
        return Ok(None);
    }
    let files = files(matches)?;
    match (&files[..], options(matches, &files)? == ReadOptions::default()) {
        ([file], true) => {
            let study = file.content.whole().and_then(|bytes| StudyFile::read(&bytes));
            Ok(Some(study.map_err(|error| error.in_file(&file.name))?))
        }
        _ => {
            Err(Failure::Usage("a study file holds its own data: give no other files, and no flags for reading".into()))
        }
    }
}

/// Reads the example or the files that the flags name.
pub(super) fn read(matches: &ArgMatches, observations_optional: bool) -> Result<Reading, Failure> {
    if let Some(example) = matches.get_one::<String>("example").and_then(|name| Example::named(name)) {
        return Ok(Reading { inputs: Ok(example.inputs()), report: Report::default() });
    }
    let files = files(matches)?;
    let options = ReadOptions { observations_optional, ..options(matches, &files)? };
    let reading =
        print::with_progress("Reading", |progress| formats::read(&files, &options, &mut |share| progress(share)));
    let names = || reading.report.files.iter().map(|file| &file.name).chain(files.iter().map(|file| &file.name));
    if let Some(key) =
        options.tables.keys().find(|key| !key.is_empty() && !names().any(|name| ReadOptions::names(key, name)))
    {
        return Err(Failure::Usage(format!(
            "no input is called {}; a header that has a colon needs its file's name before it",
            &key[2..]
        )));
    }
    Ok(reading)
}
