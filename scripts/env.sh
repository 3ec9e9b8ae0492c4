# shellcheck shell=bash
# Sourced by the other scripts: goes to the checkout's root and finds the tools that `setup` installs.
# The scripts must also run on macOS, which has bash 3.2 and the BSD forms of sed, sort, find and xargs.

cd "$(dirname "${BASH_SOURCE[0]}")/.." || exit

tools=${WARDROP_TOOLS:-${XDG_CACHE_HOME:-$HOME/.cache}/wardrop/tools}
export PATH=$tools/bin:$tools/node_modules/.bin:$PATH:${CARGO_HOME:-$HOME/.cargo}/bin
export NODE_PATH=$tools/node_modules
wasm_target=wasm32-unknown-unknown
# This Python environment holds the programs that open Wardrop's exports in tests.
# shellcheck disable=SC2034
consumers=$tools/consumers
# AequilibraE does not look for SpatiaLite where Homebrew puts it on Apple silicon.
if [ -e /opt/homebrew/lib/mod_spatialite.dylib ]; then export AEQ_SPATIALITE_DIR=/opt/homebrew/lib; fi

has() { command -v "$1" >/dev/null; }

# Prints the SHA-256 of a file. Linux has sha256sum for this, and macOS has shasum.
sha256() {
  if has sha256sum; then sha256sum; else shasum -a 256; fi <"$1" | cut -d ' ' -f 1
}

# download ADDRESS FILE [CURL_OPTION...] gives up soon on a host that does not answer or that stops sending.
download() {
  curl --fail --silent --location --globoff --proto-redir '=https' \
    --connect-timeout 5 --speed-limit 100 --speed-time 20 --output "$2" "${@:3}" "$1"
}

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

# Prints the folder from which tests read real networks. The Rust and browser tests choose it by the same rule.
data_folder() {
  if [ -n "${WARDROP_DATA:-}" ]; then
    echo "$WARDROP_DATA"
  elif [ -d ../shared/data ]; then
    echo ../shared
  else
    echo test-data
  fi
}
