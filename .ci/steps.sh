# Steps that run side by side, so that no core waits.

step() { printf '\n== %s (%s s)\n' "$1" "$SECONDS"; }

titles=() pids=()

# start TITLE COMMAND…
start() {
  "${@:2}" >"$SCRATCH/step-${#pids[@]}.log" 2>&1 &
  titles+=("$1") pids+=($!)
}

# Waits for all that was started and shows the output of each. Fails if any of them did.
finish() {
  local n failed=()
  for n in "${!pids[@]}"; do
    wait "${pids[n]}" || failed+=("${titles[n]}")
    step "${titles[n]}"
    cat "$SCRATCH/step-$n.log"
  done
  titles=() pids=()
  if ((${#failed[@]})); then
    printf '\nFailed: %s\n' "${failed[@]}"
    return 1
  fi
}
