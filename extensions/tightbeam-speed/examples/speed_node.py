"""A small SPEED node on libsodium (PyNaCl), written from docs/speed-format.md. One thread, which polls.

    speed_node.py DIRECTORY KEY_FILE NAME PEER

It calls PEER's service "tax" and sends it the result as a message. Then, until its input closes, it offers the service
"shout" and prints the messages that it gets. It is not durable, and never empties aside/.
"""
import base64, contextlib, fcntl, hmac, json, os, re, select, stat, struct, sys, time, uuid, zlib
from pathlib import Path

from nacl.bindings import crypto_aead_chacha20poly1305_ietf_decrypt as decrypt
from nacl.bindings import crypto_aead_chacha20poly1305_ietf_encrypt as encrypt
from nacl.exceptions import CryptoError

HEADER = struct.Struct(">BBHIQQQ16s16s")
MESSAGE, REQUEST, RESPONSE, EVENT, DISCOVERY, HEARTBEAT, ERROR, ACK = range(1, 9)
LANES = dict(zip(range(1, 9), "mccmcccc"))
ANSWERS = (RESPONSE, ERROR, ACK)
FILE = re.compile(r"([A-Za-z][A-Za-z0-9_-]{0,63}\.[mc])\.([0-9]{20})")
LEASE, MAX_PAYLOAD = 30_000, 1 << 20


def now():
    return time.time_ns() // 1_000_000


def node_id(name):
    return uuid.uuid5(uuid.NAMESPACE_URL, "speed:" + name).bytes


@contextlib.contextmanager
def locked(path):
    with open(os.open(path, os.O_RDWR | os.O_CREAT, 0o600), "r+b", buffering=0) as file:
        fcntl.lockf(file, fcntl.LOCK_EX)
        yield file


def fsync(path):
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def publish(draft, target, data, durable=False, check=lambda: None):
    draft.write_bytes(data)
    if durable:
        fsync(draft)
    check()
    draft.rename(target)
    if durable:
        fsync(target.parent)


