#!/usr/bin/env bash
# Has Coq check the theory, and the export of every algebra of the library and the tests. With
# arguments, it checks the exports of those files instead. Needs coqc 8.16.
set -euo pipefail
cd "$(dirname "$0")/.."
# This is the build that the tests use, so CI does not make a second one.
cargo test --quiet --locked --no-run
export eacheck=${CARGO_TARGET_DIR:-$PWD/target}/debug/eacheck scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

cp -r crates/coq/theory "$scratch"
files=$(sed -n 's/\.v$//p' "$scratch/theory/_CoqProject")
for file in $files; do (cd "$scratch/theory" && coqc -Q . Eacheck "$file.v"); done
export proofs=$(sed '1,/^Statements$/d' <<< "$files" | paste -s -d ' ')
echo "ok: the theory"

# Writes $scratch/$1.v for the other arguments. A verdict decides the exit code, so 1 and 3 are fine.
write() {
    "$eacheck" check "${@:2}" --output "$scratch/$1.v" 2> "$scratch/$1.log" || [[ $? == [13] ]]
    # This one is there for its claims about the scope's variables only, which get no theorem.
    [[ $1 == *distinct_labels_cancel* ]] || ! grep 'has no theorem' "$scratch/$1.log"
}

# Puts the compiled theory in place of the copy that $1.v has, which saves most of Coq's time.
link() {
    sed -i -e "/^Inductive setting /c From Eacheck Require Import Settings.\nFrom Eacheck Require Statements $proofs." \
        -e '/^Module Typelikes\./,/^End Typelikes\./d' -e '/^Module Calculus\./,/^End Calculus\./d' \
        -e '/^Module Statements\./,/^End Statements\./d' \
        -e "/^Module Theory\./,/^End Theory\./c Module Theory. Export $proofs. End Theory." "$scratch/$1.v"
}

# Asks for the assumptions of all theorems of $1.v together, since each question takes Coq a second.
ask_once() {
    local each=$(sed -n 's/^Theorem \([^ ]*\) .*/let _ := \1 in/p' "$scratch/$1.v")
    sed -i '/^Print Assumptions /d' "$scratch/$1.v"
    printf 'Definition all_theorems := %s I.\nPrint Assumptions all_theorems.\n' "$each" >> "$scratch/$1.v"
}

compile() (cd "$scratch" && coqc -Q theory Eacheck "$1.v")

# Coq accepts the file, and none of its theorems rests on an assumption. One is checked as it is written.
accepted() {
    local name=export_${1//[^A-Za-z0-9]/_} start=$SECONDS questions closed
    write "$name" "$1" || { echo "FAILED: $1"; return 1; }
    [[ $1 == algebras/set.toml ]] || { link "$name" && ask_once "$name"; }
    questions=$(grep -c '^Print Assumptions ' "$scratch/$name.v")
    compile "$name" > "$scratch/$name.out" || { echo "FAILED: $1"; return 1; }
    closed=$(grep -c '^Closed under the global context$' "$scratch/$name.out")
    [[ $closed == "$questions" ]] || { echo "FAILED: $1 rests on assumptions"; return 1; }
    echo "ok: $1 ($((SECONDS - start)) s)"
}

# Coq refuses the export of $2 after the edit $3, at a proof and not for its syntax.
refused() {
    write honest "$2"
    link honest
    sed "$3" "$scratch/honest.v" > "$scratch/forged.v"
    if compile forged > "$scratch/forged.log" 2>&1 || grep -E 'Syntax|not found' "$scratch/forged.log"; then
        echo "FAILED: $1"; return 1
    fi
    echo "ok: refused $1"
}

export -f write link ask_once compile accepted
all_accepted() { xargs -P "$(getconf _NPROCESSORS_ONLN)" -n 1 bash -c 'accepted "$0"'; }
if (($#)); then printf '%s\n' "$@" | all_accepted; exit; fi

# Without the proofs of the laws and conditions, which would object first.
no_laws='/as data for the checker of proofs/,/as data for the checker of invariants/d'
# The rule changes in the algebra and in the checker's data, so only the invariant can object.
refused "safety after a rule loses its guard" erasable-multiset \
    "$no_laws"'; /^| Rule_swap/s/l <> m ->//; s/guards := \[Are_same false/guards := tl [Are_same false/'
refused "safety after a rule changes" multiset "$no_laws"'; /^| Rule_commutative/,+1s/ b a)/ b b)/'
refused "a stuck program after its rule changes" set \
    "$no_laws"'; /^| Rule_idempotent/s/ : is_rule/ : False -> is_rule/'
refused "safety in a language with more variables" tests/faults/no-label-variables.toml \
    's/polymorphic := \[Typ; Eff\]/polymorphic := [Typ; Lab; Eff]/'
refused "an unsafe setting called safe" set 's/^Theorem lift_unsafe : ~ Safe/Theorem lift_unsafe : Safe/'
refused "a safe setting called unsafe" set 's/^Theorem core_safe : Safe/Theorem core_safe : ~ Safe/'
refused "the invariant of core for lifts" set \
    '/^Lemma core_safe /{N;p;s/core_safe/lift_safe/;s/ Core\./ Lift./}'
refused "an outline without a rule's guard" erasable-multiset '/^| Rule_swap/s/l <> m ->//'
refused "an outline with a rule that the algebra lacks" multiset \
    '/^| Rule_commutative/s/ : is_rule/ : False -> is_rule/'
# Here the outline changes too, so only the checker of proofs can object.
refused "the conditions after a rule loses its guard" erasable-scoped-row \
    '/^| Rule_swap/s/l <> m ->//; s/(false, Same_Names (Name_at 0) (Name_at 1))//'
refused "a violation called proved" set 's/^Theorem not_removal : ~ Removal/Theorem removal : Removal/'
refused "a proof called a violation" multiset 's/^Theorem removal : Removal/Theorem not_removal : ~ Removal/'
refused "a proof by another condition's evidence" multiset \
    's/removal_by_proof _ proof_on_removal/removal_by_proof _ proof_on_preservation/'
refused "a counterexample without its proof" set \
    '/^Lemma removal_fails/,/^Qed/s/proof_on_removal/proof_on_unit/'

write reader multiset
link reader
cat tests/coq/reader/multiset.v >> "$scratch/reader.v"
compile reader > /dev/null
echo "ok: a reader's own proofs"

write several set multiset
compile several > /dev/null
echo "ok: several algebras in one file"

find algebras tests -name '*.toml' -not -name Cargo.toml -not -path '*/target/*' | sort | all_accepted

cargo test --quiet --locked -p eacheck-coq --test machine -- --ignored
