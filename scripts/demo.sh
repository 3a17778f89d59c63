#!/usr/bin/env bash
# Builds the sample if it is missing or stale, starts it on a free port, shows real calls and their replies, and stops it.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

jar=sample-servlet-app/target/sample-servlet-app.jar
java=${JAVA_HOME:+$JAVA_HOME/bin/}java
request=a019a017301530130a01003006040161020101040630040c026869

fail() {
  echo "demo: $1" >&2
  exit 1
}

is_stale() {
  [[ ! -f $jar ]] ||
    [[ -n $(find pom.xml {tightbeam-core,tightbeam-spring-boot-starter,sample-servlet-app}/{pom.xml,src/main} \
      -type f -newer "$jar") ]]
}

# Prints the next $1 bytes of the connection in hexadecimal.
read_hex() {
  dd bs=1 count="$1" <&3 2>/dev/null | od -An -v -tx1 | tr -d ' \n'
}

command -v "$java" >/dev/null || fail "java was not found; install JDK 17 or later"
if is_stale; then
  command -v mvn >/dev/null || fail "mvn was not found; install Maven to build $jar"
  echo "Building $jar"
  mvn --batch-mode --quiet --projects sample-servlet-app --also-make package -DskipTests
  # The build is reproducible, so the jar may keep an old date.
  touch "$jar"
fi

log=$(mktemp)
"$java" -XX:TieredStopAtLevel=1 -jar "$jar" --tightbeam.server.port=0 >"$log" 2>&1 &
server=$!
trap 'kill "$server" 2>/dev/null || true; wait "$server" 2>/dev/null || true; rm -f "$log"' EXIT

port=
for ((tries = 0; tries < 600; tries++)); do
  port=$(sed -n 's/.*Serving \[.*\] on 127\.0\.0\.1:\([0-9][0-9]*\).*/\1/p' "$log")
  if [[ -n $port ]] || ! kill -0 "$server" 2>/dev/null; then
    break
  fi
  sleep 0.2
done
if [[ -z $port ]]; then
  cat "$log" >&2
  fail "the sample did not start"
fi
echo "The sample serves echo, ping and calc on 127.0.0.1:$port"

printf '\nCalls from a second application:\n'
"$java" -XX:TieredStopAtLevel=1 -jar "$jar" --spring.profiles.active=demo \
  --tightbeam.clients.sample.address="127.0.0.1:$port"

printf '\nThe message "hi" as DER over a bare socket:\n'
exec 3<>"/dev/tcp/127.0.0.1/$port"
for ((i = 0; i < ${#request}; i += 2)); do
  printf '%b' "\\x${request:i:2}"
done >&3
header=$(read_hex 2)
[[ ${#header} -eq 4 ]] || fail "the sample closed the connection without a reply"
echo "sent      $request"
echo "received  $header$(read_hex $((16#${header:2})))"
exec 3>&-

printf '\nTo keep it running: java -jar %s\n' "$jar"
