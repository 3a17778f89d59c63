#!/usr/bin/env bash
# Has a commit's own jars write frames, keys, evidence and a SPEED directory into src/test/resources/released/COMMIT of
# the modules that read them. The default is the commit in config/released-commit. The keys protect nothing else.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
java=${JAVA_HOME:+$JAVA_HOME/bin/}java
jar=${JAVA_HOME:+$JAVA_HOME/bin/}jar

if (($# > 1)); then
  echo "usage: scripts/pin-release.sh [COMMIT]" >&2
  exit 2
fi
jars=$(scripts/build-commit.sh "$@")
commit=${jars##*/}
core=tightbeam-core/src/test/resources/released/${commit:0:7}
speed=extensions/tightbeam-speed/src/test/resources/released/${commit:0:7}
if [[ -e $core || -e $speed ]]; then
  echo "${commit:0:7} is pinned already, and pinned files are never replaced" >&2
  exit 1
fi

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
tightbeam() { "$java" -jar "$jars/tightbeam-cli.jar" "$@" >/dev/null; }
for profile in default standard high modern post-quantum; do
  tightbeam keys "$work/core/keys/$profile" --profile "$profile"
done
tightbeam keys "$work/core/keys/rs-0.17" --dialect rs-0.17
tightbeam speed-key "$work/speed/speed.key"

# The command line's jar holds all that the program needs but Jackson's mapper, which the hive has.
(cd "$work" && "$jar" -xf "$jars/tightbeam-hive-app.jar" BOOT-INF/lib/jackson-)
"$java" -cp "$jars/tightbeam-cli.jar:$work/BOOT-INF/lib/*" scripts/pin/StoredFiles.java "$work/core" "$work/speed"

# Git keeps no empty directory.
find "$work/speed" -type d -empty -delete
mkdir -p "${core%/*}" "${speed%/*}"
mv "$work/core" "$core"
mv "$work/speed" "$speed"
echo "Commit $core and $speed"
