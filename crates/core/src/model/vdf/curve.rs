//! The congestion curve f: travel time as a multiple of free-flow time, against load.

use super::spec::Bpr;
use crate::model::{Error, Note};
use serde::{Deserialize, Serialize};

/// Loads up to this are searched when a user's curve is checked.
const CHECKED_LOAD: f64 = 20.0;
const CHECK_STEP: f64 = 0.002;
/// A curve that falls by more than this share is refused. A smaller dip can be left by a fit, and gets a warning.
const LARGEST_DIP: f64 = 0.1;

/// A polynomial f(z) in the load z = flow / capacity.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CongestionCurve {
    /// The coefficients, constant term first.
    pub coefficients: Vec<f64>,
    /// The largest load at which the polynomial is trusted. Beyond it, f continues as a rising parabola.
    pub max_load: Option<f64>,
    /// The types of road that have a polynomial of their own, each with its coefficients.
    pub road_types: Vec<(String, Vec<f64>)>,
}

impl CongestionCurve {
    /// The polynomial itself, at every load.
    pub fn polynomial(coefficients: Vec<f64>) -> Self {
        Self::up_to(coefficients, None)
    }

    /// The polynomial up to `max_load`, if there is one.
    pub fn up_to(coefficients: Vec<f64>, max_load: Option<f64>) -> Self {
        Self { coefficients, max_load, road_types: Vec::new() }
    }

    /// Each type of road that has a curve of its own, with that curve.
    pub fn by_road_type(&self) -> impl Iterator<Item = (&str, Self)> {
        self.road_types.iter().map(|(name, own)| (&name[..], Self::up_to(own.clone(), self.max_load)))
    }

    /// The standard curve of the Bureau of Public Roads, 1 + 0.15 z⁴.
    pub fn bpr() -> Self {
        Self::polynomial(vec![1.0, 0.0, 0.0, 0.0, Bpr::STANDARD.b])
    }

    /// The same function as `bpr`, if its power is a whole number from 1 to 32.
    pub fn of_bpr(Bpr { b, power }: Bpr) -> Option<Self> {
        (power.fract() == 0.0 && (1.0..=32.0).contains(&power)).then(|| {
            let mut coefficients = vec![0.0; power as usize + 1];
            (coefficients[0], coefficients[power as usize]) = (1.0, b);
            Self::polynomial(coefficients)
        })
    }

    /// f(z), on a road whose type has no curve of its own.
    pub fn value(&self, load: f64) -> f64 {
        match self.continuation() {
            Some((start, tail)) if load > start => horner(&tail, load - start),
            _ => horner(&self.coefficients, load),
        }
    }

    /// Returns the load where the polynomial ends, and the coefficients of the parabola that continues it. The
    /// parabola's variable is the load beyond that point.
    ///
    /// The parabola has the polynomial's value there, and its slope unless that is negative. It bends upwards at
    /// least as much as f(0) + a z² through the same point would, so that both f and the marginal cost rise.
    pub(crate) fn continuation(&self) -> Option<(f64, [f64; 3])> {
        let start = self.max_load.filter(|&load| load > 0.0)?;
        let [value, slope, curvature] = self.derivatives(start);
        let rise = (value - horner(&self.coefficients, 0.0)).max(0.0);
        Some((start, [value, slope.max(0.0), (curvature / 2.0).max(rise / (start * start))]))
    }

    /// The polynomial's value and its first two derivatives.
    fn derivatives(&self, load: f64) -> [f64; 3] {
        let step = |[f, df, ddf]: [f64; 3], c: &f64| [f * load + c, df * load + f, ddf * load + 2.0 * df];
        self.coefficients.iter().rev().fold([0.0; 3], step)
    }

