eacheck := "cargo run --quiet --release --"

# Run the tests.
test:
    cargo test

# Run all that CI runs.
ci:
    bash .ci/run

# Write the files in reports/ again. A test fails when they are stale.
reports:
    {{eacheck}} table --output reports/table-2.md
    {{eacheck}} table --output reports/table-2.tex
    {{eacheck}} table --conditions --output reports/conditions.md
    {{eacheck}} table --conditions --output reports/conditions.tex
    {{eacheck}} table --conditions --output reports/paper.html
    {{eacheck}} set --output reports/set.md
    {{eacheck}} scoped-row --output reports/scoped-row.md
    {{eacheck}} erasable-multiset --output reports/erasable_multiset.v

# Have Coq check the export of every algebra in the library and the tests. Needs coqc.
coq:
    bash tests/coq.sh

# Time the check beside stock egg, and beside Maude and libsemigroups where they are installed.
# With EARLIER set to another eacheck binary, whole answers are timed beside its own.
bench:
    cargo bench --bench speed

# Fuzz one parser (algebra, program or report), starting from real inputs. Needs cargo-fuzz.
fuzz target seconds="60":
    mkdir -p tests/fuzz/corpus/algebra tests/fuzz/corpus/program tests/fuzz/corpus/report
    cp algebras/*.toml tests/cases/*.toml tests/hard/*.toml tests/fuzz/corpus/algebra
    cp examples/programs/*.ea tests/fuzz/corpus/program
    {{eacheck}} erasable-simple-row --size 2 --format json > tests/fuzz/corpus/report/seed.json
    cargo fuzz run --fuzz-dir tests/fuzz --sanitizer none --codegen-units 16 {{target}} -- -max_total_time={{seconds}} -timeout=20

# Install from a git clone and from the packaged crates, and use each binary in an empty folder.
try-install:
    bash tests/install.sh
