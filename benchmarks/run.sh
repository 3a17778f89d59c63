#!/usr/bin/env bash
# Builds and runs the benchmarks. See docs/performance.md.
set -euo pipefail
cd "$(dirname "$0")/.."

mvn --batch-mode --quiet -Pbenchmarks -pl benchmarks -am -DskipTests package

rust="$HOME/.cache/tightbeam/rust-peer"
if [[ " $* " != *" --quick "* && " $* " != *" --only SPEED"* ]]; then
  (cd extensions/tightbeam-rust/src/test/rust &&
    PATH="$PATH:$HOME/.cargo/bin" CARGO_TARGET_DIR="$rust" cargo build --quiet --release --locked)
fi

exec java -Dtightbeam.rust-peer="$rust/release/tightbeam-peer" \
  -cp "benchmarks/target/classes:$(<benchmarks/target/classpath)" io.tightbeam.benchmarks.Main benchmarks/target "$@"
