#!/usr/bin/env bash
# Installs the committed sources both ways that users can, and tries each binary in an empty folder.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export CARGO_TARGET_DIR=$scratch/target

try() (
    mkdir "$1/empty" && cd "$1/empty"
    for arguments in multiset table new algebra.toml; do
        "$1/bin/eacheck" $arguments > /dev/null
    done
    echo "ok: installed from $(basename "$1")"
)

git clone --quiet "$root" "$scratch/clone"
cargo install --quiet --locked --git "file://$scratch/clone" --root "$scratch/git" eacheck
try "$scratch/git"

cp "$scratch/clone/Cargo.lock" "$scratch/clone/examples/library"
cargo run --quiet --release --manifest-path "$scratch/clone/examples/library/Cargo.toml" | grep 'but not'
echo "ok: the library, from outside the workspace"

# The packages name each other by version, so each is patched in where a registry would give it.
(cd "$scratch/clone" && cargo package --quiet --workspace --no-verify)
mkdir "$scratch/unpacked"
patches=()
for package in "$CARGO_TARGET_DIR"/package/*.crate; do
    tar -xzf "$package" -C "$scratch/unpacked"
    folder=$scratch/unpacked/$(basename "$package" .crate)
    name=$(basename "${package%-*}")
    if [ "$name" = eacheck ]; then main=$folder; else patches+=(--config "patch.crates-io.$name.path='$folder'"); fi
done
cargo install --quiet --path "$main" --root "$scratch/packages" "${patches[@]}"
try "$scratch/packages"
