#!/usr/bin/env bash
# Builds a commit's jars without its tests, and prints the directory that holds them, .released/COMMIT. The programs are
# at its top and the libraries in libraries/. The default is the commit in config/released-commit. Each is built once.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

if (($# > 1)); then
  echo "usage: scripts/build-commit.sh [COMMIT]" >&2
  exit 2
fi
wanted=${1:-$(<config/released-commit)}
if ! commit=$(git rev-parse --verify --quiet "$wanted^{commit}"); then
  if [[ $(git rev-parse --is-shallow-repository) == true ]]; then
    echo "This clone is shallow and lacks commit $wanted; run 'git fetch --unshallow' first" >&2
  else
    echo "This repository has no commit $wanted; check the name, or run 'git fetch'" >&2
  fi
  exit 2
fi

jars=$PWD/.released/$commit
if [[ ! -d $jars ]]; then
  source=$(mktemp -d)
  mkdir -p .released
  staged=$(mktemp -d "$jars.XXXXXX")
  trap 'rm -rf "$source" "$staged"' EXIT
  git archive "$commit" | tar -x -C "$source"
  cd "$source"
  mvn --batch-mode --quiet package -Dmaven.test.skip=true --projects '!system-tests' >&2

  # A jar that runs, or that a hive loads, has no version in its name.
  version=$(sed -n 's/^version=//p' tightbeam-core/target/maven-archiver/pom.properties)
  find . -regex '.*/target/[^/]*\.jar' ! -name "*-$version*" -exec cp {} "$staged" \;
  mkdir "$staged/libraries"
  for module in tightbeam-core tightbeam-spring-boot-starter tightbeam-test extensions/*; do
    cp "$module/target/${module##*/}-$version.jar" "$staged/libraries/${module##*/}.jar"
    echo "$module" >>"$staged/libraries/modules.txt"
  done

  # An interrupted build must not pass for a finished one.
  chmod 755 "$staged"
  mv "$staged" "$jars"
fi
echo "$jars"
