#!/usr/bin/env bash
# Exports every algebra of the library and the tests, and has Coq check each file. Needs coqc 8.16.
set -euo pipefail
cd "$(dirname "$0")/.."
# This is the build that the tests use, so CI does not make a second one.
cargo test --quiet --locked --no-run
export eacheck=${CARGO_TARGET_DIR:-$PWD/target}/debug/eacheck scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# Writes $scratch/$1.v for the other arguments. A verdict decides the exit code, so 1 and 3 are fine.
write() {
    "$eacheck" check "${@:2}" --output "$scratch/$1.v" 2> "$scratch/$1.log" || [[ $? == [13] ]]
    ! grep 'has no theorem' "$scratch/$1.log"
}

compile() (cd "$scratch" && coqc "$1.v")

# Coq accepts the file, and none of its theorems rests on an assumption.
accepted() {
    local name=${1//[^A-Za-z0-9]/_} theorems
    write "$name" "$1" || return 1
    theorems=$(sed -n 's/^Theorem \([a-z_]*\) .*/\1/p' "$scratch/$name.v" | paste -s -d ,)
    echo "Definition theorems := ($theorems, I). Print Assumptions theorems." >> "$scratch/$name.v"
    [[ $(compile "$name") == 'Closed under the global context' ]] || { echo "FAILED: $1"; return 1; }
    echo "ok: $1"
}

# Coq refuses the export of $2 after the edit $3, at a proof and not for its syntax.
refused() {
    write honest "$2"
    sed "$3" "$scratch/honest.v" > "$scratch/forged.v"
    if compile forged > "$scratch/forged.log" 2>&1 || grep -E 'Syntax|not found' "$scratch/forged.log"; then
        echo "FAILED: $1"; return 1
    fi
    echo "ok: refused $1"
}

export -f write compile accepted
find algebras tests -name '*.toml' -not -name Cargo.toml -not -path '*/target/*' | sort |
    xargs -P "$(getconf _NPROCESSORS_ONLN)" -n 1 bash -c 'accepted "$0"'

write several set multiset && compile several && echo "ok: several algebras in one file"

refused "a rule without its guard" erasable-multiset 's/name l_S <> name m_T ->//'
refused "a rule with another side" multiset '/^| commutative/s/(Concat b a)/(Concat b b)/'
refused "a violation called proved" set 's/^Theorem not_removal : ~ Removal/Theorem removal : Removal/'
refused "a proof called a violation" multiset 's/^Theorem removal : Removal/Theorem not_removal : ~ Removal/'
refused "a proof by another condition's evidence" set 's/^Theorem preservation : Preservation/Theorem removal : Removal/; s/refine (preservation_by_arguments/refine (removal_by_arguments/'
