#!/usr/bin/env bash
# Builds a commit's jars without its tests, and prints the directory that holds them: .released/COMMIT, where each jar is
# named after its module. The default is the commit in config/released-commit. One that is there is not built again.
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

  # Only a library's jar has its version in its name. The command line has both kinds, and the one that runs must win.
  while IFS= read -r properties; do
    target=${properties%/maven-archiver/*}
    name=$(sed -n 's/^artifactId=//p' "$properties")
    version=$(sed -n 's/^version=//p' "$properties")
    if [[ -f $target/$name.jar ]]; then
      find "$target" -maxdepth 1 -name '*.jar' ! -name "*-$version*" -exec cp {} "$staged" \;
    else
      cp "$target/$name-$version.jar" "$staged/$name.jar"
    fi
  done < <(find . -path '*/target/maven-archiver/pom.properties')
  printf '%s\n' tightbeam-core tightbeam-spring-boot-starter tightbeam-test extensions/* >"$staged/libraries.txt"

  # An interrupted build must not pass for a finished one.
  chmod 755 "$staged"
  mv "$staged" "$jars"
fi
echo "$jars"
