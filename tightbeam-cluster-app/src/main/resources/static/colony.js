// Shows actuator/tightbeam. Hives choose much of what it holds, so all of it goes in as text and none as markup.
const REFRESH_MILLIS = 1000;
const TIMEOUT_MILLIS = 4000;
const TONES = new Map([["healthy", "good"], ["closed", "good"], ["suspect", "bad"], ["open", "bad"]]);

const status = document.getElementById("status");
let lastSeen;

/** Leaves equal text alone, so that a selection survives and a screen reader does not repeat itself. */
function write(element, text, className = "") {
  if (element.textContent !== String(text)) {
    element.textContent = text;
  }
  element.className = className;
}

function writeState(cell, state) {
  write(cell, state, TONES.get(state) ?? "warn");
}

function writeShare(cell, share) {
  if (!cell.firstChild) {
    const meter = Object.assign(document.createElement("meter"), { low: 0.8, high: 0.9, optimum: 0 });
    meter.setAttribute("aria-hidden", "true");
    cell.append(meter, document.createElement("span"));
  }
  cell.firstChild.value = share;
  write(cell.lastChild, `${Math.round(share * 100)}%`);
}

/** Gives the table one row for each item, reusing those that it has. */
function fill(id, items, writeRow) {
  const table = document.getElementById(id);
  const body = table.tBodies[0];
  while (body.rows.length > items.length) {
    body.deleteRow(-1);
  }
  items.forEach((item, index) => writeRow(item, (body.rows[index] ?? addRow(table)).cells));
  table.hidden = items.length === 0;
  document.getElementById(`${id}-empty`).hidden = items.length > 0;
}

function addRow(table) {
  const row = table.tBodies[0].insertRow();
  row.append(Object.assign(document.createElement("th"), { scope: "row" }));
  while (row.cells.length < table.tHead.rows[0].cells.length) {
    row.insertCell();
  }
  return row;
}

function count(number, noun) {
  return `${number} ${noun}${number === 1 ? "" : "s"}`;
}

function show({ ready, address, hives = [], routes = {}, evictions = 0 }) {
  fill("hives", hives, (hive, cells) => {
    write(cells[0], hive.address);
    write(cells[1], hive.signer, "signer");
    writeState(cells[2], hive.state);
    writeShare(cells[3], hive.utilization);
    write(cells[4], hive.inFlight, "number");
    write(cells[5], hive.instances, "number");
    const latency = hive.heartbeatLatencyMillis === undefined ? "none yet" : `${hive.heartbeatLatencyMillis.toFixed(1)} ms`;
    write(cells[6], hive.failures > 0 ? `${hive.failures} failed` : latency, "number");
    writeState(cells[7], hive.breaker);
  });
  fill("routes", Object.entries(routes), ([servlet, addresses], cells) => {
    write(cells[0], servlet);
    write(cells[1], addresses.join(", "), "addresses");
  });
  const summary = [ready ? "Live" : "Not ready", address, count(hives.length, "hive"), count(evictions, "eviction")];
  write(status, summary.filter(Boolean).join(" · "), ready ? "good" : "warn");
  document.body.classList.remove("stale");
  lastSeen = new Date();
}

function showFailure(problem) {
  write(status, problem + (lastSeen ? ` Last seen at ${lastSeen.toLocaleTimeString()}.` : ""), "bad");
  document.body.classList.toggle("stale", lastSeen !== undefined);
}

async function refresh() {
  try {
    const response = await fetch("actuator/tightbeam", { cache: "no-store", signal: AbortSignal.timeout(TIMEOUT_MILLIS) });
    if (response.ok) {
      show(await response.json());
    } else if (response.status === 404) {
      showFailure("The gateway does not expose actuator/tightbeam on this port.");
    } else {
      showFailure(`The gateway answers with HTTP status ${response.status}; still trying.`);
    }
  } catch {
    showFailure("The gateway is unreachable; still trying.");
  }
  setTimeout(refresh, REFRESH_MILLIS);
}

refresh();
