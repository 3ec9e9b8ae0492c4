//! What tells a page and a worker that they belong together.

/// A checksum of the engine's source, which `scripts/build` sets.
pub const BUILD_ID: &str = match option_env!("WARDROP_BUILD") {
    Some(id) => id,
    None => env!("CARGO_PKG_VERSION"),
};
