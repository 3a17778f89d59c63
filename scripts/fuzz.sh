#!/usr/bin/env bash
# Fuzzes our parsers with Jazzer, one target after another, and fails if any has a fault. See CONTRIBUTING.md.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

dependency=org.apache.maven.plugins:maven-dependency-plugin:3.9.0
jazzer=$(sed -n 's|.*<jazzer.version>\(.*\)<.*|\1|p' tightbeam-test/pom.xml)
out=$PWD/target/fuzz

# A target is a test class such as FramesFuzzTest, and is called by its first word in lower case.
sources=$(find tightbeam-*/src/test extensions/*/src/test -name '?*FuzzTest.java' | sort)
known=$(sed 's|.*/||; s|FuzzTest.java||' <<<"$sources" | tr '[:upper:]' '[:lower:]' | paste -sd' ' -)
source_of() {
  grep -iF "/${1}FuzzTest.java" <<<"$sources"
}
usage() {
  echo "usage: scripts/fuzz.sh [SECONDS [TARGET...]]" >&2
  echo "Each target runs for 300 seconds unless told otherwise. The targets are: $known" >&2
  exit 2
}

seconds=${1-300}
[[ $seconds =~ ^[1-9][0-9]{0,6}$ ]] || usage
read -ra targets <<<"$known"
(($# < 2)) || targets=("${@:2}")
modules=()
for target in "${targets[@]}"; do
  source=$(source_of "$target") || usage
  modules+=("${source%%/src/*}")
done

# Runs one target in the directory $1, with the class $2 and the class path $3, and prints a line about it.
fuzz() {
  local status=0 findings
  rm -rf "$1/findings"
  mkdir -p "$1/corpus" "$1/findings" "$1/tmp"
  # The heap is small so that trusting a declared length shows as a fault.
  # The seeds already hold every tag and keyword, so tracing comparisons would cost more runs than it saves.
  (cd "$1" && java -Xmx256m -XX:+UseSerialGC -XX:-OmitStackTraceInFastThrow -Djava.io.tmpdir="$1/tmp" -cp "$3" \
    com.code_intelligence.jazzer.Jazzer \
    --target_class=io.tightbeam.testing.fuzz.FuzzDriver --target_args="$2 corpus" \
    --instrumentation_includes='io.tightbeam.**' --custom_hook_includes='io.tightbeam.**' \
    --instrumentation_excludes='io.tightbeam.testing.**' \
    --trace=cov --keep_going=50 --reproducer_path=tmp \
    -max_total_time="$seconds" -timeout=60 -max_len=32768 -len_control=10 -entropic_scale_per_exec_time=1 \
    -artifact_prefix=findings/ -print_final_stats=1 \
    corpus >log 2>&1) || status=$?
  rm -rf "$1/tmp"
  findings=$(find "$1/findings" -type f ! -name 'slow-unit-*' | wc -l)
  printf '%s: %s runs, %s edges, %d findings, exit %d; see %s\n' "${1##*/}" \
    "$(sed -n 's/^stat::number_of_executed_units: *//p' "$1/log" | tail -1)" \
    "$(grep -ao 'cov: [0-9]*' "$1/log" | tail -1 | cut -c6-)" "$findings" "$status" "$1/log"
  ((status == 0 && findings == 0))
}

mvn --batch-mode --quiet package "$dependency:build-classpath" -DskipTests -Dmdep.outputFile=target/test.classpath \
  --also-make --projects "$(IFS=,; echo "${modules[*]}")"
for artifact in jazzer jazzer-api; do
  mvn --batch-mode --quiet --non-recursive "$dependency:copy" \
    -Dartifact="com.code-intelligence:$artifact:$jazzer" -DoutputDirectory="$out/jazzer-$jazzer"
done

failed=0
for target in "${targets[@]}"; do
  source=$(source_of "$target")
  built=$PWD/${source%%/src/*}/target
  class=$(sed 's|.*/src/test/java/||; s|\.java$||; s|/|.|g' <<<"$source")
  fuzz "$out/$target" "$class" "$built/test-classes:$built/classes:$(<"$built/test.classpath"):$out/jazzer-$jazzer/*" || failed=1
done
exit $failed
