//! Tables of demand, routes, curves and sensitivities.

use super::{
    cells::{date, link_cells, yes_or_no},
    column_units::with_units,
};
use wardrop_core::{
    analyze::Sensitivity,
    estimate::{InverseFit, RouteChoice},
    model::{Cell, Demand, Inputs, Link, Network, NodeId, Table},
    study::{BaseDemand, ConvexMethod, CostFit, CurveEstimate, DayResult, DemandFit, GroupModel},
};

const ROUTE_COLUMNS: [&str; 8] =
    ["origin", "destination", "route", "links", "length", "free_flow_time", "flow", "probability"];

/// The pairs that have trips, with a row for each of their classes if they state any.
pub fn demand_table(network: &Network, demand: &Demand) -> Table {
    let id = |node: NodeId| Cell::from(network.nodes[node].id.as_str());
    let mut table = Table::new("demand", &["origin", "destination", "demand"], []);
    table.columns.extend((demand.class_count() > 0).then(|| "class".to_owned()));
    for (index, pair) in demand.pairs().iter().enumerate() {
        for (class, share) in demand.shares_of(index).unwrap_or(&[1.0]).iter().enumerate() {
            let mut row = vec![id(pair.origin), id(pair.destination), (share * pair.volume).into()];
            row.extend(demand.shares_of(index).map(|_| network.classes[class].name.as_str().into()));
            row.resize(table.columns.len(), Cell::Empty);
            table.rows.extend((share * pair.volume > 0.0).then_some(row));
        }
    }
    with_units(table, network)
}

/// Each route as node ids and as link ids, with its length, free-flow time and probability.
fn route_choice_table(network: &Network, routes: &[RouteChoice]) -> Table {
    let id = |node: NodeId| network.nodes[node].id.as_str();
    let has_lengths = network.links.iter().any(|link| link.length > 0.0);
    let row = |route: &RouteChoice| {
        let links: Vec<&Link> = route.links.iter().map(|&link| &network.links[link]).collect();
        let nodes: Vec<&str> = std::iter::once(route.origin).chain(links.iter().map(|link| link.to)).map(id).collect();
        vec![
            id(route.origin).into(),
            id(route.destination).into(),
            nodes.join(" → ").into(),
            links.iter().map(|link| link.id.as_str()).collect::<Vec<_>>().join(", ").into(),
            has_lengths.then(|| links.iter().map(|link| link.length).sum::<f64>()).into(),
            links.iter().map(|link| link.free_flow_time).sum::<f64>().into(),
            route.flow.into(),
            route.probability.into(),
        ]
    };
    with_units(Table::new("route_choice", &ROUTE_COLUMNS, routes.iter().map(row)), network)
}

/// Returns the route choice on the network and on its landmarks, which keep their own ids. Empty tables are left out.
pub fn route_choice_tables<'a>(inputs: &Inputs, models: impl IntoIterator<Item = &'a GroupModel>) -> Vec<Table> {
    let mut own = Table::new("route_choice", &[&["group"][..], &ROUTE_COLUMNS].concat(), []);
    let mut of_landmarks =
        Table::new("landmark_route_choice", &[&["group", "landmark"][..], &ROUTE_COLUMNS].concat(), []);
    let add = |table: &mut Table, first: &[Cell], network, routes| {
        table.rows.extend(route_choice_table(network, routes).rows.iter().map(|row| [first, row].concat()));
    };
    for model in models {
        let group = Cell::from(model.group.label());
        match &model.base_demand {
            BaseDemand::Supplied | BaseDemand::Gravity(_) | BaseDemand::Joint(_) => {}
            BaseDemand::LeastSquares(estimate) => add(&mut own, &[group], &inputs.network, &estimate.routes),
            BaseDemand::Landmarks { estimates, .. } => {
                for (index, estimate) in estimates {
                    let landmark = &inputs.landmarks[*index];
                    add(
                        &mut of_landmarks,
                        &[group.clone(), landmark.name.as_str().into()],
                        &landmark.network,
                        &estimate.routes,
                    );
                }
            }
        }
    }
    // The landmarks may each have units of their own, so their table states none.
    [with_units(own, &inputs.network), of_landmarks].into_iter().filter(|table| !table.rows.is_empty()).collect()
}

/// A row for each named curve: where it came from, its parameters and its coefficients.
pub fn curves_table<'a>(curves: impl IntoIterator<Item = (String, &'a CurveEstimate)>) -> Table {
    let columns = ["group", "source", "degree", "kernel_c", "gamma", "objective", "anchored", "flat", "max_load"];
    let row = |(name, estimate): (String, &CurveEstimate)| {
        let (source, fit) = match estimate {
            CurveEstimate::File => ("network file, else BPR", None),
            CurveEstimate::Given(_) => ("given", None),
            CurveEstimate::InverseVi { fit, .. } => ("inverse-vi", Some(fit)),
            CurveEstimate::Convex { method: ConvexMethod::FlowFit, .. } => ("flow-fit", None),
            CurveEstimate::Convex { method: ConvexMethod::TravelTime, .. } => ("travel-time", None),
            CurveEstimate::Convex { method: ConvexMethod::Joint, .. } => ("joint", None),
        };
        let mut row = vec![
            name.into(),
            source.into(),
            fit.map(|fit| f64::from(fit.kernel.degree)).into(),
            fit.map(|fit| fit.kernel.c).into(),
            fit.map(|fit| fit.kernel.gamma).into(),
            estimate.objective().into(),
            fit.map(|fit| yes_or_no(fit.anchored)).into(),
            fit.map(|fit| yes_or_no(fit.flat)).into(),
            estimate.max_load().into(),
        ];
        row.extend(estimate.curve().iter().flat_map(|curve| &curve.coefficients).map(|&c| Cell::from(c)));
        row
    };
    with_coefficients(Table::new("curves", &columns, curves.into_iter().map(row)))
}

