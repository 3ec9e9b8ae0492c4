//! How the price of anarchy depends on the two things that counts cannot show: trip length and the peak's share.

use super::{JointProblem, TripEstimate, fit::Fit, gauss_newton::StoppingRule};
use crate::{assign::RoughAnarchy, estimate::TripDistribution, parallel};

/// The multiples of the mean trip, and of the peak share, that are tried.
const TRIP_FACTORS: [f64; 3] = [0.7, 1.0, 1.4];
const PEAK_FACTORS: [f64; 3] = [0.8, 1.0, 1.2];

/// Describes the fitted trips, and solves again under other assumptions. `poa` is the fit's own price of anarchy.
pub(super) fn examine(joint: &JointProblem, fit: &Fit, poa: Option<f64>) -> TripEstimate {
    let Fit { prior, iterate: fitted, .. } = fit;
    let volumes = fitted.assignment.demand().volumes();
    let by_mean_trip = joint.mean_trip.map_or(Vec::new(), |_| {
        // Longer trips must be fewer to match the same counts, so each mean needs a fit of its own.
        parallel::map(&TRIP_FACTORS, |&factor| {
            let reached = |volumes: &[f64]| fit.mean_trip.as_ref().map_or(0.0, |held| held.of(volumes));
            if factor == 1.0 {
                return (reached(&volumes), poa);
            }
            let mut other = fit.clone();
            other.minimise_for(&fit.targets().with_mean_trip_times(factor), StoppingRule::NEARBY);
            let (costs, routes) = (other.iterate.costs(prior), other.iterate.assignment);
            (reached(&routes.demand().volumes()), RoughAnarchy::new(routes).converged(&costs))
        })
    });
    let by_peak_share = joint.peak_share.filter(|_| joint.times.is_empty()).map_or(Vec::new(), |share| {
        // Measured times would hold the delay where it is, whatever the share.
        // Another share scales every count alike, and so the demand too.
        parallel::map(&PEAK_FACTORS, |&factor| {
            if factor == 1.0 {
                return (share, poa);
            }
            let mut routes = fitted.assignment.clone();
            routes.scale_traffic(factor);
            (factor * share, RoughAnarchy::new(routes).converged(&fitted.costs(prior)))
        })
    });
    let solved =
        |points: Vec<(f64, Option<f64>)>| points.into_iter().filter_map(|(at, poa)| Some((at, poa?))).collect();
    TripEstimate {
        target: joint.mean_trip,
        distribution: TripDistribution::of(joint.network, &prior.distances.times, &volumes, &prior.demand.volumes()),
        poa_by_mean_trip: solved(by_mean_trip),
        poa_by_peak_share: solved(by_peak_share),
    }
}
