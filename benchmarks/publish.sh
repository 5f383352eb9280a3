#!/bin/sh
# Makes src/cutfair/published/, the results that --published reads.
#
#     sh benchmarks/publish.sh [CATALOG]
#
# A search that was stopped continues when this runs again with the same CATALOG.
set -eu

root=$(cd "$(dirname "$0")/.." && pwd)
export CUTFAIR_DB="${1:-published.db}"

all_goals=""
for fairness in EF1 EFX EF; do
    for efficiency in "" +wTS +TS +PO +SO; do
        all_goals="$all_goals -g $fairness$efficiency"
    done
done
ef1_goals="-g EF1+TS -g EF1+PO -g EF1+SO"

cutfair search -m 3-8 -n 2-7 $all_goals
cutfair search -m 9 -n 2-5 $ef1_goals
cutfair search -m 3-12 -n 2-5 --class forest $ef1_goals -g EFX+TS
cutfair verify -m 3-6
cutfair confirm

cutfair catalog export --format published "$root/src/cutfair/published"
