#!/usr/bin/env bash
# Fails if the working tree's libraries lack public API that they had at a commit. Reports are in */target/japicmp.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

if (($# != 1)) || ! commit=$(git rev-parse --verify --quiet "$1^{commit}"); then
  echo "usage: scripts/compare-api.sh COMMIT" >&2
  exit 2
fi

old=$(mktemp -d)
trap 'rm -rf "$old"' EXIT
git archive "$commit" | tar -x -C "$old"

# The libraries that the commit had. One that has since gone fails the second build.
libraries=$(cd "$old" && printf '%s\n' tightbeam-core tightbeam-spring-boot-starter tightbeam-test extensions/*)
build() {
  mvn --batch-mode --quiet package -DskipTests --also-make --projects "$(paste -sd, <<<"$libraries")" "$@"
}

(cd "$old" && build)
mkdir "$old/jars"
for library in $libraries; do
  name=${library##*/}
  version=$(sed -n 's/^version=//p' "$old/$library/target/maven-archiver/pom.properties")
  cp "$old/$library/target/$name-$version.jar" "$old/jars/$name.jar"
done

build -Dapi.baseline="$old/jars"
echo "The API of ${commit:0:12} is all still there"
