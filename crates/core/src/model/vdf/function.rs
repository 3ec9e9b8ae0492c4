//! The volume-delay function that is in force on one link.

use super::{
    curve::CongestionCurve,
    hyperbola::Hyperbola,
    piecewise::PiecewisePolynomial,
    spec::{Bpr, VdfSpec, conical_beta},
};
use crate::math;
use std::sync::Arc;

/// A power below 1 has an infinite slope at zero flow, so loads are kept above this.
const SMALLEST_LOAD: f64 = 1e-30;

/// The part of a [`Vdf`] that depends on the load z. The two commonest powers have quicker forms.
#[derive(Clone, Debug)]
enum Form {
    Constant,
    Linear,
    Quartic,
    Power(f64),
    Polynomial(Arc<PiecewisePolynomial>),
    Hyperbola(Arc<Hyperbola>),
    /// The hyperbola's marginal cost, h + z h'.
    MarginalHyperbola(Arc<Hyperbola>),
}

/// A link's cost as a function of its flow x: `base + scale * form(x * load_per_flow)`.
#[derive(Clone, Debug)]
pub struct Vdf {
    base: f64,
    scale: f64,
    load_per_flow: f64,
    form: Form,
}

impl Vdf {
    /// The function that `spec` gives a link. `shared` replaces every spec that varies with the load.
    pub(in crate::model) fn new(
        spec: &VdfSpec,
        [free_flow_time, capacity, length]: [f64; 3],
        shared: Option<&Arc<PiecewisePolynomial>>,
    ) -> Self {
        let congestible = free_flow_time > 0.0 && spec.varies_with_load();
        let load_per_flow = 1.0 / capacity;
        if let Some(shared) = shared.filter(|_| congestible) {
            return Self { base: 0.0, scale: free_flow_time, load_per_flow, form: Form::Polynomial(shared.clone()) };
        }
        let bpr = |Bpr { b, power }| {
            let form = match power {
                _ if !congestible => return Self::constant(free_flow_time * (1.0 + b)),
                1.0 => Form::Linear,
                4.0 => Form::Quartic,
                _ => Form::Power(power),
            };
            Self { base: free_flow_time, scale: free_flow_time * b, load_per_flow, form }
        };
        let hyperbola = |base, scale, k, m| Self {
            base,
            scale,
            load_per_flow,
            form: Form::Hyperbola(Arc::new(Hyperbola { k, m })),
        };
        match *spec {
            VdfSpec::Conical { .. } | VdfSpec::Akcelik { .. } if !congestible => Self::constant(free_flow_time),
            VdfSpec::Conical { alpha } => {
                let beta = conical_beta(alpha);
                hyperbola(free_flow_time * (2.0 - beta), free_flow_time * alpha, 0.0, (beta / alpha) * (beta / alpha))
            }
            VdfSpec::Akcelik { alpha, tau } => hyperbola(free_flow_time, length * alpha, tau / capacity, 0.0),
            VdfSpec::Shared => bpr(Bpr::STANDARD),
            VdfSpec::Bpr { b, power } => bpr(Bpr { b, power }),
            VdfSpec::Polynomial(ref coefficients) => {
                let polynomial = PiecewisePolynomial::new(&CongestionCurve::polynomial(coefficients.clone()));
                Self { base: 0.0, scale: 1.0, load_per_flow: 1.0, form: Form::Polynomial(polynomial) }
            }
        }
    }

    /// The derivative of the function that [`Vdf::new`] gives with respect to the free-flow time, as a function of
    /// the flow.
    pub(in crate::model) fn per_free_flow_time(
        spec: &VdfSpec,
        capacity: f64,
        shared: Option<&Arc<PiecewisePolynomial>>,
    ) -> Self {
        // The free-flow time multiplies a function of the load. It only adds to a polynomial in the flow, and to a
        // delay that goes by the length, which a length of 0 leaves out.
        let multiplies = spec.kind().has_capacity && (capacity > 0.0 || !spec.varies_with_load());
        if multiplies { Self::new(spec, [1.0, capacity, 0.0], shared) } else { Self::constant(1.0) }
    }

    /// A cost that does not depend on the flow.
    pub(crate) fn constant(cost: f64) -> Self {
        Self { base: cost, scale: 0.0, load_per_flow: 0.0, form: Form::Constant }
    }

    /// Adds a charge that does not depend on the flow, such as a toll, in units of time.
    pub(crate) fn add_charge(&mut self, charge: f64) {
        self.base += charge;
    }

