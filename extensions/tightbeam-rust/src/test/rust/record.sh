#!/usr/bin/env bash
# Replaces the recordings in ../resources/recorded, with new keys. Needs Linux, cargo and the jar from `mvn package`.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")"

keys=$(mktemp -d)
trap 'rm -rf "$keys"' EXIT
"${JAVA_HOME:+$JAVA_HOME/bin/}java" -jar ../../../../../tightbeam-cli/target/tightbeam-cli.jar \
  keys "$keys" server client gateway hive --dialect rs-0.17 >/dev/null
cargo run --quiet --locked --features record -- record keys="$keys" to=../resources/recorded
