//! A plausible demand from land use alone: the doubly constrained gravity model (Wilson, 1967).
//!
//! The trips from i to j are aᵢ bⱼ exp(-β tᵢⱼ), where t is the time at free flow. The factors a and b are
//! found by scaling rows and columns in turn (Furness's method) until each place sends and receives its own
//! number of trips. β is found by bisection, so that the mean trip has the length that is known or assumed.

use super::{
    PRIORS,
    pairs::all_pairs,
    trip_lengths::{PairDistances, TripMeasure, TripTarget, through_pairs, weighted_mean, without_through},
};
use crate::model::{Demand, Error, LandUse, Network, NodeId, OdFlow, Period, ZoneActivity, ZoneSize};

/// β times the undeterred mean time lies within this range. Below zero, long trips are preferred.
const DETERRENCES: [f64; 2] = [-3.0, 60.0];

/// A gravity model with more pairs than this is thinned to this many. Routes grow with the width of a network, so beyond
/// 14,400 nodes fewer of them fit into memory.
pub fn most_gravity_pairs(network: &Network) -> usize {
    (12e6 / (network.nodes.len() as f64).sqrt()).min(1e5) as usize
}

/// What is known of the trips before any count is seen.
#[derive(Clone, Copy, Debug)]
pub struct TripKnowledge<'a> {
    /// Zones, gateways and commuting flows, any of which may be missing.
    pub land_use: &'a LandUse,
    /// The period that the counts are of, if they are of one.
    pub period: Option<Period>,
    /// The mean trip, if the user gave it.
    pub mean_trip: Option<TripTarget>,
}

/// A demand whose shape is plausible and whose level is not yet fitted, and the mean trip that it was made for.
pub fn gravity_shape(network: &Network, known: &TripKnowledge) -> Result<(Demand, TripTarget), Error> {
    gravity_in_pairs(network, known, most_gravity_pairs(network))
}

/// A gravity model and its mean trip, thinned to about the `most` pairs.
pub fn gravity_in_pairs(network: &Network, known: &TripKnowledge, most: usize) -> Result<(Demand, TripTarget), Error> {
    let [productions, attractions] = trip_ends(network, known);
    let all = all_pairs(network)?;
    let has_trips = |pair: &&OdFlow| productions[pair.origin] > 0.0 && attractions[pair.destination] > 0.0;
    let pairs = Demand::new(all.pairs().iter().filter(has_trips).copied());
    let distances = PairDistances::of(network, &pairs);
    let mut is_gateway = vec![false; network.nodes.len()];
    known.land_use.gateways.iter().for_each(|&node| is_gateway[node] = true);
    let deterring_time = |(pair, time): (&OdFlow, &f64)| {
        if is_gateway[pair.origin] || is_gateway[pair.destination] { PRIORS.gateway_deterrence * time } else { *time }
    };
    let deterring: Vec<f64> = pairs.pairs().iter().zip(&distances.times).map(deterring_time).collect();
    let (commuting, is_through) = (commuting_trips(&pairs, known), through_pairs(&pairs, &known.land_use.gateways));
    // A pair's kind is 0 within the area, and otherwise tells its gateway and whether its trips enter or leave there.
    let kind = |pair: &OdFlow| match [pair.origin, pair.destination].map(|end| is_gateway[end]) {
        [false, false] => 0,
        [true, false] => 2 + 2 * pair.origin.index(),
        [false, true] => 3 + 2 * pair.destination.index(),
        [true, true] => 1,
    };
    let kinds: Vec<usize> = pairs.pairs().iter().map(kind).collect();
    let volumes_at = |beta: f64, commuting: Option<&[f64]>| {
        crate::progress::advance(0.2);
        let seed = |(time, &is_through): (&f64, &bool)| {
            libm::exp((-beta * time).clamp(-30.0, 30.0)) * if is_through { PRIORS.through_preference } else { 1.0 }
        };
        let seed = deterring.iter().zip(&is_through).map(seed).collect();
        let mut volumes = balanced(pairs.pairs(), seed, &productions, &attractions);
        commuting.inspect(|commuting| blend(&mut volumes, commuting, &kinds));
        volumes
    };

    // Choose the mean trip. An assumed one is that of the gravity model alone, which commuting may then change.
    let undeterred = weighted_mean(&distances.times, &volumes_at(0.0, None)).max(f64::MIN_POSITIVE);
    let assumed =
        TripTarget { measure: TripMeasure::Time, mean: assumed_mean_time(network, undeterred), supplied: false };
    let target = known.mean_trip.unwrap_or(assumed);
    let measured = distances.by(target.measure);
    let held_mean = |volumes: &[f64]| weighted_mean(measured, &without_through(volumes, &is_through));
    let calibrated_with = commuting.as_deref().filter(|_| target.supplied);

    // The mean falls as β grows, so bisection finds it.
    let [mut low, mut high] = DETERRENCES.map(|deterrence| deterrence / undeterred);
    for _ in 0..14 {
        let middle = (low + high) / 2.0;
        let volumes = volumes_at(middle, calibrated_with);
        if (if target.supplied { held_mean(&volumes) } else { weighted_mean(measured, &volumes) }) > target.mean {
            low = middle
        } else {
            high = middle
        }
    }
    let volumes = thinned(pairs.pairs(), volumes_at((low + high) / 2.0, commuting.as_deref()), most);
    let mean = if target.supplied { target.mean } else { held_mean(&volumes) };
    Ok((pairs.with_volumes(volumes).without_zeros(), TripTarget { mean, ..target }))
}