    /// The marginal cost t + x t', which counts the delay that one more vehicle causes to all others.
    #[must_use]
    pub fn marginal(&self) -> Self {
        let scaled = |factor: f64| Self { scale: self.scale * factor, ..self.clone() };
        match &self.form {
            Form::Constant => self.clone(),
            Form::Linear => scaled(2.0),
            Form::Quartic => scaled(5.0),
            Form::Power(power) => scaled(power + 1.0),
            Form::Polynomial(polynomial) => Self { form: Form::Polynomial(polynomial.marginal()), ..*self },
            Form::Hyperbola(own) => Self { form: Form::MarginalHyperbola(own.clone()), ..*self },
            Form::MarginalHyperbola(_) => unreachable!("nothing needs the marginal cost of a marginal cost"),
        }
    }

    /// Whether the cost never falls as the flow grows.
    pub(crate) fn is_monotone(&self) -> bool {
        if let Form::Polynomial(polynomial) = &self.form { polynomial.monotone } else { true }
    }

    /// Returns the load at `flow`. Rounding leaves some flows just below zero, and those count as zero because a
    /// fractional power of them would be NaN.
    #[inline]
    fn load(&self, flow: f64) -> f64 {
        if flow > 0.0 { flow * self.load_per_flow } else { 0.0 }
    }

    /// The cost at `flow`, and its first derivative.
    #[inline]
    pub fn evaluate(&self, flow: f64) -> (f64, f64) {
        let z = self.load(flow);
        let (value, slope) = match self.form {
            Form::Constant => return (self.base, 0.0),
            Form::Linear => (z, 1.0),
            Form::Quartic => ((z * z) * (z * z), 4.0 * z * (z * z)),
            Form::Power(power) if z == 0.0 && power > 1.0 => return (self.base, 0.0),
            Form::Power(power) => {
                let lower = math::power(z.max(SMALLEST_LOAD), power - 1.0);
                (lower * z, power * lower)
            }
            Form::Polynomial(ref polynomial) => {
                let (value, slope) = polynomial.evaluate(z);
                // The marginal cost of a curve that dips can be negative, which a shortest-path search cannot handle.
                if value < 0.0 { (0.0, 0.0) } else { (value, slope) }
            }
            Form::Hyperbola(ref own) => {
                let [value, first, ..] = own.derivatives(z);
                (value, first)
            }
            Form::MarginalHyperbola(ref own) => {
                let [value, first, second, _] = own.derivatives(z);
                (value + z * first, 2.0 * first + z * second)
            }
        };
        (self.base + self.scale * value, self.scale * self.load_per_flow * slope)
    }

    /// The second derivative of the cost at `flow`.
    pub fn second_derivative(&self, flow: f64) -> f64 {
        let z = self.load(flow);
        let in_load = match self.form {
            Form::Constant | Form::Linear => 0.0,
            Form::Quartic => 12.0 * z * z,
            Form::Power(power) => power * (power - 1.0) * math::power(z.max(SMALLEST_LOAD), power - 2.0),
            Form::Polynomial(ref polynomial) => polynomial.second_derivative(z),
            Form::Hyperbola(ref own) => own.derivatives(z)[2],
            Form::MarginalHyperbola(ref own) => {
                let [.., second, third] = own.derivatives(z);
                3.0 * second + z * third
            }
        };
        self.scale * self.load_per_flow * self.load_per_flow * in_load
    }

    /// The integral of the cost from zero to `flow`.
    pub fn integral(&self, flow: f64) -> f64 {
        let Self { base, scale, load_per_flow, .. } = *self;
        let flow = flow.max(0.0);
        let power = match self.form {
            Form::Constant => return base * flow,
            Form::Polynomial(ref polynomial) => {
                return base * flow + scale * polynomial.integral(flow * load_per_flow) / load_per_flow;
            }
            Form::Hyperbola(ref own) => return base * flow + scale * own.integral(self.load(flow)) / load_per_flow,
            Form::MarginalHyperbola(ref own) => return flow * (base + scale * own.derivatives(self.load(flow))[0]),
            Form::Linear => 1.0,
            Form::Quartic => 4.0,
            Form::Power(power) => power,
        };
        flow * (base + (self.evaluate(flow).0 - base) / (power + 1.0))
    }

    /// The derivative of the time at `flow` with respect to the `capacity` that it was made with.
    pub(in crate::model) fn per_capacity(&self, flow: f64, capacity: f64) -> f64 {
        let through_load = -flow * self.evaluate(flow).1 / capacity;
        // Akçelik's k falls as the capacity grows.
        let Form::Hyperbola(own) = &self.form else { return through_load };
        through_load - self.scale * own.per_log_k(self.load(flow)) / capacity
    }

    /// The same for the integral of the time. For a function of the load alone, it is found by parts.
    pub(in crate::model) fn integral_per_capacity(&self, flow: f64, capacity: f64) -> f64 {
        let through_load = (self.integral(flow) - flow * self.evaluate(flow).0) / capacity;
        let Form::Hyperbola(own) = &self.form else { return through_load };
        through_load - self.scale * own.integral_per_log_k(self.load(flow))
    }
}
