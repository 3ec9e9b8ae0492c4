//! The rows from which a program builds its inputs without files.

/// A one-way road. Its time at a flow x is `free_flow_time` × f(x / `capacity`).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Link {
    /// Its own name, which no other link has.
    pub id: String,
    /// The node where it starts.
    pub from: String,
    /// The node where it ends.
    pub to: String,
    /// Its capacity, in the unit of the trips and the counts.
    pub capacity: f64,
    /// Its time when it is empty.
    pub free_flow_time: f64,
    /// The b and the power of f(z) = 1 + b z^power. With `None`, a study learns f, and anything else takes 0.15 and 4.
    pub bpr: Option<[f64; 2]>,
}

impl Link {
    /// Makes a link without a curve of its own.
    pub fn new(id: impl ToString, from: impl ToString, to: impl ToString, capacity: f64, free_flow_time: f64) -> Self {
        Self { id: id.to_string(), from: from.to_string(), to: to.to_string(), capacity, free_flow_time, bpr: None }
    }

    /// Gives it the curve f(z) = 1 + `b` z^`power`.
    #[must_use]
    pub fn with_bpr(self, b: f64, power: f64) -> Self {
        Self { bpr: Some([b, power]), ..self }
    }
}

/// The trips from one node to another.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Trips {
    /// The node where they start.
    pub origin: String,
    /// The node where they end.
    pub destination: String,
    /// Their number.
    pub demand: f64,
}

impl Trips {
    /// Makes the trips of one pair.
    pub fn new(origin: impl ToString, destination: impl ToString, demand: f64) -> Self {
        Self { origin: origin.to_string(), destination: destination.to_string(), demand }
    }
}

/// The flow that was counted on one link on one day.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Count {
    /// A date such as `2012-04-18`, or the day's number.
    pub day: String,
    /// The link's id.
    pub link: String,
    /// The vehicles in an hour.
    pub flow: f64,
}

impl Count {
    /// Makes one count.
    pub fn new(day: impl ToString, link: impl ToString, flow: f64) -> Self {
        Self { day: day.to_string(), link: link.to_string(), flow }
    }
}

/// Writes the rows as named tables, so that they pass the same checks as a user's files. An empty table is left out.
pub(super) fn tables(links: &[Link], trips: &[Trips], counts: &[Count]) -> Vec<(&'static str, String)> {
    let quoted = |text: &str| format!("\"{}\"", text.replace('"', "\"\""));
    let has_curves = links.iter().any(|link| link.bpr.is_some());
    let link = |Link { id, from, to, capacity, free_flow_time, bpr }: &Link| {
        let curve = bpr.map_or(if has_curves { ",," } else { "" }.to_owned(), |[b, power]| format!(",{b},{power}"));
        format!("{},{},{},{capacity},{free_flow_time}{curve}\n", quoted(id), quoted(from), quoted(to))
    };
    let pair = |pair: &Trips| format!("{},{},{}\n", quoted(&pair.origin), quoted(&pair.destination), pair.demand);
    let count = |count: &Count| format!("{},{},{}\n", quoted(&count.day), quoted(&count.link), count.flow);
    let link_columns =
        format!("link_id,from_node,to_node,capacity,free_flow_time{}", if has_curves { ",b,power" } else { "" });
    let tables: [(_, _, String); 3] = [
        ("links", &*link_columns, links.iter().map(link).collect()),
        ("trips", "origin,destination,demand", trips.iter().map(pair).collect()),
        ("counts", "day,link_id,flow", counts.iter().map(count).collect()),
    ];
    tables
        .into_iter()
        .filter(|(.., rows)| !rows.is_empty())
        .map(|(name, columns, rows)| (name, format!("{columns}\n{rows}")))
        .collect()
}
