//! Vehicle classes, such as cars and trucks, which share the roads.
//!
//! A link's flow is counted in *car equivalents*: each vehicle counts as its class's `pce`. That flow sets the link's
//! travel time, and a class's own time is its `time_factor` times that. A network with no classes has one kind of
//! vehicle, for which both numbers are 1.

use super::Error;
use serde::{Deserialize, Serialize};

/// The largest number of classes.
pub const MAX_CLASSES: usize = 16;

/// A kind of vehicle.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct VehicleClass {
    /// What the user's files call it.
    pub name: String,
    /// The number of cars that take as much of a road's capacity as one such vehicle. It is positive.
    pub pce: f64,
    /// Its travel time as a multiple of the link's. It is positive.
    pub time_factor: f64,
    /// The time that one unit of toll is worth to its drivers, or `None` for the network's own weight.
    pub toll_factor: Option<f64>,
    /// The time that one unit of length is worth to its drivers, or `None` for the network's own weight.
    pub distance_factor: Option<f64>,
    /// Its share of the trips of a demand that is not given by class.
    pub share: Option<f64>,
}

impl VehicleClass {
    /// A class that differs from a car only in the room that it takes.
    pub fn new(name: impl Into<String>, pce: f64) -> Self {
        Self { name: name.into(), pce, time_factor: 1.0, toll_factor: None, distance_factor: None, share: None }
    }

    /// Its time for each car equivalent. The system optimum is convex only if all classes have the same.
    pub fn time_per_pce(&self) -> f64 {
        self.time_factor / self.pce
    }

    /// Fails if one of its numbers is out of range.
    pub fn check(&self) -> Result<(), Error> {
        let values = [
            ("car equivalent (pce)", Some(self.pce), 0.01, 100.0),
            ("time factor", Some(self.time_factor), 0.01, 100.0),
            ("toll factor", self.toll_factor, 0.0, 1e9),
            ("distance factor", self.distance_factor, 0.0, 1e9),
            ("share", self.share, 0.0, 1.0),
        ];
        for (noun, value, least, most) in values {
            if let Some(value) = value.filter(|value| !(least..=most).contains(value)) {
                let cause = format!("The {noun} of the class \"{}\" cannot be {value}", self.name);
                return Err(Error::invalid_input(cause, format!("Give a number from {least} to {most}")));
            }
        }
        Ok(())
    }
}

/// Some of a network's classes, by their positions in [`Network::classes`](super::Network::classes).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct ClassSet(u16);

impl ClassSet {
    /// Whether the class at this position is in the set.
    pub fn contains(self, class: usize) -> bool {
        class < MAX_CLASSES && self.0 >> class & 1 == 1
    }

    /// Whether no class is.
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    /// The positions, in order.
    pub fn iter(self) -> impl Iterator<Item = usize> {
        (0..MAX_CLASSES).filter(move |&class| self.contains(class))
    }
}

impl FromIterator<usize> for ClassSet {
    fn from_iter<I: IntoIterator<Item = usize>>(classes: I) -> Self {
        Self(classes.into_iter().filter(|&class| class < MAX_CLASSES).fold(0, |bits, class| bits | 1 << class))
    }
}