class Node:
    def __init__(self, directory, key_file, name, allow, procedures, listener):
        magic, key = Path(key_file).read_text().split()
        if magic != "SPEED-KEY-V1":
            raise ValueError("not a SPEED key file")
        self.key, self.name, self.procedures, self.listener = base64.b64decode(key), name, procedures, listener
        self.root = Path(directory)
        self.home, self.registry = self.root / name, self.root / "speed_registry"
        self.last, self.listed, self.answers = {}, set(), {}
        self.entry = dict(name=name, instance=str(uuid.uuid4()), status="online", startupMillis=now(), leaseMillis=LEASE,
                          allow=allow, replies=[], maxPayload=MAX_PAYLOAD, inboxFiles=1000, inboxBytes=16 << 20)
        os.umask(0o077)
        for path in [self.registry] + [self.home / part for part in ("inbox", "drafts", "cursors", "aside")]:
            path.mkdir(parents=True, exist_ok=True)
        wanted = {"version": 1, "keyId": hmac.digest(self.key, b"SPEED key id", "sha256")[:8].hex()}
        with locked(self.registry / "lock"):
            if not (self.registry / "format").exists():
                publish(self.registry / "format.draft", self.registry / "format", json.dumps(wanted).encode())
            found = json.loads((self.registry / "format").read_bytes())
        if any(found.get(member) != value for member, value in wanted.items()):
            raise ValueError("the directory has another version or key")
        with locked(self.home / "owner") as owner:
            if self.lookup(name):
                raise ValueError(f"{name} is taken")
            owner.truncate(0)
            owner.write(self.entry["instance"].encode())
            self.write_entry()

    def lookup(self, name):
        with contextlib.suppress(OSError, ValueError, KeyError, TypeError):
            entry = json.loads((self.registry / f"{name}.node").read_bytes())
            return entry if abs(now() - entry["heartbeatMillis"]) <= entry["leaseMillis"] else None

    def write_entry(self):
        self.entry["heartbeatMillis"] = now()
        publish(self.home / "drafts/entry", self.registry / f"{self.name}.node", json.dumps(self.entry).encode())

    def renew(self, changed=False):
        if changed or abs(now() - self.entry["heartbeatMillis"]) > LEASE / 3:
            with locked(self.home / "owner") as owner:
                if owner.read() != self.entry["instance"].encode():
                    raise RuntimeError("the name is lost")
                self.write_entry()

    def leave(self):
        with locked(self.home / "owner") as owner:
            if owner.read() == self.entry["instance"].encode():
                (self.registry / f"{self.name}.node").unlink(missing_ok=True)

    def cursor(self, receiver, track):
        path = self.root / receiver / "cursors" / track
        for _ in range(100):
            data = path.read_bytes() if path.exists() else b""
            if not data or data[8:] == struct.pack(">I", zlib.crc32(data[:8])):
                return int.from_bytes(data[:8], "big")
        raise RuntimeError(f"{path} is damaged")

    def unseal(self, path, track, receiver, number, limit):
        """Returns the type, time and payload, or None unless the envelope is authentic and in its place."""
        with contextlib.suppress(OSError, struct.error, CryptoError):
            info = path.lstat()
            if stat.S_ISREG(info.st_mode) and 92 <= info.st_size <= 92 + limit:
                data = path.read_bytes()
                _, kind, _, _, _, written, *_ = header = HEADER.unpack_from(data)
                placed = (1, kind, 0, 64, number, written, len(data) - 92, node_id(track[:-2]), node_id(receiver))
                if header == placed and LANES.get(kind) == track[-1]:
                    return kind, written, decrypt(data[76:], data[:64], data[64:76], self.key)

    def send(self, to, kind, body):
        self.renew()
        entry, inbox, track = self.lookup(to), self.root / to / "inbox", f"{self.name}.{LANES[kind]}"
        payload = body if LANES[kind] == "m" else json.dumps(body).encode()
        if not entry or (kind not in ANSWERS and entry["status"] != "online"):
            raise ConnectionError(f"{to} is not online")
        if self.name not in entry.get("allow", []) + (entry.get("replies", []) if kind in ANSWERS else []):
            raise ConnectionError(f"{to} does not allow {self.name}")
        files, size = {}, 92 + len(payload)
        for path in inbox.iterdir():
            if (match := FILE.fullmatch(path.name)) and match[1] == track:
                with contextlib.suppress(FileNotFoundError):
                    size += path.lstat().st_size
                    files[int(match[2])] = path
        if len(payload) > entry["maxPayload"] or files and (len(files) >= entry["inboxFiles"] or size > entry["inboxBytes"]):
            raise ConnectionError(f"{to} has no room")
        instance, last = self.last.get((to, track), (None, 0))
        if instance != entry["instance"]:
            waiting = [n for n, path in files.items() if self.unseal(path, track, to, n, entry["maxPayload"])]
            last = max(waiting + [self.cursor(to, track)])
        number = last + 1
        while number in files:
            number += 1
        header = HEADER.pack(1, kind, 0, 64, number, now(), len(payload), node_id(self.name), node_id(to))
        nonce = os.urandom(12)
        publish(self.root / to / "drafts" / f"{track}.{self.entry['instance']}", inbox / f"{track}.{number:020}",
                header + nonce + encrypt(payload, header, nonce, self.key), LANES[kind] == "m" and entry.get("durable"),
                check=self.renew)
        self.last[to, track] = entry["instance"], number

    def set_aside(self, path, reason):
        (self.home / "aside" / reason).mkdir(exist_ok=True)
        path.rename(self.home / "aside" / reason / str(uuid.uuid4()))

    def poll(self):
        self.renew()
        before, self.listed, held = self.listed, set(os.listdir(self.home / "inbox")), set()
        for name in sorted(self.listed):
            path, match = self.home / "inbox" / name, FILE.fullmatch(name)
            if not match:
                self.set_aside(path, "foreign")
                continue
            track, number = match[1], int(match[2])
            cursor = self.cursor(self.name, track)
            if number <= cursor:
                self.set_aside(path, "replayed")
            elif track in held or number > cursor + 1 and name not in before:
                held.add(track)
            elif opened := self.unseal(path, track, self.name, number, MAX_PAYLOAD):
                self.take(path, track, number, *opened)
            else:
                self.set_aside(path, "forged")
        time.sleep(0.01)

    def take(self, path, track, number, kind, written, payload):
        self.renew()
        sender = track[:-2]
        allowed = sender in self.entry["allow"] or kind in ANSWERS and sender in self.entry["replies"]
        if allowed and kind == MESSAGE:
            self.listener(sender, payload)
        elif allowed and kind == EVENT and payload:
            self.listener(sender, payload[1 + payload[0]:])
        self.renew()
        with open(os.open(self.home / "cursors" / track, os.O_WRONLY | os.O_CREAT, 0o600), "wb") as file:
            file.write(struct.pack(">QI", number, zlib.crc32(struct.pack(">Q", number))))
        if LANES[kind] == "m":
            return path.unlink() if allowed else self.set_aside(path, "denied")
        try:
            body = json.loads(payload.partition(b"\0")[0])
            request = body.get("requestId")
            late = "timeoutMillis" in body and now() > written + body["timeoutMillis"]
        except (ValueError, AttributeError, TypeError):
            return self.set_aside(path, "malformed")
        path.unlink() if allowed else self.set_aside(path, "denied")
        if late or body.get("instance", self.entry["instance"]) != self.entry["instance"]:
            return
        with contextlib.suppress(ConnectionError):  # The caller has left.
            if kind == REQUEST:
                outcome = self.run(body) if allowed else dict(status="ERROR", errorCode="ACCESS_DENIED")
                self.send(sender, RESPONSE, dict(outcome, requestId=request))
            elif allowed and kind == HEARTBEAT:
                self.send(sender, ACK, dict(requestId=request))
            elif allowed and kind in ANSWERS and (sender, str(request)) in self.answers:
                self.answers[sender, str(request)] = body

    def run(self, request):
        procedure = self.procedures.get(str(request.get("service")))
        if not procedure:
            return dict(status="ERROR", errorCode="SERVICE_NOT_FOUND")
        try:
            return dict(status="SUCCESS", result=procedure(request.get("arguments")))
        except Exception:
            return dict(status="ERROR", errorCode="EXECUTION_FAILED")

    def call(self, to, service, arguments, timeout=30_000):
        if to not in self.entry["replies"]:
            self.entry["replies"].append(to)
            self.renew(changed=True)
        request, deadline = str(uuid.uuid4()), now() + timeout
        body = dict(requestId=request, service=service, arguments=arguments, caller=self.name, timeoutMillis=timeout)
        self.send(to, REQUEST, body)
        self.answers[to, request] = None
        while self.answers[to, request] is None and now() < deadline:
            self.poll()
        answer = self.answers.pop((to, request)) or dict(errorCode="TIMEOUT")
        if answer.get("status") != "SUCCESS":
            raise RuntimeError(answer.get("errorCode"))
        return answer.get("result")


def main(directory, key_file, name, peer):
    node = Node(directory, key_file, name, [peer], {"shout": lambda arguments: {"text": arguments["text"].upper()}},
                lambda sender, data: print(f"{sender}: {data.decode(errors='replace')}", flush=True))
    try:
        tax = node.call(peer, "tax", {"amount": 1000})["tax"]
        node.send(peer, MESSAGE, f"The tax is {tax}".encode())
        while not select.select([sys.stdin], [], [], 0)[0] or os.read(0, 4096):
            node.poll()
    finally:
        node.leave()


if __name__ == "__main__":
    main(*sys.argv[1:])
