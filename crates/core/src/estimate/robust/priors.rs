//! Every number that the Robust recipe assumes. `docs/robust.md` says how they enter its objective.

/// Declares `Priors`, its one value and its table from one list.
macro_rules! priors {
    ($($(#[doc = $meaning:literal])+ $name:ident: $type:ty = $value:expr;)+) => {
        /// What is assumed before any count is seen. A *spread* is the standard deviation of a logarithm, so 0.1 is about 10 %.
        pub(crate) struct Priors {
            $($(#[doc = $meaning])+ pub $name: $type,)+
        }

        pub(crate) const PRIORS: Priors = Priors { $($name: $value),+ };

        /// The name, the value and the meaning of each prior.
        pub const PRIOR_TABLE: &[[&str; 3]] = &[$([stringify!($name), stringify!($value), concat!($($meaning),+)]),+];
    };
}

priors! {
    // The gravity model.
    /// The daily car trips that start, or end, at a zone for each resident.
    trips_per_person: f64 = 1.4;
    /// The same for each job.
    trips_per_job: f64 = 2.7;
    /// The share of a day's trips in the modelled hour. It only weighs zones against gateways: counts set the level.
    hourly_share: f64 = 0.09;
    /// The share of its road's capacity that a gateway sends, and receives.
    gateway_load: f64 = 0.35;
    /// Without land use, the places inside the network together send this many times the gateways' trips.
    inside_per_gateway_trip: f64 = 3.0;
    /// A trip through a gateway is long anyway, so its time within the network deters it only this much.
    gateway_deterrence: f64 = 0.25;
    /// Traffic that enters by a gateway is this many times as likely to leave by another as their sizes alone say.
    through_preference: f64 = 5.0;
    /// The share of the trips between home and work that start at home in the morning, and end there in the evening.
    tidal_share: f64 = 0.75;
    /// The share of all trips that commuting flows shape, where they are given.
    commuting_share: f64 = 0.5;
    /// The minutes that the mean trip approaches on a large network.
    usual_minutes: f64 = 22.0;
    /// On a small one it approaches this share of the mean that trips would have if time deterred nobody.
    small_network_share: f64 = 0.9;
    /// That share where the unit of time, and so the size of the network, is unknown.
    unknown_size_share: f64 = 0.7;

    // The demand.
    /// The spread of one pair's trips around a supplied matrix, before the counts refine it.
    supplied_spread: f64 = 0.3;
    /// The spread of one pair's trips around a gravity model.
    guessed_spread: f64 = 1.0;
    /// The spread of all trips from one origin, or to one destination, as a share of a pair's own.
    end_share: f64 = 0.5;
    /// The spread of the balance of long and short trips, as a share of a pair's own.
    length_share: f64 = 0.35;
    /// The spread of all trips together.
    level_spread: f64 = 0.4;
    /// The spread of a pair's trips on one day around its base, as a multiple of the scatter of the days' counts.
    daily_spread: f64 = 3.0;
    /// The spread of the fitted mean trip around the one that it is held to.
    mean_trip_tolerance: f64 = 0.007;

    // The roads.
    /// The spread of a road's free-flow time, when the roads are fully doubted. More than this lets the fit move whole
    /// streams of traffic between routes, which predicts no better and makes the answer unsteady.
    time_spread: f64 = 0.03;
    /// The spread of its capacity.
    capacity_spread: f64 = 0.15;
    /// The share of that spread that a map's motorway has, since its lanes say what it carries.
    motorway_doubt: f64 = 0.25;
    /// The roads are taken as exact up to this held-out error.
    doubt_from: f64 = 0.05;
    /// They are fully doubted from this held-out error on.
    full_doubt_at: f64 = 0.2;
    /// Beside a supplied matrix, both of those errors are this much higher. Such a matrix lets the counts show the
    /// curve, which doubt about the roads undoes.
    matrix_allowance: f64 = 0.1;
    /// Typical flows begin to count when the model's held-out error reaches this share of their own.
    typical_from: f64 = 0.5;
    /// That share on a network without road types. They then rest on capacity alone, and hide congestion.
    untyped_typical_from: f64 = 0.8;
    /// A typical flow's standard deviation as a share of its own error, where it predicts as well as the model does.
    typical_deviation: f64 = 0.3;

    // The curve.
    /// The delay at capacity of roads that have types or times, and no curve in their file.
    typical_level: f64 = 0.5;
    /// Their power on streets below 80 km/h, and on other roads.
    typical_powers: [f64; 2] = [2.5, 4.0];
    /// The spread of the curve's level, which is its delay at capacity.
    curve_level_spread: f64 = 0.7;
    /// The standard deviation of its leading power.
    curve_power_spread: f64 = 1.2;
    /// The spread of each power's share of the delay.
    curve_part_spread: f64 = 1.0;
    /// Above this held-out error the curve is not fitted, because it would only absorb what the model gets wrong.
    free_curve_up_to: f64 = 0.25;

    // The counts.
    /// The noise of the counts, as a share of the geometric mean of the fitted and the held-out error.
    noise_share: f64 = 0.6;
    /// Their noise where they are too few to hold any out.
    untested_noise: f64 = 0.03;
    /// The further noise of a count that its agency only estimated.
    estimated_noise: f64 = 0.1;
    /// The further noise of a count of one class, whose share of the traffic is only roughly known.
    class_noise: f64 = 0.15;
    /// A held-out miss is *gross* beyond this many of the misses' standard deviations.
    gross_deviations: f64 = 4.0;
    /// No miss is gross that is below this share of the count's size.
    least_gross_miss: f64 = 0.2;
    /// The loss of a count turns from a square into a logarithm at this share of a gross miss.
    tail_share: f64 = 0.5;

    // The measured times.
    /// The noise of a typical time, beside what the scatter between days leaves in it.
    time_noise: f64 = 0.05;
    /// The noise of the mean speed.
    mean_speed_noise: f64 = 0.03;
    /// The loss of a time turns from a square into a logarithm at this miss.
    time_tail: f64 = 0.3;
    /// No road's capacity moves by more than this factor, so a nearly empty road gets no steep curve.
    largest_capacity_factor: f64 = 4.0;
    /// Unless a measured time is quicker than the file's, no free-flow time falls by more than this share.
    unmeasured_quickening: f64 = 0.1;
    /// The further noise of a time at another level of traffic, as a share of its delay there.
    level_noise: f64 = 0.35;
    /// The spread of the free-flow times of all streets, of all motorways, and of each road type, where they are timed.
    common_time_spread: f64 = 0.15;
    /// The same for the capacities, where the curve is fixed and so cannot stand in for them.
    common_capacity_spread: f64 = 0.15;
    /// The spread of a segment's own free-flow time, and of those around it, if it was timed in the quiet hours.
    quiet_spreads: [f64; 2] = [0.2, 0.15];
    /// The same if it was not. Little of its slowness is then put down to its free-flow time.
    unquiet_spreads: [f64; 2] = [0.1, 0.03];
    /// The spread of a segment's own capacity, and of those around it.
    timed_capacity_spreads: [f64; 2] = [0.25, 0.12];
    /// The standard deviation of the power of a road's load that its capacity is multiplied by.
    load_spread: f64 = 0.3;
    /// The spread of the curve's level, and of each road type's around it.
    timed_level_spreads: [f64; 2] = [1.2, 0.7];
    /// The standard deviation of a road type's power around the common one.
    type_power_spread: f64 = 0.7;
    /// No power is known better than this share of it.
    least_power_error: f64 = 0.08;
    /// Without counts, the spread of a pair's trips on one day, and of all trips together.
    timed_day_spread: f64 = 0.15;

    // What only the draws vary.
    /// The spread of the mean trip where it is assumed.
    assumed_trip_spread: f64 = 0.25;
    /// Its spread where the user gave it.
    supplied_trip_spread: f64 = 0.1;
    /// The held-out error from which a draw fully doubts the roads. Below it, it doubts them in proportion.
    drawn_doubt_at: f64 = 0.1;
    /// The spread of all traffic together, as a share of the held-out error. It stands for what the model leaves out.
    model_error_share: f64 = 0.3;
    /// The spread of all capacities together, where the links have different curves.
    capacity_level_spread: f64 = 0.15;
    /// Where the links have curves that are typical of their roads, the spread of all their delays together, and the
    /// standard deviation of their powers.
    typical_curve_spreads: [f64; 2] = [0.5, 0.7];
    /// For daily counts, the spread of the peak hour's share of the day.
    peak_share_spread: f64 = 0.12;
    /// For daily counts, the standard deviation of the share by which the peak's trips lean towards the centre.
    tide_deviation: f64 = 0.2;
}