/// Leaves about `most` of the `volumes` above zero, without favouring any kind of pair. Each place keeps the trips that
/// start there, and those that end there.
///
/// Large volumes stay. The others are added up in turn, and each time that their sum passes a threshold, the pair that it
/// has come to gets that many trips.
fn thinned(pairs: &[OdFlow], mut volumes: Vec<f64>, most: usize) -> Vec<f64> {
    if volumes.len() <= most {
        return volumes;
    }
    // The threshold is the mean of the volumes below it, over the places that are left for them.
    let mut threshold = f64::INFINITY;
    for _ in 0..20 {
        let large = volumes.iter().filter(|&&volume| volume >= threshold).count();
        threshold = volumes.iter().filter(|&&volume| volume < threshold).sum::<f64>()
            / most.saturating_sub(large).max(1) as f64;
    }
    // Note the trips that start and end at each place, and its largest pair of each kind.
    let places = pairs.iter().map(|pair| 1 + pair.origin.max(pair.destination).index()).max().unwrap_or(0);
    let (mut sums, mut largest) = ([(); 2].map(|()| vec![0.0; places]), [(); 2].map(|()| vec![(0.0, 0); places]));
    for (at, (pair, &volume)) in pairs.iter().zip(&volumes).enumerate() {
        for (side, end) in [pair.origin, pair.destination].into_iter().enumerate() {
            sums[side][end] += volume;
            largest[side][end] = if volume > largest[side][end].0 { (volume, at) } else { largest[side][end] };
        }
    }
    let mut carried = threshold / 2.0;
    for volume in volumes.iter_mut().filter(|volume| **volume < threshold) {
        carried += *volume;
        *volume = if carried >= threshold { threshold } else { 0.0 };
        carried -= *volume;
    }
    // A small place may have lost all of its pairs.
    largest.iter().flatten().for_each(|&(volume, at)| volumes[at] = volumes[at].max(volume));
    balanced(pairs, volumes, &sums[0], &sums[1])
}

/// The mean trip time that is assumed, from the mean time that trips would have if time deterred nobody.
fn assumed_mean_time(network: &Network, undeterred: f64) -> f64 {
    let Some(unit) = network.time_unit else { return PRIORS.unknown_size_share * undeterred };
    1.0 / libm::hypot(1.0 / (PRIORS.small_network_share * undeterred), 60.0 * unit.hours() / PRIORS.usual_minutes)
}

