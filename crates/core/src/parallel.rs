//! Parallel loops. They use threads in a native build and are plain loops in the browser. Either way the results keep
//! the order of the items.

#[cfg(not(target_arch = "wasm32"))]
use {crate::progress, rayon::prelude::*};

/// Returns the number of threads that work is spread over.
pub fn threads() -> usize {
    #[cfg(not(target_arch = "wasm32"))]
    return rayon::current_num_threads();
    #[cfg(target_arch = "wasm32")]
    1
}

/// Applies `work` to each item.
pub fn map<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> R + Sync + Send) -> Vec<R> {
    #[cfg(not(target_arch = "wasm32"))]
    {
        let meter = progress::current();
        items.par_iter().with_max_len(1).map(|item| progress::with(meter.clone(), || work(item))).collect()
    }
    #[cfg(target_arch = "wasm32")]
    items.iter().map(work).collect()
}

/// Applies `work` to each chunk of this `size`.
pub fn map_chunks<T: Send, R: Send>(
    items: &mut [T],
    size: usize,
    work: impl Fn(&mut [T]) -> R + Sync + Send,
) -> Vec<R> {
    #[cfg(not(target_arch = "wasm32"))]
    if items.len() > size {
        let meter = progress::current();
        return items.par_chunks_mut(size).map(|chunk| progress::with(meter.clone(), || work(chunk))).collect();
    }
    items.chunks_mut(size).map(work).collect()
}

/// Does two pieces of work side by side.
pub fn join<A: Send, B: Send>(one: impl FnOnce() -> A + Send, other: impl FnOnce() -> B + Send) -> (A, B) {
    #[cfg(not(target_arch = "wasm32"))]
    {
        let meter = progress::current();
        rayon::join(one, || progress::with(meter, other))
    }
    #[cfg(target_arch = "wasm32")]
    (one(), other())
}

/// Applies `work` to each item, with scratch space from `buffers`. Items share that space in no fixed order, so its
/// contents must not affect the results.
pub fn map_mut<T: Send, B, R: Send>(
    items: &mut [T],
    buffers: impl Fn() -> B + Sync + Send,
    work: impl Fn(&mut B, &mut T) -> R + Sync + Send,
) -> Vec<R> {
    #[cfg(not(target_arch = "wasm32"))]
    {
        let meter = progress::current();
        let watched = |buffers: &mut B, item: &mut T| progress::with(meter.clone(), || work(buffers, item));
        items.par_iter_mut().with_min_len(8).map_init(buffers, watched).collect()
    }
    #[cfg(target_arch = "wasm32")]
    {
        let mut buffers = buffers();
        items.iter_mut().map(|item| work(&mut buffers, item)).collect()
    }
}

/// Applies `work` to each item, a few items at a time, and reports progress between the batches.
pub fn in_batches<T: Sync, R: Send>(
    items: &[T],
    progress: &mut dyn FnMut(f64),
    work: impl Fn(&T) -> R + Sync + Send,
) -> Vec<R> {
    let mut done = Vec::with_capacity(items.len());
    for batch in items.chunks(4 * threads() - 3) {
        progress(done.len() as f64 / items.len() as f64);
        done.extend(map(batch, &work));
    }
    done
}
