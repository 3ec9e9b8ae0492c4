//! The command line. It has no place in a browser, where it builds to nothing.

#[cfg(not(target_arch = "wasm32"))]
fn main() -> std::process::ExitCode {
    wardrop::cli::main()
}

#[cfg(target_arch = "wasm32")]
fn main() {}
