//! Reads the rows of one table of trips.

mod by_class;

use super::routable::{self, StatedTrips};
use super::{ScopedTrips, StatedRows};
use crate::{lookup::Lookup, plausibility, rates, zone_ids::ZoneIds};
use rustc_hash::{FxHashMap, FxHashSet};
use wardrop_core::model::{Demand, DemandScope, DemandTable, Error, Network, NodeId, OdFlow, Period, Zone, counted};
use wardrop_read::{
    BadRow, Found, Notes, Repeats, Sheet, Tally,
    records::{Measured, RowTime, TripRow, each_trip},
};
use wardrop_stored::{
    Column, DemandEnds, Kind, Repair, Role, Severity, limits,
    words::{key, rounded, without_folders},
};
use wardrop_town::ZoneTie;

/// The state of reading one table.
struct TripReader<'a> {
    sheet: &'a Sheet<'a>,
    network: &'a Network,
    lookup: &'a Lookup,
    ends: DemandEnds,
    zones: ZoneIds<'a, usize>,
    factor: f64,
    scopes: ScopedTrips,
    /// The names that the table has for classes, by number, each with its first row.
    classes: Vec<(String, u64)>,
    seen: Seen,
    /// Whether every id so far is also that of a zone.
    could_be_zones: bool,
    /// Whether gateways stand in for zones beyond the network, whose trips then add up.
    has_outer: bool,
}

/// What the rows of one table add up to, and what is wrong with them.
#[derive(Default)]
struct Seen {
    pairs: u64,
    /// Whether some rows are of parts of zones, such as a census's blocks. Their trips add up.
    has_parts: bool,
    /// The sum of all rows, and of those that start and end in one place.
    sum: f64,
    within: f64,
    unknown: Tally,
    /// For each class, its part of the trips within one place, and of those with an unknown end.
    unplaced: FxHashMap<usize, [f64; 2]>,
    bad: Tally,
    blank: Tally,
    /// The rows that name no period, month or day in a table that has a column for it.
    unscoped: Tally,
}

/// `outer` has the ids of further zones, each with the position of the network's zone that stands in for it.
pub(crate) fn read_sheet(
    sheet: &Sheet,
    ends: DemandEnds,
    outer: &[(String, usize)],
    network: &Network,
    lookup: &Lookup,
) -> Found<Vec<DemandTable>> {
    Found::by(|notes| {
        let own = network.zones.iter().enumerate().map(|(index, zone)| (&*zone.id, index));
        let zones = ZoneIds::new(own.chain(outer.iter().map(|(id, zone)| (&**id, *zone))));
        let factor = sheet.unit(Column::Demand).map_or(1.0, |unit| rates::factor(unit, lookup, sheet.options));
        let could_be_zones = ends == DemandEnds::Nodes && sheet.choices.demand_ends.is_none();
        let (scopes, classes, seen) = (ScopedTrips::new(), Vec::new(), Seen::default());
        let mut reader = TripReader {
            sheet,
            network,
            lookup,
            ends,
            zones,
            factor,
            scopes,
            classes,
            seen,
            could_be_zones,
            has_outer: !outer.is_empty(),
        };
        notes.take(each_trip(sheet, |trips| reader.add(trips)))?;
        let is_by_class = sheet.role() == Role::Demand && !network.classes.is_empty();
        let class_of = if is_by_class { reader.match_classes(notes)? } else { Vec::new() };
        if !is_by_class {
            reader.add_up_classes(notes);
        }
        let class_of = |number: u32| class_of.get(number as usize).copied().flatten();
        reader.report(notes);
        rates::report_peak_share(sheet, Column::Demand, sheet.unit(Column::Demand), lookup, notes);
        reader.settle_repeats(notes)?;
        reader.check_scopes(notes);
        let mut scopes = reader.scopes;
        if ends == DemandEnds::Zones {
            spread(&mut scopes, network).map_err(|error| error.in_file(&sheet.name))?;
        }
        if !lookup.is_incomplete {
            let rows = scopes.values_mut().flatten();
            let stated = rows.map(|(trips, (row, number))| StatedTrips {
                trips,
                row: u64::from(*row),
                class: class_of(*number),
            });
            routable::settle(sheet, stated.collect(), network, notes);
            scopes.values_mut().for_each(|rows| rows.retain(|(trips, _)| trips.volume > 0.0));
        }
        if !sheet.has(Column::Period) {
            notes.taken(sheet).period = sheet.choices.period;
        }
        notes.illustrate(
            sheet,
            scopes.iter().find_map(|(scope, rows)| {
                let (trips, (row, _)) = rows.first()?;
                let (from, to) = (&network.nodes[trips.origin].id, &network.nodes[trips.destination].id);
                let place = if *row > 0 { format!("Row {row}") } else { "The table".into() };
                Some(format!(
                    "{place} gives {} trips from node {from} to node {to}, for {scope}",
                    rounded(trips.volume)
                ))
            }),
        );
        let table = |(scope, rows): (DemandScope, StatedRows)| {
            let of_class = |class: Option<usize>| {
                Demand::new(rows.iter().filter(|(_, (_, own))| class_of(*own) == class).map(|(trips, _)| *trips))
            };
            let demand = match rows.iter().any(|(_, (_, number))| class_of(*number).is_some()) {
                true => Demand::of_classes(&(0..network.classes.len()).map(Some).map(of_class).collect::<Vec<_>>()),
                false => of_class(None),
            };
            DemandTable { file: without_folders(&sheet.name), scope, demand }
        };
        let tables: Vec<DemandTable> = scopes.into_iter().map(table).collect();
        let loaded = tables.first().filter(|_| sheet.role() == Role::Demand);
        loaded.inspect(|table| plausibility::check_loads(sheet, &table.demand, network, notes));
        notes.summarize(
            sheet,
            match &tables[..] {
                [only] => format!(
                    "{} trips between {} of nodes",
                    rounded(only.demand.total()),
                    counted(only.demand.pairs().len(), "pair")
                ),
                [first, .., last] => format!("{} matrices, from {} to {}", tables.len(), first.scope, last.scope),
                [] => String::new(),
            },
        );
        Ok(tables)
    })
}

