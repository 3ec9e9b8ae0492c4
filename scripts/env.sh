# shellcheck shell=bash
# Sourced by the other scripts: goes to the checkout's root and finds the tools that `setup` installs.

cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit

tools=${WARDROP_TOOLS:-${XDG_CACHE_HOME:-$HOME/.cache}/wardrop/tools}
export PATH=$tools/bin:$tools/node_modules/.bin:$PATH:${CARGO_HOME:-$HOME/.cargo}/bin
wasm_target=wasm32-unknown-unknown

has() { command -v "$1" >/dev/null; }

builds_wasm() {
  local libdir
  libdir=$(rustc --print target-libdir --target "$wasm_target" 2>/dev/null) && [ -d "$libdir" ]
}

# Runs a command with the default Rust if that builds WebAssembly, else with the one made from Debian's packages.
with_wasm() {
  if ! builds_wasm && has rustup && rustup toolchain list | grep -q '^debian'; then
    RUSTUP_TOOLCHAIN=debian "$@"
  else
    "$@"
  fi
}