/// The share of the trips between home and work that start at home.
fn outbound_share(period: Option<Period>) -> f64 {
    match period {
        Some(Period::Am | Period::AmBusiest) => PRIORS.tidal_share,
        Some(Period::Pm | Period::PmBusiest) => 1.0 - PRIORS.tidal_share,
        _ => 0.5,
    }
}

/// Gives a share of the `volumes` the pattern of the `commuting` trips. Each of the `kinds` of pair keeps its sum,
/// because a census may cover the inner zones, or one gateway's hinterland, and not the rest.
fn blend(volumes: &mut [f64], commuting: &[f64], kinds: &[usize]) {
    let [all, commuted] = [&*volumes, commuting].map(|trips| {
        let mut sums = vec![0.0; kinds.iter().max().map_or(0, |last| last + 1)];
        kinds.iter().zip(trips).for_each(|(&kind, trips)| sums[kind] += trips);
        sums
    });
    for ((volume, trips), &kind) in volumes.iter_mut().zip(commuting).zip(kinds).filter(|own| commuted[*own.1] > 0.0) {
        *volume += PRIORS.commuting_share * (all[kind] * trips / commuted[kind] - *volume);
    }
}

/// Each pair's commuting trips, to work and back, if there are any.
fn commuting_trips(pairs: &Demand, known: &TripKnowledge) -> Option<Vec<f64>> {
    let (flows, outbound) = (known.land_use.commuting.as_ref()?, outbound_share(known.period));
    let trips = |pair: &OdFlow| {
        outbound * flows.volume(pair.origin, pair.destination)
            + (1.0 - outbound) * flows.volume(pair.destination, pair.origin)
    };
    Some(pairs.pairs().iter().map(trips).collect())
}

/// The trips that start at each node, and those that end there.
fn trip_ends(network: &Network, known: &TripKnowledge) -> [Vec<f64>; 2] {
    let LandUse { zones, outer_zones, gateways, .. } = known.land_use;
    let mut ends = [(); 2].map(|()| vec![0.0; network.nodes.len()]);
    add_zones(&mut ends, zones, known.period);
    let gateway_trips: Vec<f64> =
        gateways.iter().map(|&node| PRIORS.gateway_load * gateway_capacity(network, node)).collect();
    if zones.is_empty() {
        // A junction is as large as its roads. A centroid's connectors say nothing of its size, so all are alike.
        let mut sizes = vec![0.0; network.nodes.len()];
        if network.is_all_roads() {
            network
                .links
                .iter()
                .for_each(|link| [link.from, link.to].iter().for_each(|&node| sizes[node] += link.capacity));
        } else {
            network.trip_ends().into_iter().for_each(|node| sizes[node] = 1.0);
        }
        gateways.iter().for_each(|&node| sizes[node] = 0.0);
        let (total, outside) = (sizes.iter().sum::<f64>(), gateway_trips.iter().sum::<f64>());
        if total > 0.0 && outside > 0.0 {
            sizes.iter_mut().for_each(|size| *size *= PRIORS.inside_per_gateway_trip * outside / total);
        }
        ends = [sizes.clone(), sizes];
    }
    for (&node, trips) in gateways.iter().zip(gateway_trips) {
        ends.iter_mut().filter(|ends| ends[node] == 0.0).for_each(|ends| ends[node] = trips);
    }
    add_zones(&mut ends, outer_zones, known.period);
    ends
}