impl TripReader<'_> {
    /// The position of a zone or of a node, whichever the trips run between.
    fn find(&mut self, id: &str) -> Option<usize> {
        if self.ends == DemandEnds::Zones {
            let (&zone, is_part) = self.zones.find(id)?;
            let stands_in =
                |own: &Zone| own.id != id && own.nodes.iter().all(|&node| !self.network.nodes[node].through);
            self.seen.has_parts |= is_part || (self.has_outer && stands_in(&self.network.zones[zone]));
            Some(zone)
        } else {
            self.lookup.node(id).map(NodeId::index)
        }
    }

    fn scope(
        &self,
        &TripRow { row, time: RowTime { moment, mut period }, month, .. }: &TripRow,
    ) -> Result<DemandScope, BadRow> {
        if let Some((start, length)) = moment.second.zip(moment.length).filter(|_| period.is_none()) {
            let overlaps = |&period: &Period| {
                let span = self.sheet.options.minutes_of(period);
                start < 60 * span.end && 60 * span.start < start + length
            };
            let outside = || row.not(Column::Period, "within the hours of a period", "Change the hours of the periods");
            period = Some(Period::ALL.into_iter().find(overlaps).ok_or_else(outside)?);
        }
        Ok(DemandScope { day: moment.day, month, period })
    }

    fn add(&mut self, record: TripRow) -> Result<(), BadRow> {
        let (sheet, scope) = (self.sheet, self.scope(&record)?);
        let TripRow { row, ends: ids, class: name, trips, .. } = record;
        if (sheet.has(Column::Period) && scope.period.is_none()) || (sheet.has(Column::Month) && scope.month.is_none())
        {
            self.seen.unscoped.add_row(row.number, String::new);
        }
        let volume = match trips {
            Measured::Value(volume) => volume,
            Measured::Blank => {
                (sheet.across() != Some(Column::Destination)).then(|| self.seen.blank.add_row(row.number, String::new));
                0.0
            }
            Measured::Marked | Measured::Bad => {
                self.seen.bad.add_row(row.number, || format!("\"{}\"", row.raw(Column::Demand)));
                0.0
            }
        };
        // The name is usually empty, and `==` on empty strings is slow on some processors.
        let class = self.classes.iter().position(|(own, _)| own.bytes().eq(name.bytes())).unwrap_or(self.classes.len());
        if class == self.classes.len() {
            limits::COLUMNS.check(class as u64)?;
            self.classes.push((name.to_owned(), row.number));
        }
        self.seen.sum += volume;
        self.could_be_zones = self.could_be_zones && ids.iter().all(|id| self.zones.get(id).is_some());
        let found = ids.map(|id| self.find(id));
        let rows = self.scopes.entry(scope).or_default();
        match found {
            _ if volume == 0.0 => {}
            [Some(origin), Some(destination)] if origin == destination => {
                self.seen.within += volume;
                self.seen.unplaced.entry(class).or_default()[0] += volume;
            }
            [Some(origin), Some(destination)] => {
                self.seen.pairs += 1;
                limits::PAIRS.check(self.seen.pairs)?;
                rows.push((OdFlow::new(origin, destination, volume * self.factor), (row.number as u32, class as u32)));
            }
            [origin, _] => {
                let add = if sheet.across() == Some(Column::Class) { Tally::add_row } else { Tally::add };
                add(&mut self.seen.unknown, row.number, || ids[usize::from(origin.is_some())].to_owned()).volume +=
                    volume;
                self.seen.unplaced.entry(class).or_default()[1] += volume;
            }
        }
        Ok(())
    }

    fn report(&self, notes: &mut Notes) {
        let Self { sheet, seen: Seen { unknown, bad, blank, sum, .. }, network, .. } = self;
        let what = if self.ends == DemandEnds::Zones { "zone" } else { "node" };
        let as_zones = || sheet.offer("The origins and destinations are zones", "demand-between", DemandEnds::Zones);
        let (trips, rows) = (rounded(unknown.volume), unknown.counted("row"));
        let cause =
            format!("The network has no {what} {unknown}, so {trips} trips in {rows} have nowhere to start or end");
        let mut ties = self.lookup.zone_ties.iter().flat_map(|ties| ties.of_zones.values());
        let remedy = match ties.any(|tie| matches!(tie, ZoneTie::Outside(_))) {
            true => "Some zones lie away from the roads that are used: add their roads, or else correct the ids",
            false => "Correct the ids, or check whether they are nodes or zones",
        };
        let finding = sheet.error(Kind::Unknown, cause, remedy);
        notes.add_about(
            unknown,
            finding.repaired_by(&[Repair::SkipUnknown]).with_offers(self.could_be_zones.then(as_zones)),
        );
        let names_nodes = key(&sheet.header_of(Column::Origin)).contains("node");
        let is_off_centroid = |(trips, _): &(OdFlow, _)| {
            [trips.origin, trips.destination].iter().any(|&end| !network.nodes[end].centroid)
        };
        if self.could_be_zones
            && unknown.count == 0
            && !names_nodes
            && network.nodes.iter().any(|node| node.centroid)
            && self.scopes.values().flatten().any(is_off_centroid)
        {
            let cause = "The origins and destinations are the ids of zones, and also of nodes that are not centroids";
            let as_nodes = sheet.offer("The origins and destinations are nodes", "demand-between", DemandEnds::Nodes);
            notes.add(sheet.error(Kind::Ambiguous, cause, "Say which they are").with_offers([as_zones(), as_nodes]));
        }
        let cause = format!("The demand is negative or not a number in {}: {bad}", bad.counted("row"));
        notes.add_about(
            bad,
            sheet.error(Kind::BadValue, cause, "Correct the values").repaired_by(&[Repair::SkipBadValues]),
        );
        let cause = format!("The demand is blank in {}, and taken as 0", blank.counted("row"));
        notes.add_about(blank, sheet.warning(Kind::Missing, cause, ""));
        if *sum == 0.0 && bad.count == 0 {
            notes.add(sheet.warning(Kind::Implausible, "It has no trips at all", "Check which column holds them"));
        }
        if self.seen.within > 0.0 {
            let cause = format!("{} trips stay within one {what} and load no link", rounded(self.seen.within));
            notes.add(sheet.info(Kind::LeftOut, cause));
        }
        let stated = sheet.tag("TOTAL OD FLOW").and_then(|total| total.parse::<f64>().ok());
        if let Some(stated) = stated.filter(|stated| (stated - sum).abs() > 1e-3 * sum + 0.5) {
            let cause =
                format!("The metadata state {stated} trips, but the rows, which are used, have {}", rounded(*sum));
            notes.add(sheet.warning(Kind::Implausible, cause, "Check that the file is whole"));
        }
    }

    /// Sorts each table, and deals with the pairs that it lists twice.
    fn settle_repeats(&mut self, notes: &mut Notes) -> Result<(), Error> {
        let Self { sheet, network, ends, .. } = *self;
        let name =
            |end: NodeId| if ends == DemandEnds::Zones { &network.zones[end].id } else { &network.nodes[end].id };
        let repairs = [Repair::AddUp, Repair::KeepFirst];
        let (add_up, mut repeated) =
            (self.seen.has_parts || sheet.options.accepted(&repairs) == Some(Repair::AddUp), Tally::default());
        for rows in self.scopes.values_mut() {
            rows.sort_by_key(|(trips, (_, class))| (trips.ends(), *class));
            rows.dedup_by(|(later, (row, class)), (kept, (_, kept_class))| {
                let is_same = (kept.ends(), *kept_class) == (later.ends(), *class);
                if is_same {
                    repeated.add(u64::from(*row), || format!("{} → {}", name(later.origin), name(later.destination)));
                    kept.volume += if add_up { later.volume } else { 0.0 };
                }
                is_same
            });
        }
        if repeated.count > 0 && !self.seen.has_parts {
            let differences = Repeats::new(sheet, Column::is_key).differences(sheet)?;
            let cause = format!("The pair {repeated} is listed more than once");
            notes.add_about(&repeated, differences.error(sheet, &cause, "List each pair once").repaired_by(&repairs));
        }
        Ok(())
    }

    /// Asks about rows with a blank period or month, unless they are a matrix of their own for all other times.
    fn check_scopes(&self, notes: &mut Notes) {
        let sheet = self.sheet;
        let is_blank = |scope: &DemandScope| {
            (sheet.has(Column::Period) && scope.period.is_none()) || (sheet.has(Column::Month) && scope.month.is_none())
        };
        let pairs = |blank: bool| {
            let tables = self.scopes.iter().filter(move |(scope, _)| is_blank(scope) == blank);
            tables.flat_map(|(_, rows)| rows).map(|(trips, _)| trips.ends())
        };
        if self.seen.unscoped.count == 0 || pairs(false).next().is_none() {
            return;
        }
        let blank: FxHashSet<(NodeId, NodeId)> = pairs(true).collect();
        let severity = if pairs(false).all(|pair| blank.contains(&pair)) { Severity::Warning } else { Severity::Error };
        let header = sheet.header_of(if sheet.has(Column::Period) { Column::Period } else { Column::Month });
        let cause = format!(
            "There is no value under \"{header}\" in {}, so they are not part of the other rows' matrices",
            self.seen.unscoped.counted("row")
        );
        let repairs = if self.sheet.options.accepts(Repair::FillDown) { &[][..] } else { &[Repair::FillDown] };
        notes.add_about(
            &self.seen.unscoped,
            sheet.finding(Kind::Missing, severity, cause, "Fill it in").repaired_by(repairs),
        );
    }
}

/// Spreads the trips of each pair of zones evenly over their pairs of nodes.
fn spread(scopes: &mut ScopedTrips, network: &Network) -> Result<(), Error> {
    let ends: Vec<Vec<NodeId>> = network.zones.iter().map(|zone| network.zone_trip_ends(zone)).collect();
    let pairs = |trips: &OdFlow| ends[trips.origin].len() as u64 * ends[trips.destination].len() as u64;
    limits::PAIRS.check(scopes.values().flatten().map(|(trips, _)| pairs(trips)).sum())?;
    for rows in scopes.values_mut() {
        for (trips, row) in std::mem::take(rows) {
            let (share, (from, to)) = (trips.volume / pairs(&trips) as f64, trips.ends());
            rows.extend(
                ends[from]
                    .iter()
                    .flat_map(|&origin| ends[to].iter().map(move |&end| (OdFlow::new(origin, end, share), row))),
            );
        }
        rows.sort_by_key(|(trips, _)| trips.ends());
    }
    Ok(())
}
