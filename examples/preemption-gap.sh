#!/bin/sh
# Measures the power of preemption: on the instances of Correa, Skutella and Verschae, the optimal
# makespan without preemption over the optimal makespan with it. The ratio rises with beta.
#
#     examples/preemption-gap.sh [EPSILON [BETA...]]
#
# SCHEDBOUND names the program. The files go into a new folder here, preemption-gap.XXXXXX.
set -eu

schedbound=${SCHEDBOUND:-schedbound}
epsilon=${1:-0.25}
if [ $# -gt 1 ]; then
    shift
else
    set -- 2 2.2 2.4 2.6 2.8 3
fi
folder=$(mktemp -d preemption-gap.XXXXXX)

for beta in "$@"; do
    "$schedbound" generate preemption-gap --param beta="$beta" --param epsilon="$epsilon"
done >"$folder/instances.jsonl"

for problem in makespan-pmtn makespan; do
    "$schedbound" run "$folder/instances.jsonl" --problem $problem -o "$folder/$problem.h5" >&2
    "$schedbound" export "$folder/$problem.h5" >"$folder/$problem.csv"
done

# The measured gap is proved: a lower bound without preemption, over a schedule with it.
awk -F, -v betas="$*" '
    BEGIN {
        split(betas, beta, " ")
        printf "%6s %8s %11s %14s %7s\n", "beta", "jobs", "preemptive", "nonpreemptive", "gap"
    }
    FNR == 1 { for (k = 1; k <= NF; k++) column[$k] = k; next }
    FNR == NR { preemptive[FNR] = $column["objective"]; next }
    {
        bound = $column["lower_bound"]
        printf "%6s %8d %11.4f %14.4f %7.4f\n", beta[FNR - 1], $column["jobs"], preemptive[FNR],
            bound, bound / preemptive[FNR]
    }
' "$folder/makespan-pmtn.csv" "$folder/makespan.csv"
