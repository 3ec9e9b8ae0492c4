//! Decides which classes of a demand table count, and which of the network's classes they are.

use super::TripReader;
use crate::classes;
use wardrop_core::model::Error;
use wardrop_read::{Notes, Tally, cells::TrafficKind};
use wardrop_stored::{Column, Kind, Role, Severity, words::shortened};

impl TripReader<'_> {
    /// Keeps the trips of the classes that `counts`.
    fn keep_classes(&mut self, counts: impl Fn(usize) -> bool) {
        self.scopes.values_mut().for_each(|rows| rows.retain(|(_, (_, class))| counts(*class as usize)));
        let kept =
            (0..self.classes.len()).filter(|&class| counts(class)).filter_map(|class| self.seen.unplaced.get(&class));
        [self.seen.within, self.seen.unknown.volume] =
            kept.fold([0.0; 2], |sum, own| [sum[0] + own[0], sum[1] + own[1]]);
    }

    /// Returns the network's class for each of the table's names, and drops the trips of the names that have none. A
    /// table that names no class is of the one in its file's name, if there is one.
    pub(super) fn match_classes(&mut self, notes: &mut Notes) -> Result<Vec<Option<usize>>, Error> {
        let (sheet, table) = (self.sheet, &self.lookup.classes);
        let is_part =
            |name: &str| name.is_empty() || (sheet.across() == Some(Column::Class) && name.starts_with("part "));
        if self.classes.iter().all(|(name, _)| is_part(name)) {
            let chosen = sheet
                .choices
                .class
                .as_ref()
                .map(|name| self.network.class_named(name).map_err(|error| error.in_file(&sheet.name)));
            let class = chosen.transpose()?.or_else(|| table.in_file_name(&sheet.name));
            notes.taken(sheet).class = class.map(|class| table.name(class).to_owned());
            return Ok(vec![class; self.classes.len()]);
        }
        let found: Vec<Option<usize>> = self.classes.iter().map(|(name, _)| table.named(name)).collect();
        let (mut unknown, mut left_out) = (Tally::default(), Tally::default());
        for ((name, row), _) in self.classes.iter().zip(&found).filter(|(_, class)| class.is_none()) {
            let is_aside = matches!(TrafficKind::of(name), Some(TrafficKind::All | TrafficKind::OffRoad))
                && found.iter().any(Option::is_some);
            let row =
                if sheet.across() == Some(Column::Class) && sheet.header_row > 0 { sheet.header_row } else { *row };
            if is_aside { &mut left_out } else { &mut unknown }.add(row, || format!("\"{}\"", shortened(name)));
        }
        notes.add_about(&unknown, classes::unknown(sheet, &unknown, table));
        let cause = format!("The trips of {left_out} are left out, since they are a total or are not on the road");
        notes.add_about(&left_out, sheet.info(Kind::LeftOut, cause));
        self.keep_classes(|number| found[number].is_some());
        Ok(found)
    }

    /// Keeps the classes that add up to the motor traffic, and says which they are.
    pub(super) fn add_up_classes(&mut self, notes: &mut Notes) {
        if self.classes.len() < 2 {
            return;
        }
        let kinds: Vec<Option<TrafficKind>> = self.classes.iter().map(|(name, _)| TrafficKind::of(name)).collect();
        // A total of all modes is no total of the vehicles.
        let by_total = kinds.contains(&Some(TrafficKind::All)) && !kinds.contains(&Some(TrafficKind::OffRoad));
        let counts = |class: usize| {
            (kinds[class] == Some(TrafficKind::All)) == by_total && kinds[class] != Some(TrafficKind::OffRoad)
        };
        self.keep_classes(counts);
        let (mut added, mut left_out) = (Tally::default(), Tally::default());
        for (class, (name, _)) in self.classes.iter().enumerate() {
            if counts(class) { &mut added } else { &mut left_out }.add(0, || name.clone());
        }
        let others = if left_out.count > 0 { format!(", and not {left_out}") } else { String::new() };
        let cause = format!("The demand is the sum of the classes {added}{others}, and each trip counts as one car");
        let (severity, remedy) = match added.count {
            2.. if self.sheet.role() == Role::Demand => {
                (Severity::Warning, "To tell them apart, add a table with the columns class and pce")
            }
            2.. => (Severity::Warning, ""),
            _ => (Severity::Info, ""),
        };
        notes.add(self.sheet.finding(Kind::Assumed, severity, cause, remedy));
        if kinds.contains(&Some(TrafficKind::OffRoad)) && self.sheet.role() == Role::Demand {
            let cause = format!(
                "It has a column for each mode of travel, as a census has, but its trips are taken for vehicles {}",
                self.network.flow_span.per()
            );
            let finding = self.sheet.warning(Kind::Ambiguous, cause, "Say so if they are people's journeys to work");
            notes.add(finding.with_offers([self.sheet.offer("They are journeys to work", "role", Role::Commuting)]));
        }
    }
}