    /// Checks a user's curve. Returns it with a warning for anything that was changed or is doubtful, or else says
    /// why it cannot be used.
    pub fn checked(mut self) -> Result<(Self, Vec<Note>), Error> {
        let refuse = |cause: String| {
            Err(Error::invalid_input(
                cause,
                "Give the coefficients of a rising curve, constant term first, such as 1,0,0,0,0.15",
            ))
        };
        if self.coefficients.iter().any(|c| !c.is_finite()) || horner(&self.coefficients, 0.0) <= 0.0 {
            return refuse("The congestion curve must have finite coefficients and start above zero".into());
        }
        let loads = || (1..).map(|step| f64::from(step) * CHECK_STEP).take_while(|&z| z <= CHECKED_LOAD);
        let mut notes = Vec::new();
        for (name, own) in Vec::from_iter(self.by_road_type().map(|(name, own)| (name.to_owned(), own))) {
            let (own, warnings) =
                own.checked().map_err(|error| Error { cause: format!("{name}: {}", error.cause), ..error })?;
            // The curves share their largest load, so one that is cut off cuts off all.
            self.max_load = self.max_load.into_iter().chain(own.max_load).reduce(f64::min);
            notes.extend(warnings);
        }
        // A polynomial that turns down is cut off at the last load where it and its marginal cost both rise.
        let falls_in_the_end = self.coefficients.iter().rfind(|&&c| c != 0.0).is_some_and(|&c| c < 0.0);
        if falls_in_the_end && self.max_load.is_none() {
            let rising = |&z: &f64| {
                let [_, slope, curvature] = self.derivatives(z);
                slope >= 0.0 && 2.0 * slope + z * curvature >= 0.0
            };
            let Some(last) = loads().filter(rising).last() else {
                return refuse("The congestion curve falls as the load grows".into());
            };
            self.max_load = Some(last);
            notes.push(Note::warning(format!(
                "The given curve turns down at high loads. Past a load of {last:.2} it is continued as a rising parabola."
            )));
        }
        // Find the deepest dip below an earlier value.
        let (mut highest, mut dip, mut dip_load) = (self.value(0.0), 0.0, 0.0);
        for load in loads() {
            let value = self.value(load);
            highest = highest.max(value);
            if 1.0 - value / highest > dip {
                (dip, dip_load) = (1.0 - value / highest, load);
            }
        }
        if dip > LARGEST_DIP {
            return refuse(format!("The congestion curve falls by {:.0} % up to a load of {dip_load:.2}", 100.0 * dip));
        }
        if dip > 1e-12 {
            notes.push(Note::warning(format!(
                "The given curve dips by {:.3} % near a load of {dip_load:.2}. It is used as it is; \
                 where a curve falls, the equilibrium need not be unique.",
                100.0 * dip
            )));
        }
        Ok((self, notes))
    }
}

fn horner(coefficients: &[f64], x: f64) -> f64 {
    coefficients.iter().rev().fold(0.0, |sum, c| sum * x + c)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn continues_with_the_same_value_and_slope() {
        let curve = CongestionCurve { max_load: Some(1.0), ..CongestionCurve::bpr() };
        // 1.15 + 0.6 u + 0.9 u² is BPR's Taylor parabola at z = 1.
        assert!((curve.value(3.0) - (1.15 + 0.6 * 2.0 + 0.9 * 4.0)).abs() < 1e-12);
        assert!((curve.value(0.5) - (1.0 + 0.15 / 16.0)).abs() < 1e-15);
    }

    #[test]
    fn a_curve_that_turns_down_is_cut_off_and_reported() {
        // The marginal cost 1 + 3z² - 0.4z³ peaks at z = 5.
        let (curve, notes) = CongestionCurve::polynomial(vec![1.0, 0.0, 1.0, -0.1]).checked().unwrap();
        assert!((curve.max_load.unwrap() - 5.0).abs() < 0.01);
        assert!(curve.value(30.0) > curve.value(20.0));
        assert_eq!(notes.len(), 1);
    }

    #[test]
    fn a_small_dip_is_a_warning_and_a_fall_is_an_error() {
        let (_, notes) = CongestionCurve::polynomial(vec![1.0, -0.003, 0.05]).checked().unwrap();
        assert!(notes[0].text.contains("dips"));
        for bad in [vec![1.0, -1.0], vec![1.0, -2.0, 1.0], vec![0.0, 1.0], vec![1.0, f64::NAN], vec![]] {
            assert!(CongestionCurve::polynomial(bad).checked().is_err());
        }
        assert!(CongestionCurve::bpr().checked().unwrap().1.is_empty());
    }
}
