//! The vehicle classes of a network together: their usual shares, their car equivalents and their costs.

use super::{ClassSet, Error, Link, Network, VehicleClass};
use std::borrow::Cow;

impl Network {
    /// The classes, or a nameless car if there are none.
    pub fn classes_or_car(&self) -> Cow<'_, [VehicleClass]> {
        if self.classes.is_empty() { vec![VehicleClass::new("", 1.0)].into() } else { self.classes[..].into() }
    }

    /// The position of the class with this name, in upper or lower case.
    pub fn class_named(&self, name: &str) -> Result<usize, Error> {
        let wanted = name.trim().to_lowercase();
        self.classes.iter().position(|class| class.name.to_lowercase() == wanted).ok_or_else(|| {
            let remedy = match super::listed(self.classes.iter().map(|class| &class.name)) {
                names if names.is_empty() => "Add a table of classes".to_owned(),
                names => format!("Use one of {names}, or add it to the table of classes"),
            };
            Error::invalid_request(format!("There is no vehicle class \"{name}\""), remedy)
        })
    }

    /// The position of the class that is most like a car.
    pub fn car_class(&self) -> usize {
        let unlike = |&class: &usize| (self.classes[class].pce - 1.0).abs();
        (0..self.classes.len()).min_by(|a, b| unlike(a).total_cmp(&unlike(b))).unwrap_or(0)
    }

    /// Each class's share of the trips that are not given by class. The class that is most like a car, among those
    /// that state no share, takes whatever the stated shares leave.
    pub fn class_shares(&self) -> Vec<f64> {
        let classes = self.classes_or_car();
        let mut shares: Vec<f64> = classes.iter().map(|class| class.share.unwrap_or(0.0)).collect();
        let stated: f64 = shares.iter().sum();
        let unlike = |&class: &usize| (classes[class].pce - 1.0).abs();
        let unstated = (0..classes.len()).filter(|&class| classes[class].share.is_none());
        match unstated.min_by(|a, b| unlike(a).total_cmp(&unlike(b))) {
            Some(rest) if stated < 1.0 => shares[rest] = 1.0 - stated,
            _ if stated > 0.0 => shares.iter_mut().for_each(|share| *share /= stated),
            _ => shares[self.car_class()] = 1.0,
        }
        shares
    }

    /// The classes' `shares` among those that are not `barred`. If none of those has a share, they get equal ones.
    pub fn shares_without(barred: ClassSet, shares: &[f64]) -> Vec<f64> {
        let is_open = |class: usize| !barred.contains(class) || barred.iter().count() >= shares.len();
        let open = || (0..shares.len()).filter(|&class| is_open(class));
        let total: f64 = open().map(|class| shares[class]).sum();
        let share = |class: usize| if total > 0.0 { shares[class] / total } else { 1.0 / open().count() as f64 };
        (0..shares.len()).map(|class| if is_open(class) { share(class) } else { 0.0 }).collect()
    }

    /// The car equivalents of these `vehicles`, of which there is a number for each class.
    pub fn car_equivalents(&self, vehicles: &[f64]) -> f64 {
        self.classes_or_car().iter().zip(vehicles).map(|(class, vehicles)| class.pce * vehicles).sum()
    }

    /// What a link's toll and length add to the cost of one vehicle of `class`, in units of time.
    pub(crate) fn class_fixed_cost(&self, class: &VehicleClass, link: &Link) -> f64 {
        class.toll_factor.unwrap_or(self.toll_factor) * link.toll
            + class.distance_factor.unwrap_or(self.distance_factor) * link.length
    }

    /// The links' `costs`, made infinite wherever the class at position `class` is barred.
    pub(crate) fn barring(&self, class: usize, mut costs: Vec<f64>) -> Vec<f64> {
        let barred = costs.iter_mut().zip(&self.links).filter(|(_, link)| link.barred.contains(class));
        barred.for_each(|(cost, _)| *cost = f64::INFINITY);
        costs
    }

    /// Whether the classes differ in their time for each car equivalent, so that the optimum may be only local.
    pub fn has_unlike_classes(&self) -> bool {
        self.classes.windows(2).any(|two| two[0].time_per_pce() != two[1].time_per_pce())
    }
}
