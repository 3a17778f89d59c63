#!/usr/bin/env bash
# Fails if the working tree's libraries lack public API that they had at a commit, by default the one in
# config/released-commit. Reports are in */target/japicmp.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

if (($# > 1)); then
  echo "usage: scripts/compare-api.sh [COMMIT]" >&2
  exit 2
fi
jars=$(scripts/build-commit.sh "$@")

# The libraries that the commit had. One that has since gone fails the build.
mvn --batch-mode --quiet package -Dmaven.test.skip=true -Dapi.baseline="$jars/libraries" \
  --also-make --projects "$(paste -sd, "$jars/libraries/modules.txt")"
commit=${jars##*/}
echo "The API of ${commit:0:12} is all still there"
