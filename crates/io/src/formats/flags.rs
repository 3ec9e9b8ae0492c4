//! What a user says about files, in the form of the command line's flags.
//!
//! The page, the command line, the dialects and the answers that findings offer all go through
//! [`ReadOptions::set`], so an answer has the same effect wherever it is given.

use super::{Choices, Column, CounterChoice, Decision, ReadOptions, Repair, Unit, clock_span, clock_time};
use serde::{Deserialize, Serialize};
use std::fmt;
use wardrop_core::model::{Day, Period};

/// One flag for reading, with its value.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct ReadFlag {
    /// Its name, without the dashes.
    pub name: String,
    /// The key of [`ReadOptions::tables`] that it holds for. It is empty for every table.
    pub table: String,
    /// Its value.
    pub value: String,
}

impl ReadFlag {
    /// A flag for the table with this key.
    pub fn new(name: &str, table: &str, value: impl ToString) -> Self {
        Self { name: name.to_owned(), table: table.to_owned(), value: value.to_string() }
    }
}

/// The flag as it is typed in a shell.
impl fmt::Display for ReadFlag {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let colon = if self.table.is_empty() { "" } else { ":" };
        let argument = format!("{}{colon}{}", self.table, self.value);
        if argument.chars().all(|c| c.is_alphanumeric() || "_-+=:,./".contains(c)) {
            write!(f, "--{} {argument}", self.name)
        } else {
            write!(f, "--{} '{}'", self.name, argument.replace('\'', "'\\''"))
        }
    }
}

/// One concrete way to read the files, which answers a finding.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Offer {
    /// What it means, as a sentence without its full stop.
    pub label: String,
    /// The flags that say so.
    pub flags: Vec<ReadFlag>,
    /// The name of a value that the user must supply, such as `LINK`. It completes the value of the last flag.
    pub blank: Option<String>,
}

impl Offer {
    pub(super) fn new(label: impl Into<String>, flag: ReadFlag) -> Self {
        Self { label: label.into(), flags: vec![flag], blank: None }
    }

    pub(super) fn and(mut self, flag: ReadFlag) -> Self {
        self.flags.push(flag);
        self
    }

    pub(super) fn asking_for(self, blank: &str) -> Self {
        Self { blank: Some(blank.to_owned()), ..self }
    }

    /// Its flags, with `text` in place of the blank.
    pub fn completed(&self, text: &str) -> Vec<ReadFlag> {
        let mut flags = self.flags.clone();
        if let Some(last) = flags.last_mut().filter(|_| self.blank.is_some()) {
            last.value += text;
        }
        flags
    }

    /// Its flags as they are typed in a shell.
    pub fn command_line(&self) -> String {
        let flags = self.completed(self.blank.as_deref().unwrap_or_default());
        flags.iter().map(ToString::to_string).collect::<Vec<_>>().join(" ")
    }
}

fn pair(text: &str) -> Result<(&str, &str), String> {
    text.rsplit_once('=').ok_or_else(|| format!("\"{text}\" has no ="))
}

/// Exactly `N` finite numbers with commas between.
fn numbers<const N: usize>(text: &str) -> Option<[f64; N]> {
    let numbers = text.split(',').map(|part| part.trim().parse().ok().filter(|number: &f64| number.abs() < 1e9));
    numbers.collect::<Option<Vec<f64>>>()?.try_into().ok()
}

impl CounterChoice {
    /// Reads `none`, `flip`, a link's id, or a link's id with `,flip` after it.
    fn parse(text: &str) -> Result<Self, String> {
        let link = text.strip_suffix(",flip");
        match text {
            "" => Err("a counter needs a link's id, flip or none".to_owned()),
            "none" => Ok(Self { is_left_out: true, ..Self::default() }),
            "flip" => Ok(Self { is_flipped: true, ..Self::default() }),
            _ => {
                Ok(Self { link: Some(link.unwrap_or(text).to_owned()), is_flipped: link.is_some(), is_left_out: false })
            }
        }
    }

    fn text(&self) -> String {
        match (&self.link, self.is_flipped) {
            _ if self.is_left_out => "none".to_owned(),
            (Some(link), true) => format!("{link},flip"),
            (Some(link), false) => link.clone(),
            (None, _) => "flip".to_owned(),
        }
    }
}

impl Choices {
    /// Applies one flag that is about a single table.
    pub(super) fn set(&mut self, name: &str, value: &str) -> Result<(), String> {
        match name {
            "column" => {
                let (header, meaning) = pair(value)?;
                let reverse = meaning.strip_suffix("_ba");
                let column = (meaning != "none").then(|| reverse.unwrap_or(meaning).parse()).transpose()?;
                self.columns.insert(header.to_owned(), column);
                self.reverse_columns.remove(header);
                self.reverse_columns.extend(reverse.map(|_| header.to_owned()));
            }
            "unit" => {
                let (column, unit) = pair(value)?;
                let (column, unit): (Column, Unit) = (column.parse()?, unit.parse()?);
                if column.quantity() != Some(unit.quantity()) {
                    return Err(format!("{unit} is not a unit of {column}"));
                }
                self.units.insert(column, unit);
            }
            "where" => {
                let (header, wanted) = value.split_once('=').map_or_else(|| pair(value), Ok)?;
                self.filters.entry(header.trim().to_owned()).or_default().insert(wanted.trim().to_owned());
            }
            "direction" => {
                let (direction, place) = pair(value)?;
                self.directions.insert(direction.trim().to_owned(), place.trim().to_owned());
            }
            _ => name.parse::<Decision>()?.set(self, value)?,
        }
        Ok(())
    }

