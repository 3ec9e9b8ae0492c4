//! Flows and counts on links.

use super::{
    lookup::{LinkFinder, Lookup},
    select::Group,
    series::{Series, Sorter, extent},
};
use crate::{
    formats::{Column, Role, Severity, log::Log},
    model::{Fault, Network, Observation, Observations},
};

pub(super) fn read<'a>(
    group: &Group<'a>,
    network: &Network,
    lookup: &Lookup,
    log: &'a Log<'a>,
) -> Result<Observations, Fault> {
    let mut series = Series::default();
    for sheet in group.all(Role::Flows) {
        let (mut finder, mut sorter) = (LinkFinder::new(sheet, lookup, log)?, Sorter::new(sheet, log)?);
        let factor = sheet.unit(Column::Flow).map_or(1.0, |unit| unit.size() / lookup.flow_unit());
        sheet.each(log, |record| {
            if let (Some(link), Some(when), Some(flow)) =
                (finder.one(record)?, sorter.when(record)?, sorter.value(record, Column::Flow))
            {
                sorter.add(&mut series, when, link, flow * factor, record.row, || {
                    format!("link {}", network.links[link].id)
                })?;
            }
            Ok(())
        })?;
        finder.finish(Severity::Fault, log);
        sorter.finish();
        sheet.summary.replace(extent(series.slots.keys()));
    }
    let records = series.slots.into_iter().map(|((day, period), means)| {
        let flows = (0..network.links.len()).map(|link| means.get(link)?.value()).collect();
        Observation { day, period, flows, times: Vec::new() }
    });
    Ok(Observations { records: records.collect(), ..Observations::default() })
}
