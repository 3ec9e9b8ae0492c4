//! Origin-destination demand, and the days that a table of it applies to.

use super::{Day, Month, NodeId, Period};
use serde::{Deserialize, Serialize};
use std::fmt;

/// The demand of one pair of nodes.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct OdFlow {
    /// The node where the trips start.
    pub origin: NodeId,
    /// The node where they end.
    pub destination: NodeId,
    /// The number of trips, in the unit of the flows. It is finite and not negative.
    pub volume: f64,
}

impl OdFlow {
    /// Trips between two nodes.
    pub fn new(origin: impl Into<NodeId>, destination: impl Into<NodeId>, volume: f64) -> Self {
        Self { origin: origin.into(), destination: destination.into(), volume }
    }

    /// The origin and the destination.
    pub fn ends(&self) -> (NodeId, NodeId) {
        (self.origin, self.destination)
    }
}

/// An origin-destination matrix: the trips between pairs of distinct nodes, sorted by origin and destination. A
/// listed pair may have zero trips.
///
/// Trips are vehicles of all classes together. A pair may also say how its trips are shared among the classes. One
/// that does not takes [`Network::class_shares`](super::Network::class_shares).
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Demand {
    pairs: Vec<OdFlow>,
    /// A row for each pair, with the share of each class, or with zeros if the pair does not say. It is empty if no
    /// pair says.
    class_shares: Vec<f64>,
}

impl Demand {
    /// Sorts the pairs, adds up repeated ones and leaves out trips within a node, which load nothing.
    pub fn new(pairs: impl IntoIterator<Item = OdFlow>) -> Self {
        let mut pairs: Vec<OdFlow> = pairs.into_iter().filter(|pair| pair.origin != pair.destination).collect();
        pairs.sort_by_key(OdFlow::ends);
        pairs.dedup_by(|later, kept| {
            let repeated = later.ends() == kept.ends();
            if repeated {
                kept.volume += later.volume;
            }
            repeated
        });
        Self { pairs, class_shares: Vec::new() }
    }

    /// Joins one demand for each class.
    pub fn of_classes(classes: &[Self]) -> Self {
        let all = Self::new(classes.iter().flat_map(Self::pairs).copied());
        let mut shares = vec![0.0; classes.len() * all.pairs.len()];
        for (class, own) in classes.iter().enumerate() {
            for (pair, row) in own.pairs.iter().zip(all.positions_of(own)).filter(|(pair, _)| pair.volume > 0.0) {
                shares[classes.len() * row + class] = pair.volume / all.pairs[row].volume;
            }
        }
        all.with_class_shares(shares)
    }

    /// Adds up `parts`. A pair's shares are the mean of those that the parts state for it.
    pub fn sum(parts: &[Self]) -> Self {
        let all = Self::new(parts.iter().flat_map(Self::pairs).copied());
        let classes = parts.iter().map(Self::class_count).max().unwrap_or(0);
        let mut shares = vec![0.0; classes * all.pairs.len()];
        for part in parts.iter().filter(|part| part.class_count() > 0) {
            for (index, (pair, row)) in part.pairs.iter().zip(all.positions_of(part)).enumerate() {
                let own = part.shares_of(index).unwrap_or_default();
                shares[classes * row..].iter_mut().zip(own).for_each(|(sum, share)| *sum += share * pair.volume);
            }
        }
        for row in shares.chunks_mut(classes.max(1)) {
            let total = row.iter().sum::<f64>().max(f64::MIN_POSITIVE);
            row.iter_mut().for_each(|share| *share /= total);
        }
        all.with_class_shares(shares)
    }

    /// The position of each pair of `part`, all of which this matrix must list.
    fn positions_of(&self, part: &Self) -> impl Iterator<Item = usize> {
        let mut own = self.pairs.iter().enumerate();
        part.pairs.iter().filter_map(move |pair| Some(own.find(|(_, own)| own.ends() == pair.ends())?.0))
    }

    /// The same trips with other shares: a row for each pair, which adds up to 1 or has only zeros.
    #[must_use]
    pub fn with_class_shares(self, class_shares: Vec<f64>) -> Self {
        Self { class_shares, ..self }
    }

    /// The rows of shares, one after another. There are none if no pair states any.
    pub fn class_shares(&self) -> &[f64] {
        &self.class_shares
    }

    /// The number of classes that it states shares for.
    pub fn class_count(&self) -> usize {
        self.class_shares.len() / self.pairs.len().max(1)
    }

