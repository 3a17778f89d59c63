#!/usr/bin/env bash
# Starts a gateway and two hives on free loopback ports, sends payments through them, and kills a hive.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

usage="usage: scripts/demo.sh [--keep] [--no-build]
  --keep      leave the colony running, and say what to try next
  --no-build  use the jars as they are, even if the source is newer"
keep=false
build=true
for option in "$@"; do
  case $option in
    --keep) keep=true ;;
    --no-build) build=false ;;
    -h | --help) echo "$usage" && exit 0 ;;
    *) printf 'demo: unknown option %s\n%s\n' "$option" "$usage" >&2 && exit 2 ;;
  esac
done

java=("${JAVA_HOME:+$JAVA_HOME/bin/}java" -Xmx192m -XX:TieredStopAtLevel=1 -XX:+UseSerialGC)
gateway_jar=$PWD/tightbeam-cluster-app/target/tightbeam-cluster-app.jar
hive_jar=$PWD/tightbeam-hive-app/target/tightbeam-hive-app.jar
cli_jar=$PWD/tightbeam-cli/target/tightbeam-cli.jar
payments_jar=$PWD/sample-servlet-app/target/sample-servlet-app-payments.jar
jars=("$gateway_jar" "$hive_jar" "$cli_jar" "$payments_jar")

fail() {
  echo "demo: $1" >&2
  exit 1
}

step() {
  printf '\n== %s\n' "$1"
}

build_if_stale() {
  local jar stale=false
  for jar in "${jars[@]}"; do
    # A runnable jar is given a fixed date, but the plain jar it was made from is not.
    if [[ -f $jar && $jar.original -nt $jar ]]; then
      jar=$jar.original
    fi
    if [[ ! -f $jar ]] || [[ -n $(find . -name target -prune -o -type f \( -name pom.xml -o -path '*/src/main/*' \) \
      -newer "$jar" -print) ]]; then
      stale=true
    fi
  done
  if $stale; then
    command -v mvn >/dev/null || fail "mvn was not found; install Maven to build the jars"
    step "Building the jars"
    mvn --batch-mode --quiet --also-make package -Dmaven.test.skip \
      --projects tightbeam-cluster-app,tightbeam-hive-app,tightbeam-cli,sample-servlet-app
    # Maven leaves a jar alone if nothing in it has changed.
    touch "${jars[@]}"
  fi
}

# Ends what this script started and is still running.
clean_up() {
  local running
  running=$(jobs -pr)
  # shellcheck disable=SC2086
  [[ -z $running ]] || kill $running 2>/dev/null || true
  wait 2>/dev/null || true
  rm -rf "$work"
}

# start NAME JAR CONFIG runs an app in the background, as process $!.
start() {
  : >"$1.log"
  nohup "${java[@]}" -jar "$2" --spring.config.import="common.yaml,$3" >>"$1.log" 2>&1 </dev/null &
}

# await NAME PID PATTERN waits for a line in the log, and prints what the pattern's group matched.
await() {
  local tries found
  for ((tries = 0; tries < 1500; tries++)); do
    found=$(sed -En "s/.*$3.*/\1/p" "$1.log")
    if [[ -n $found ]]; then
      echo "${found%%$'\n'*}"
      return
    fi
    kill -0 "$2" 2>/dev/null || break
    sleep 0.2
  done
  cat "$1.log" >&2
  fail "$1 never logged: $3"
}

pay() {
  local payment="{\"from\":\"ada\",\"to\":\"bob\",\"cents\":$1}" receipt
  shift
  receipt=$("${java[@]}" -jar "$cli_jar" call "$gateway" "${ada[@]}" "${to_bank[@]}" --json "$payment" "$@" 2>call.log) ||
    fail "$(cat call.log)"
  echo "$payment -> $(tr -d ' \n' <<<"$receipt")"
  sed 's/^/  /' call.log
}

# Prints a command so that it can be pasted.
show() {
  printf ' '
  printf ' %q' "$@"
  printf '\n'
}

command -v "${java[0]}" >/dev/null || fail "java was not found; install JDK 17 or later"
if $build; then
  build_if_stale
fi
for jar in "${jars[@]}"; do
  [[ -f $jar ]] || fail "$jar is missing; run mvn package"
done

work=$(mktemp -d "${TMPDIR:-/tmp}/tightbeam-demo.XXXXXX")
trap clean_up EXIT
trap 'exit 130' INT
trap 'exit 143' TERM HUP
cd "$work"

