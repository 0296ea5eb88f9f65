#!/usr/bin/env bash
# Follows Hastings-Powell from b1 = 2 to 2.385, past its second period doubling, with AUTO-07p and with
# trophic, and prints the points and each one's best CPU time. AUTO's is that of its compiled solver alone.
# Usage: auto.sh [TROPHIC]. AUTO_DIR is where AUTO is installed; NTST and DSMAX change its mesh and step.
set -euo pipefail
export LC_ALL=C OMP_NUM_THREADS=1 GOMAXPROCS=1
here=$(cd "$(dirname "$0")" && pwd)
trophic=$(realpath "$(command -v "${1:-trophic}")") rounds=15
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT
cd "$scratch"
gfortran -O2 -fopenmp "$here/hastings-powell.f90" "${AUTO_DIR:-/usr/lib/auto-07p}"/lib/*.o -o solver

# solve runs one family, with the tolerances and steps of AUTO's demos. Its arguments are further constants.
solve() {
    cat >fort.2 <<END
NDIM=3, NCOL=4, IAD=3, ILP=1, ISP=2, JAC=1, NMX=2000, NPR=2000, IID=0, MXBF=0
ITMX=8, ITNW=7, NWTN=3, EPSL=1e-7, EPSU=1e-7, EPSS=1e-5
DS=0.01, DSMIN=1e-6, DSMAX=${DSMAX:-0.1}, IADS=1, UZSTOP={1: 2.385}
$*
END
    ./solver >>points
    mv fort.8 fort.3
}
run_auto() {
    local intervals=${NTST:-50}
    : >points
    solve "IPS=1, IRS=0, ICP=[1], ISW=1, NTST=1"
    solve "IPS=2, IRS='HB1', ICP=[1,11], ISW=1, NTST=$intervals"
    solve "IPS=2, IRS='PD1', ICP=[1,11], ISW=-1, NTST=$((2 * intervals))"
    solve "IPS=2, IRS='PD1', ICP=[1,11], ISW=-1, NTST=$((4 * intervals))"
}
run_trophic() { "$trophic" bifurcations hastings-powell --x b1=2:2.385 >table; }

TIMEFORMAT='%3U %3S'
for _ in $(seq $rounds); do
    for program in auto trophic; do
        { time "run_$program" 2>&3; } 3>&2 2>>"$program.times"
    done
done
awk '$3 == "HB" || $3 == "PD" { print "AUTO:", $3, $5 }' points
cat table
for program in auto trophic; do
    awk '{ print $1 + $2 }' "$program.times" | sort -n | awk -v name=$program 'NR == 1 { printf "%-8s %.3f s\n", name, $1 }'
done