    /// The shares of the pair at `index`, if it states them.
    pub fn shares_of(&self, index: usize) -> Option<&[f64]> {
        let count = self.class_count();
        Some(&self.class_shares[count * index..count * (index + 1)]).filter(|row| row.iter().any(|&share| share > 0.0))
    }

    /// The trips that are stated to be of one class, for the same pairs.
    #[must_use]
    pub fn of_class(&self, class: usize) -> Self {
        let share = |index: usize| self.shares_of(index).and_then(|row| row.get(class)).copied().unwrap_or(0.0);
        let own = |(index, pair): (usize, &OdFlow)| OdFlow { volume: pair.volume * share(index), ..*pair };
        Self { pairs: self.pairs.iter().enumerate().map(own).collect(), class_shares: Vec::new() }
    }

    /// The pairs that `change` keeps, as it changes them, each with its shares.
    #[must_use]
    pub fn filter_map(&self, change: impl Fn(&OdFlow) -> Option<OdFlow>) -> Self {
        let changed = Self::new(self.pairs.iter().filter_map(&change));
        let count = self.class_count();
        let mut shares = vec![0.0; count * changed.pairs.len()];
        for (pair, row) in self.pairs.iter().zip(self.class_shares.chunks(count.max(1))) {
            if let Some(index) = change(pair).and_then(|new| changed.position(new.origin, new.destination)) {
                shares[count * index..][..count].copy_from_slice(row);
            }
        }
        changed.with_class_shares(shares)
    }

    /// The pairs, in order.
    pub fn pairs(&self) -> &[OdFlow] {
        &self.pairs
    }

    /// Each pair's volume, in order.
    pub fn volumes(&self) -> Vec<f64> {
        self.pairs.iter().map(|pair| pair.volume).collect()
    }

    /// The same pairs with other volumes.
    #[must_use]
    pub fn with_volumes(&self, volumes: impl IntoIterator<Item = f64>) -> Self {
        let pairs = self.pairs.iter().zip(volumes).map(|(pair, volume)| OdFlow { volume, ..*pair }).collect();
        Self { pairs, class_shares: self.class_shares.clone() }
    }

    /// Every volume multiplied by `factor`.
    #[must_use]
    pub fn scaled(&self, factor: f64) -> Self {
        self.with_volumes(self.pairs.iter().map(|pair| pair.volume * factor))
    }

    /// Only the pairs that have trips.
    #[must_use]
    pub fn without_zeros(&self) -> Self {
        let rows = self.class_shares.chunks(self.class_count().max(1)).zip(&self.pairs);
        Self {
            pairs: self.pairs.iter().filter(|pair| pair.volume > 0.0).copied().collect(),
            class_shares: rows.filter(|(_, pair)| pair.volume > 0.0).flat_map(|(row, _)| row).copied().collect(),
        }
    }

    /// Whether it lists the same pairs as `other`.
    pub fn has_pairs_of(&self, other: &Self) -> bool {
        self.pairs.iter().map(OdFlow::ends).eq(other.pairs.iter().map(OdFlow::ends))
    }

    /// The position of a pair in [`Demand::pairs`].
    pub fn position(&self, origin: impl Into<NodeId>, destination: impl Into<NodeId>) -> Option<usize> {
        self.pairs.binary_search_by_key(&(origin.into(), destination.into()), OdFlow::ends).ok()
    }

    /// The trips of one pair; 0 if it is not listed.
    pub fn volume(&self, origin: impl Into<NodeId>, destination: impl Into<NodeId>) -> f64 {
        self.position(origin, destination).map_or(0.0, |index| self.pairs[index].volume)
    }

    /// The sum of all trips.
    pub fn total(&self) -> f64 {
        self.pairs.iter().fold(0.0, |sum, pair| sum + pair.volume)
    }
}

/// The days and the period that a supplied matrix applies to. A field that is `None` restricts nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct DemandScope {
    /// One day.
    pub day: Option<Day>,
    /// One month.
    pub month: Option<Month>,
    /// One period; `Wd` stands for weekend days at any hour.
    pub period: Option<Period>,
}

impl fmt::Display for DemandScope {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts =
            [self.day.map(|d| d.to_string()), self.month.map(|m| m.to_string()), self.period.map(|p| p.to_string())];
        let parts: Vec<String> = parts.into_iter().flatten().collect();
        f.write_str(&if parts.is_empty() { "every day".to_owned() } else { parts.join(" ") })
    }
}

/// A supplied demand matrix.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct DemandTable {
    /// The file that it came from, for messages.
    pub file: String,
    /// The days that it applies to.
    pub scope: DemandScope,
    /// The trips.
    pub demand: Demand,
}
