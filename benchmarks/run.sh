#!/usr/bin/env bash
# Builds and runs the benchmarks. See docs/performance.md.
set -euo pipefail
cd "$(dirname "$0")/.."

mvn --batch-mode --quiet -Pbenchmarks -pl benchmarks -am -DskipTests package
exec java -cp "benchmarks/target/classes:$(<benchmarks/target/classpath)" io.tightbeam.benchmarks.Main benchmarks/target "$@"