/// Adds the trips that start in `zones`, and those that end there, to the `ends` of their nodes.
fn add_zones(ends: &mut [Vec<f64>; 2], zones: &[ZoneActivity], period: Option<Period>) {
    let outbound = outbound_share(period);
    for zone in zones {
        let own = match zone.size {
            ZoneSize::TripEnds { productions, attractions } => [productions, attractions],
            ZoneSize::Residents { population, jobs } => {
                // Without jobs, people work where people live.
                let homes = PRIORS.trips_per_person * population;
                let work = jobs.map_or(homes, |jobs| PRIORS.trips_per_job * jobs);
                [outbound, 1.0 - outbound]
                    .map(|share| 2.0 * PRIORS.hourly_share * (share * homes + (1.0 - share) * work))
            }
        };
        for (ends, own) in ends.iter_mut().zip(own) {
            zone.nodes.iter().for_each(|&node| ends[node] += own / zone.nodes.len() as f64);
        }
    }
}

/// The capacity of the largest road at a gateway, or else at the far ends of its connectors.
fn gateway_capacity(network: &Network, gateway: NodeId) -> f64 {
    let touching = |nodes: Vec<NodeId>| {
        network
            .link_ids()
            .filter(move |&id| nodes.contains(&network.links[id].from) || nodes.contains(&network.links[id].to))
    };
    let largest = |nodes: Vec<NodeId>| {
        touching(nodes).filter(|&id| network.is_road(id)).map(|id| network.links[id].capacity).reduce(f64::max)
    };
    let beyond = || touching(vec![gateway]).flat_map(|id| [network.links[id].from, network.links[id].to]).collect();
    // A gateway with no road near it is taken for one lane of a main road.
    largest(vec![gateway]).or_else(|| largest(beyond())).unwrap_or(1000.0)
}

/// Furness's method: scales `volumes` until their sums by origin and by destination are in proportion to the
/// trip ends. Some pairs may be missing, so the two may not both be met, and the productions have the last word.
fn balanced(pairs: &[OdFlow], mut volumes: Vec<f64>, productions: &[f64], attractions: &[f64]) -> Vec<f64> {
    const ROUNDS: usize = 12;
    type End = fn(&OdFlow) -> NodeId;
    let sides: [(&[f64], End); 2] = [(attractions, |pair| pair.destination), (productions, |pair| pair.origin)];
    for (wanted, end) in sides.into_iter().cycle().take(2 * ROUNDS) {
        let mut sums = vec![0.0; wanted.len()];
        pairs.iter().zip(&volumes).for_each(|(pair, volume)| sums[end(pair)] += volume);
        let factors: Vec<f64> =
            wanted.iter().zip(sums).map(|(wanted, sum)| if sum > 0.0 { wanted / sum } else { 0.0 }).collect();
        pairs.iter().zip(&mut volumes).for_each(|(pair, volume)| *volume *= factors[end(pair)]);
    }
    volumes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn thinning_keeps_the_trips_of_each_place_and_of_every_length() {
        let size = |place: usize| if place % 10 == 3 { 0.01 } else { 1.0 + (place % 4) as f64 };
        let ends = (0..100).flat_map(|from| (0..100).map(move |to| (from, to)));
        let pair = |(from, to): (usize, usize)| {
            OdFlow::new(from, to, size(from) * size(to) * libm::exp(from.abs_diff(to) as f64 / -15.0))
        };
        let pairs: Vec<OdFlow> = ends.map(pair).collect();
        let thinned = thinned(&pairs, pairs.iter().map(|pair| pair.volume).collect(), 2000);
        assert!((2000..2200).contains(&thinned.iter().filter(|&&volume| volume > 0.0).count()));
        let kept = |is_meant: &dyn Fn(&OdFlow) -> bool| {
            let meant = || pairs.iter().zip(&thinned).filter(|(pair, _)| is_meant(pair));
            meant().map(|(_, volume)| volume).sum::<f64>() / meant().map(|(pair, _)| pair.volume).sum::<f64>()
        };
        for place in NodeId::all(100) {
            let shares = [kept(&|pair| pair.origin == place), kept(&|pair| pair.destination == place)];
            assert!(shares.iter().all(|share| (share - 1.0).abs() < 0.01), "{shares:?}");
        }
        assert!((kept(&|pair| pair.origin.index().abs_diff(pair.destination.index()) > 30) - 1.0).abs() < 0.05);
    }
}
