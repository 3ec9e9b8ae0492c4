//! A stable sort whose code is shared by all its callers.
//!
//! The standard library compiles its sort again for each comparison, which adds some kilobytes to the page each time.
//! This one is a little slower, so it is for lists that are shown and not for a solver's loops.

use std::cmp::Ordering;

/// Sorts a slice with the shared code.
pub trait SharedSort<T> {
    /// The same order as `sort_by` gives.
    fn order_by(&mut self, compare: impl Fn(&T, &T) -> Ordering);

    /// The same order as `sort_by_key` gives.
    fn order_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        self.order_by(|a, b| key(a).cmp(&key(b)));
    }
}

impl<T> SharedSort<T> for [T] {
    fn order_by(&mut self, compare: impl Fn(&T, &T) -> Ordering) {
        let swaps = swaps(self.len(), &|a, b| compare(&self[a], &self[b]));
        swaps.into_iter().enumerate().for_each(|(place, other)| self.swap(place, other));
    }
}

/// The different items in ascending order.
pub fn distinct<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    items.order_by(T::cmp);
    items.dedup();
    items
}

/// The different items in ascending order, each with the number of times that it occurs.
pub fn occurrences<T: Ord + Clone>(items: impl IntoIterator<Item = T>) -> Vec<(T, usize)> {
    let mut items = Vec::from_iter(items);
    items.order_by(T::cmp);
    items.chunk_by(T::eq).map(|same| (same[0].clone(), same.len())).collect()
}

/// For each place in turn, the place to exchange it with.
#[inline(never)]
fn swaps(count: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_by(|&a, &b| compare(a, b));
    for place in 0..count {
        // An item that lay at an earlier place has been moved by the exchange there.
        while order[place] < place {
            order[place] = order[order[place]];
        }
    }
    order
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::Random;

    #[test]
    fn counts_each_item() {
        assert_eq!(occurrences("banana".chars()), [('a', 3), ('b', 1), ('n', 2)]);
    }

    #[test]
    fn gives_the_standard_order() {
        let random = &mut Random::new(1, 0);
        for count in 0..200 {
            let mut items: Vec<(u32, usize)> = (0..count).map(|at| (random.uniform(0.0, 20.0) as u32, at)).collect();
            let mut expected = items.clone();
            expected.sort_by_key(|item| item.0);
            items.order_by_key(|item| item.0);
            assert_eq!(items, expected);
        }
    }
}
