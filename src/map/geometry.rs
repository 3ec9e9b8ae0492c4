//! Points and boxes in a plane.

/// Two coordinates.
pub type Point = [f64; 2];

pub(super) fn plus(a: Point, b: Point) -> Point {
    [a[0] + b[0], a[1] + b[1]]
}

pub(super) fn minus(a: Point, b: Point) -> Point {
    [a[0] - b[0], a[1] - b[1]]
}

pub(super) fn times(a: Point, factor: f64) -> Point {
    [a[0] * factor, a[1] * factor]
}

pub(super) fn apart(a: Point, b: Point) -> f64 {
    let [x, y] = minus(a, b);
    (x * x + y * y).sqrt()
}

/// The origin if there are no points.
pub(super) fn centre(points: impl IntoIterator<Item = Point>) -> Point {
    let (sum, count) = points.into_iter().fold(([0.0; 2], 0.0), |(sum, count), point| (plus(sum, point), count + 1.0));
    times(sum, 1.0 / f64::max(count, 1.0))
}

/// The smallest box around some points.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Bounds {
    pub low: Point,
    pub high: Point,
}

impl Bounds {
    pub fn of(points: impl IntoIterator<Item = Point>) -> Option<Self> {
        points.into_iter().map(|point| Self { low: point, high: point }).reduce(|a, b| Self {
            low: [a.low[0].min(b.low[0]), a.low[1].min(b.low[1])],
            high: [a.high[0].max(b.high[0]), a.high[1].max(b.high[1])],
        })
    }

    pub fn size(self) -> Point {
        minus(self.high, self.low)
    }

    pub fn longer_side(self) -> f64 {
        self.size()[0].max(self.size()[1])
    }
}
