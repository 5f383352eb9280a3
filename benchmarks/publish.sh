#!/bin/sh
# Makes the results that --published reads.
#
#     sh benchmarks/publish.sh [CATALOG]         all of them, into src/cutfair/published/
#     sh benchmarks/publish.sh --quick FOLDER    the small sizes only, into FOLDER/published/
#
# docs/results.md gives the cost. A run that was stopped continues when the same command is given
# again: CATALOG.done lists the steps that are finished.
set -eu

root=$(cd "$(dirname "$0")/.." && pwd)
if [ "${1:-}" = --quick ]; then
    quick=yes small=5 CUTFAIR_DB="$2/published.db" target="$2/published"
else
    quick="" small=8 CUTFAIR_DB="${1:-published.db}" target="$root/src/cutfair/published"
fi
# What is published must not depend on the speed of the machine.
export CUTFAIR_DB CUTFAIR_EXTRA_SECONDS=inf
[ -e "$CUTFAIR_DB" ] || : >"$CUTFAIR_DB.done"

step() {
    name=$(printf '%s\n' "$*" | sed "s|$root/||g")
    grep -qxF -- "$name" "$CUTFAIR_DB.done" && return
    echo "cutfair $name" >&2
    cutfair "$@" >/dev/null
    printf '%s\n' "$name" >>"$CUTFAIR_DB.done"
}
long() { [ "$quick" ] || step "$@"; }

all_goals=""
for fairness in EF1 EFX EF; do
    for efficiency in "" +wTS +TS +PO +SO; do
        all_goals="$all_goals -g $fairness$efficiency"
    done
done
ef1_goals="-g EF1+TS -g EF1+PO -g EF1+SO"

# All graphs.
step search -m 3-$small -n 2-7 $all_goals
long search -m 9-10 -n 2-6 $ef1_goals
long search -m 9-10 -n 7-9 -g EF1+PO
long search -m 9-10 -n 2-9 -g EFX
long search -m 11 -n 3 -g EF1+TS -g EF1+PO

# All graphs, with certified counts. `confirm --thorough` adds those of Theorems 2 and 3.
step prove -m 5-$small -n 4 -g EF1+PO
long prove -m 9-16 -n 4 -g EF1+PO
long prove -m 6-16 -n 5-15 -g EF1+PO
long prove -m 17 -n 5-8 -g EF1+PO
long prove -m 18 -n 5 -g EF1+PO
long prove -m 18-19 -n 6-8 -g EF1+PO
long prove -m 20 -n 7-8 -g EF1+PO
long prove -m 21 -n 8 -g EF1+PO
long prove -m 4-13 -n 3 -g 5/8-EF1+PO
long prove -m 4-13 -n 3 -g EF1+TS
long prove -m 5-15 -n 4 -g EF1+PO --no-lemmas
long prove -m 17-19 -n 4 -g EF1+PO --class bipartite
long prove -m 17-18 -n 4 -g EF1+PO --class planar
long prove -m 4-15 -n 3 -g EFX
long prove -m 5-13 -n 4-5 -g EFX
long prove -m 4-13 -n 3 -g EFXpm
long prove -m 4-13 -n 3 -g 5/8-EFX+PO
long prove -m 5-12 -n 4 -g 1/2-EFX+PO

# Theorem 4, and the classes just beyond forests.
long prove -m 4-16 -n 3-5 -g EF1+SO --class forest
long search -m 4-10 -n 3 -g EF1+SO --class outerplanar
long search -m 4-17 -n 3 -g EF1+SO --class cactus
long search -m 4-17 -n 3 -g EF1+SO --class bipartite --class outerplanar
long search -m 4-16 -n 3 -g EF1+SO --class girth=5
long search -m 5-12 -n 4 -g EF1+SO --class outerplanar
long search -m 5-16 -n 4 -g EF1+SO --class cactus
long search -m 5-16 -n 4 -g EF1+SO --class bipartite --class outerplanar
long search -m 5-15 -n 4 -g EF1+SO --class girth=5

# Classes.
long search -m 3-18 -n 2-6 --class forest $ef1_goals -g EFX -g EFX+wTS -g EFX+TS -g EFX+PO -g EFX+SO
long search -m 11-13 -n 3-6 -g EF1+PO --class bipartite
long search -m 11-22 -n 3-6 -g EF1+PO --class multipartite
long search -m 11-34 -n 3-6 -g EF1+PO --class twin-classes=3
long search -m 11-24 -n 3-6 -g EF1+PO --class twin-classes=4
long search -m 11-16 -n 3-6 -g EF1+PO --class twin-classes=5
long search -m 35-44 -n 3 -g EF1+PO --class twin-classes=3
long search -m 25-28 -n 3 -g EF1+PO --class twin-classes=4
long search -m 17-20 -n 3 -g EF1+PO --class twin-classes=5
long search -m 11-40 -n 3 -g EF1+SO --class twin-classes=3
long search -m 11-64 -n 2-9 -g EFX --class twin-classes=3
long search -m 11-40 -n 2-9 -g EFX --class twin-classes=4
long search -m 11-20 -n 2-9 -g EFX --class twin-classes=5

# The further notions.
step search -m 3-$small -n 2-6 -g EFX00 -g EFXpm -g EF2+PO -g EF1+MMS
long search -m 9-10 -n 2-6 -g EFX00 -g EFXpm -g EF2+PO
long search -m 11 -n 3 -g EFXpm
long search -m 11-13 -n 3 -g EFXpm --class twin-classes=5
long search -m 9 -n 2-6 -g EF1+MMS

# Bundles of balanced sizes.
balanced="$root/examples/balanced_bundles.py"
step search --define "$balanced" -m 3-$small -n 2-7 -g EF1+balanced
long search --define "$balanced" -m 9 -n 3 -g EF1+balanced
long search --define "$balanced" -m 10-12 -n 3-5 -g EF1+balanced --class twin-classes=3
long prove --define "$balanced" -m 4-14 -n 3 -g EF1+balanced
long search --define "$balanced" -m 4-7 -n 3 -g EF1+wTS+balanced

# Weights.
add() {
    agents=$1
    shift
    python "$root/benchmarks/witness_families.py" "$@" |
        cutfair catalog add - --weighted -n "$agents" -g EF1+PO >/dev/null
}
add 3 book 22 4
add 3 book 56 12
add 4 fan 3 4 1 3 13
add 4 fan 5 2 1 1 7
for agents in 4 5 6; do add $agents pairs $agents; done

# The paper's algorithms with weights. That for forests fails, which is the result: status 1.
long verify --weights 3 --algorithm two-agents --algorithm ef1-ts --algorithm ef1-wts --algorithm equitable
long verify --weights 3 --algorithm leximin -m 3-5
[ "$quick" ] || cutfair verify --weights 3 --algorithm forest -m 3-6 >/dev/null || [ $? -eq 1 ]

# The paper.
step confirm example-1
long verify -m 2-8
long verify --algorithm forest -m 2-14 --exhaustive-up-to 9
long confirm --thorough

# How far a hunt gets depends on the machine.
for agents in 3 4 5 6; do long hunt -n $agents -g EF1+PO --seconds 30; done
long hunt -n 3 -g EF1+SO --seconds 20
for agents in 3 4; do long hunt -n $agents -g EFX --seconds 20; done
long hunt -n 3 -g EF1+PO -m 5-6 --weights 40 --seconds 10
long hunt -n 4 -g EF1+PO --weights 40 --seconds 40

cutfair catalog export --format published "$target" >/dev/null