    fn flags(&self, table: &str) -> Vec<ReadFlag> {
        let flag = |name, value: String| ReadFlag::new(name, table, value);
        let decided = Decision::ALL.iter().filter_map(|decision| Some(flag(decision.code(), decision.get(self)?)));
        let columns = self.columns.iter().map(|(header, column)| {
            let side = if self.reverse_columns.contains(header) { "_ba" } else { "" };
            flag("column", format!("{header}={}{side}", column.map_or("none", Column::code)))
        });
        let units = self.units.iter().map(|(column, unit)| flag("unit", format!("{column}={unit}")));
        let filters = self.filters.iter().flat_map(|(header, values)| values.iter().map(move |value| (header, value)));
        let filters = filters.map(|(header, value)| flag("where", format!("{header}={value}")));
        let directions = self.directions.iter().map(|(own, place)| flag("direction", format!("{own}={place}")));
        decided.chain(columns).chain(units).chain(filters).chain(directions).collect()
    }
}

impl ReadOptions {
    /// Applies a flag, or says what is wrong with its value.
    pub fn set(&mut self, ReadFlag { name, table, value }: &ReadFlag) -> Result<(), String> {
        match name.as_str() {
            "repair" => _ = self.repairs.insert(value.parse::<Repair>()?),
            "leave-out" => _ = self.left_out.insert(value.parse::<Day>()?),
            "hours" => {
                let (period, span) = pair(value)?;
                self.hours.insert(period.parse::<Period>()?.clock(), clock_span(span)?);
            }
            "peak-share" => {
                let share = value.trim().parse().ok().filter(|&share| share > 0.0 && share <= 1.0);
                let refusal = || format!("\"{value}\" is not a share above 0 and at most 1, such as 0.1");
                self.peak_share = Some(share.ok_or_else(refusal)?);
            }
            "gateways" => {
                let ids: Vec<&str> = value.split(',').map(str::trim).filter(|id| !id.is_empty()).collect();
                if ids.is_empty() {
                    return Err(format!("\"{value}\" is not a list of nodes, such as 250,251"));
                }
                self.gateways.extend(ids.into_iter().map(str::to_owned));
            }
            "road-type" => {
                let (road_type, values) = pair(value)?;
                self.road_types.insert(road_type.trim().to_lowercase(), values.parse()?);
            }
            "class" => {
                let (name, pce) = pair(value)?;
                let refusal = || format!("\"{value}\" is not a class with its car equivalents, such as truck=2.5");
                let [pce] = numbers(pce).filter(|&[pce]| pce > 0.0 && !name.trim().is_empty()).ok_or_else(refusal)?;
                self.classes.insert(name.trim().to_owned(), pce);
            }
            "smallest-road" => self.smallest_road = Some(value.parse()?),
            "crop" => {
                let sides = numbers(value).filter(|[west, south, east, north]| west < east && south < north);
                let refusal =
                    || format!("\"{value}\" is not a box as west,south,east,north, such as 0.08,52.17,0.18,52.24");
                let [west, south, east, north] = sides.ok_or_else(refusal)?;
                self.crop = Some([[west, south], [east, north]]);
            }
            "junction" => {
                let (kind, values) = pair(value)?;
                self.junctions.insert(kind.parse()?, values.parse()?);
            }
            "counter" => {
                let (id, choice) = pair(value)?;
                self.counters.insert(id.trim().to_owned(), CounterChoice::parse(choice.trim())?);
            }
            "shift-counters" => {
                let refusal = || format!("\"{value}\" is not metres east and north, such as -110,50");
                self.counter_shift = Some(numbers(value).ok_or_else(refusal)?);
            }
            _ => self.tables.entry(table.clone()).or_default().set(name, value)?,
        }
        Ok(())
    }

    /// The flags that give these options.
    pub fn flags(&self) -> Vec<ReadFlag> {
        let flag = |name, value: String| ReadFlag::new(name, "", value);
        let mut flags: Vec<ReadFlag> = self.tables.iter().flat_map(|(table, choices)| choices.flags(table)).collect();
        flags.extend(self.repairs.iter().map(|repair| flag("repair", repair.to_string())));
        flags.extend(self.peak_share.map(|share| flag("peak-share", share.to_string())));
        let gateways = Vec::from_iter(self.gateways.iter().cloned()).join(",");
        flags.extend((!gateways.is_empty()).then(|| flag("gateways", gateways)));
        flags.extend(self.road_types.iter().map(|(name, values)| flag("road-type", format!("{name}={values}"))));
        flags.extend(self.classes.iter().map(|(name, pce)| flag("class", format!("{name}={pce}"))));
        flags.extend(self.smallest_road.map(|rank| flag("smallest-road", rank.to_string())));
        flags.extend(self.crop.map(|[[w, s], [e, n]]| flag("crop", format!("{w},{s},{e},{n}"))));
        flags.extend(self.junctions.iter().map(|(kind, values)| flag("junction", format!("{kind}={values}"))));
        flags.extend(self.counter_shift.map(|[east, north]| flag("shift-counters", format!("{east},{north}"))));
        flags.extend(self.counters.iter().map(|(id, choice)| flag("counter", format!("{id}={}", choice.text()))));
        flags.extend(self.hours.iter().map(|(period, span)| {
            flag("hours", format!("{period}={}-{}", clock_time(span.start), clock_time(span.end)))
        }));
        flags.extend(self.left_out.iter().map(|day| flag("leave-out", day.to_string())));
        flags
    }

    /// Takes back one of [`ReadOptions::flags`].
    pub fn unset(&mut self, flag: &ReadFlag) {
        let kept = self.flags();
        *self = Self { observations_optional: self.observations_optional, ..Self::default() };
        kept.iter().filter(|own| *own != flag).for_each(|own| _ = self.set(own));
    }
}
