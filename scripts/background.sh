# shellcheck shell=bash
# Sourced by scripts that run one command beside their own work. They call `stop_background` when they exit.

background_job=

# start_background COMMAND... starts it, and keeps its output for `await_background`.
start_background() {
  background_log=$(mktemp)
  # Job control gives the command a process group of its own, so that all of it can be ended.
  set -m
  "$@" </dev/null >"$background_log" 2>&1 &
  background_job=$!
  set +m
}

# Waits for the command, shows its output, and returns its status.
await_background() {
  local status=0
  wait "$background_job" || status=$?
  background_job=
  cat "$background_log"
  rm -f "$background_log"
  return "$status"
}

stop_background() {
  [ -n "$background_job" ] || return 0
  kill -- "-$background_job" 2>/dev/null || true
  rm -f "$background_log"
}
