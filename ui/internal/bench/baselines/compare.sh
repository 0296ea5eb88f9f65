#!/usr/bin/env bash
# Runs one ensemble with trophic, vectorised C and NumPy, in turns, and prints each
# one's best CPU time per path-step. trophic's time is that of its whole process.
# Usage: compare.sh [TROPHIC]. CC and PYTHON choose the compiler and the interpreter.
set -euo pipefail
export LC_ALL=C OPENBLAS_NUM_THREADS=1
here=$(cd "$(dirname "$0")" && pwd)
trophic=${1:-trophic} python=${PYTHON:-python3} paths=4096 steps=2500 rounds=21
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT

run_trophic() {
    local TIMEFORMAT='%3U %3S' seconds
    seconds=$({ time "$trophic" ensemble "$here/chain.toml" --method log-euler --dt 0.01 --t-end $((steps / 100)) \
        --paths $paths --workers 1 --json >"$scratch/summary" 2>&3; } 3>&2 2>&1)
    tr ',' '\n' <"$scratch/summary" | awk -v seconds="$seconds" -v count=$((paths * steps)) '
        /"mean":/ { mean = $0; sub(/.*: */, "", mean) } /"time_lost":/ { last = mean }
        END { split(seconds, s, " "); printf "%.2f %.4f\n", 1e9 * (s[1] + s[2]) / count, last }'
}
run_c() { "$scratch/chain" $paths $steps; }
run_numpy() { "$python" "$here/chain.py" $paths $steps; }

programs=(trophic)
if "${CC:-cc}" -O3 -march=native -ffast-math "$here/chain.c" -lm -o "$scratch/chain"; then
    programs+=(c)
else
    echo "skipping C: it did not compile" >&2
fi
if "$python" -c 'import numpy' 2>/dev/null; then
    programs+=(numpy)
else
    echo "skipping NumPy: $python does not have it" >&2
fi

for _ in $(seq $rounds); do
    for program in "${programs[@]}"; do
        "run_$program" >>"$scratch/$program.times"
    done
done
printf '%-8s %12s %9s %10s\n' program ns/path-step ratio 'mean of z'
for program in "${programs[@]}"; do
    echo "$program $(sort -n "$scratch/$program.times" | sed -n 1p)"
done | awk 'NR == 1 { first = $2 } { printf "%-8s %12.2f %9.2f %10s\n", $1, $2, $2 / first, $3 }'