/// A row for each road type that has its own polynomial in one of the named curves.
pub fn road_type_curves_table<'a>(curves: impl IntoIterator<Item = (String, &'a CurveEstimate)>) -> Table {
    let mut table = Table::new("road_type_curves", &["group", "road_type"], []);
    for (name, estimate) in curves {
        for (road_type, coefficients) in estimate.curve().iter().flat_map(|curve| &curve.road_types) {
            let names = [name.as_str().into(), road_type.as_str().into()];
            table.rows.push(names.into_iter().chain(coefficients.iter().map(|&c| Cell::from(c))).collect());
        }
    }
    with_coefficients(table)
}

/// Names the cells beyond the last column as a polynomial's coefficients, and fills up the shorter rows.
fn with_coefficients(mut table: Table) -> Table {
    let width = table.rows.iter().map(Vec::len).max().unwrap_or(table.columns.len());
    table.columns.extend((0..width - table.columns.len()).map(|power| format!("coefficient_{power}")));
    table.rows.iter_mut().for_each(|row| row.resize(width, Cell::Empty));
    table
}

/// The held-out flow error of every choice of n, c and γ, for each named fit.
pub(crate) fn cross_validation_table<'a>(fits: impl IntoIterator<Item = (String, &'a InverseFit)>) -> Table {
    let rows = fits.into_iter().flat_map(|(name, fit)| {
        fit.scores.iter().map(move |score| {
            let numbers = [score.kernel.degree.into(), score.kernel.c, score.kernel.gamma, score.flow_error];
            let mut row = vec![name.as_str().into()];
            row.extend(numbers.map(Cell::from));
            row.push(yes_or_no(score.kernel == fit.kernel));
            row
        })
    });
    Table::new("cross_validation", &["group", "degree", "kernel_c", "gamma", "held_out_flow_error", "chosen"], rows)
}

/// The objective and the distance moved at each step of each day's demand adjustment.
pub(crate) fn adjustment_table(days: &[DayResult]) -> Table {
    let adjusted = days.iter().filter_map(|day| Some((day, day.adjustment.as_ref()?)));
    let rows = adjusted.flat_map(|(day, adjustment)| {
        let steps = adjustment.objective.iter().enumerate();
        steps.map(move |(step, &f)| vec![date(day), step.into(), f.into(), adjustment.moved.get(step).copied().into()])
    });
    Table::new("adjustment", &["date", "step", "objective", "distance_moved"], rows)
}

/// Each link's two finite differences and two derivatives.
pub fn sensitivity_table(network: &Network, sensitivity: &Sensitivity) -> Table {
    let columns = [
        "link",
        "from",
        "to",
        "delta_free_flow_time",
        "delta_capacity",
        "d_beckmann_d_free_flow_time",
        "d_beckmann_d_capacity",
    ];
    let rows = network.link_ids().zip(&sensitivity.links).map(|(id, link)| {
        let mut row = link_cells(network, id);
        row.extend([link.delta.map(|d| d.free_flow_time).into(), link.delta.map(|d| d.capacity).into()]);
        row.extend([link.d_free_flow_time.into(), link.d_capacity.into()]);
        row
    });
    with_units(Table::new("sensitivity", &columns, rows), network)
}

/// Returns the tables of a fitted curve, leaving out empty ones.
pub fn cost_fit_tables(cost: &CostFit) -> Vec<Table> {
    let name = || "all observations".to_owned();
    let tables = [
        curves_table([(name(), &cost.estimate)]),
        road_type_curves_table([(name(), &cost.estimate)]),
        cross_validation_table(cost.estimate.inverse().map(|fit| (name(), fit))),
    ];
    tables.into_iter().filter(|table| !table.rows.is_empty()).collect()
}

/// Returns the tables of a fitted demand, leaving out empty ones.
pub fn demand_fit_tables(network: &Network, fit: &DemandFit) -> Vec<Table> {
    let links = (network.link_ids().zip(fit.observed.iter().zip(&fit.flows)))
        .map(|(link, (&observed, &flow))| [link_cells(network, link), vec![observed.into(), flow.into()]].concat());
    let steps = fit.objective.iter().enumerate().map(|(step, &objective)| vec![step.into(), objective.into()]);
    let tables = [
        demand_table(network, &fit.demand),
        with_units(Table::new("links", &["link", "from", "to", "observed_flow", "model_flow"], links), network),
        Table::new("objective", &["step", "objective"], steps),
        route_choice_table(network, &fit.routes),
        super::class_fit_table(network, fit.classes.iter().map(|own| ("all observations".to_owned(), own))),
    ];
    tables.into_iter().filter(|table| !table.rows.is_empty()).collect()
}