step "Making development keys, with a CA each for gateways, hives and clients"
for pair in gateways/gateway hives/bank clients/ada; do
  "${java[@]}" -jar "$cli_jar" keys "${pair%/*}" "${pair#*/}" --ca-name "${pair%/*}" >keys.log 2>&1 ||
    fail "$(cat keys.log)"
  echo "$work/$pair.pem"
done
ada=(--strict --trust gateways/ca.pem --trust hives/ca.pem --cert clients/ada.pem --key clients/ada.key)
to_bank=(--servlet payments --recipient hives/bank.pem)

cat >common.yaml <<'YAML'
server.port: 0
tightbeam:
  strict: true
  trust-stores:
    gateways: { certificates: gateways/ca.pem }
    hives: { certificates: hives/ca.pem }
    clients: { certificates: clients/ca.pem }
  server: { port: 0, trust-store: clients, schema: true }
YAML
cat >gateway.yaml <<'YAML'
tightbeam:
  identity: { certificate: gateways/gateway.pem, private-key: gateways/gateway.key }
  cluster: { trust-store: hives, heartbeat.interval: 1s }
YAML

step "Starting a gateway and two hives"
serving='Serving .* on (127\.0\.0\.1:[0-9]+)'
start gateway "$gateway_jar" gateway.yaml
gateway_pid=$!
gateway=$(await gateway $gateway_pid "$serving")

mkdir servlets
cp "$payments_jar" servlets/
cat >hive.yaml <<YAML
tightbeam:
  identity: { certificate: hives/bank.pem, private-key: hives/bank.key }
  hive: { clusters: "$gateway", trust-store: gateways }
  app: { servlet-directory: servlets }
YAML
start hive-1 "$hive_jar" hive.yaml
first_pid=$!
start hive-2 "$hive_jar" hive.yaml
second_pid=$!

page=http://127.0.0.1:$(await gateway $gateway_pid 'Tomcat started on port ([0-9]+)')
echo "gateway  $gateway  pid $gateway_pid  $page/"
first=$(await hive-1 $first_pid 'Registered with gateway .* as ([0-9.:]+)')
echo "hive     $first  pid $first_pid"
second=$(await hive-2 $second_pid 'Registered with gateway .* as ([0-9.:]+)')
echo "hive     $second  pid $second_pid"

step "Ada sends payments, signed by her and encrypted to the bank"
pay 100 --save payment.der
pay 200

step "The first as the gateway saw it: its signer is provable, its body unreadable"
"${java[@]}" -jar "$cli_jar" inspect payment.der --trust clients/ca.pem

step "Killing the hive at $first with SIGKILL; payments go on"
{ kill -9 $first_pid && wait $first_pid; } 2>/dev/null || true
pay 300
pay 400

step "The gateway evicts it"
await gateway $gateway_pid "(Hive $first was evicted: [A-Z_]+)"

if ! $keep; then
  printf '\nStopping. To leave the colony running: scripts/demo.sh --keep\n'
  exit 0
fi

# A process id may be reused by the time this is run, so the script first checks that each is still ours.
cat >stop.sh <<STOP
#!/usr/bin/env bash
cd "\$(dirname "\$0")" || exit
for pid in $second_pid $gateway_pid; do
  ours() { ps -ww -o args= -p "\$pid" | grep -q 'spring.config.import=common.yaml'; }
  if ours; then
    kill "\$pid"
    while ours; do sleep 0.2; done
  fi
done
rm -rf $(printf %q "$work")
STOP
chmod +x stop.sh

step "The gateway and one hive are still running"
echo "Watch the colony at $page/ and read its metrics at $page/actuator/prometheus"
echo "The keys, settings and logs are here:"
show cd "$work"
echo "List the servlets, and pay:"
show "${java[0]}" -jar "$cli_jar" list "$gateway" "${ada[@]}"
echo "$(show "${java[0]}" -jar "$cli_jar" call "$gateway" "${ada[@]}" "${to_bank[@]}") --json '{\"from\":\"ada\",\"to\":\"bob\",\"cents\":5}'"
echo "Add a hive, until you press Ctrl-C:"
show "${java[0]}" -jar "$hive_jar" --spring.config.import=common.yaml,hive.yaml
echo "Stop it all and delete the keys:"
show "$work/stop.sh"
trap - EXIT
