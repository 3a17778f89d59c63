#!/usr/bin/python3
"""A small SPEED node on libsodium (PyNaCl), which follows docs/speed-format.md. One thread, which polls.

    speed_node.py DIRECTORY KEY_FILE NAME PEER

It calls PEER's service "tax" and sends it the result as a message. Then, until its input closes, it offers the service
"shout" and prints the messages that it gets.
"""
import base64, contextlib, fcntl, hmac, json, os, re, select, stat, struct, sys, time, uuid, zlib
from pathlib import Path

from nacl.bindings import crypto_aead_chacha20poly1305_ietf_decrypt as decrypt
from nacl.bindings import crypto_aead_chacha20poly1305_ietf_encrypt as encrypt
from nacl.exceptions import CryptoError
from nacl.utils import random

MESSAGE, SPC_REQUEST, SPC_RESPONSE, EVENT, DISCOVERY, HEARTBEAT, ERROR, ACK = range(1, 9)
ANSWERS = (SPC_RESPONSE, ERROR, ACK)
HEADER = struct.Struct(">BBHIQQQ16s16s")
ENVELOPE_NAME = re.compile(r"([A-Za-z][A-Za-z0-9_-]{0,63})\.([mc])\.([0-9]{20})")
LEASE, MAX_PAYLOAD = 30_000, 1 << 20


def now():
    return time.time_ns() // 1_000_000


def node_id(name):
    return uuid.uuid5(uuid.NAMESPACE_URL, "speed:" + name).bytes


def lane_of(kind):
    return "m" if kind in (MESSAGE, EVENT) else "c"


@contextlib.contextmanager
def locked(path):
    with open(path, "a+b") as file:
        fcntl.lockf(file, fcntl.LOCK_EX)
        yield file


def read_cursor(path):
    for _ in range(5):
        data = path.read_bytes() if path.exists() else b""
        if not data or data[8:] == struct.pack(">I", zlib.crc32(data[:8])):
            return int.from_bytes(data[:8], "big")
    raise OSError(f"{path} is damaged")


class Node:
    def __init__(self, directory, key_file, name, allow):
        os.umask(0o077)
        self.key = base64.b64decode(Path(key_file).read_text("utf-8-sig").split()[-1])
        self.root, self.name, self.allow = Path(directory), name, list(allow)
        self.registry, self.home = self.root / "speed_registry", self.root / name
        self.instance, self.started, self.renewed = str(uuid.uuid4()), now(), 0
        self.services, self.on_message = {}, lambda sender, content: None
        self.replies, self.answers, self.last_sent, self.listed = [], {}, {}, {}
        for path in [self.root, self.registry, self.home, *(self.home / d for d in ("inbox", "drafts", "cursors", "aside"))]:
            path.mkdir(parents=True, exist_ok=True)
        self.check_format()
        with locked(self.home / "owner") as owner:
            if self.entry(name):
                raise RuntimeError(f"The name {name} is taken")
            owner.truncate(0)
            owner.write(self.instance.encode())
            self.publish_entry()

    def check_format(self):
        wanted = {"version": 1, "keyId": hmac.digest(self.key, b"SPEED key id", "sha256")[:8].hex()}
        with locked(self.registry / "lock"):
            if not (self.registry / "format").exists():
                (self.registry / "format.draft").write_text(json.dumps(wanted))
                (self.registry / "format.draft").replace(self.registry / "format")
            if not wanted.items() <= json.loads((self.registry / "format").read_bytes()).items():
                raise RuntimeError(f"{self.root} is of another version or key")

    def entry(self, name):
        try:
            entry = json.loads((self.registry / f"{name}.node").read_bytes())
            return entry if abs(now() - entry["heartbeatMillis"]) <= entry["leaseMillis"] else None
        except (FileNotFoundError, ValueError, KeyError):
            return None

    def publish_entry(self):
        self.renewed = now()
        (self.home / "drafts/entry").write_text(json.dumps({
            "name": self.name, "instance": self.instance, "status": "online", "pid": os.getpid(),
            "startupMillis": self.started, "heartbeatMillis": self.renewed, "leaseMillis": LEASE, "allow": self.allow,
            "replies": self.replies, "maxPayload": MAX_PAYLOAD, "inboxFiles": 1000, "inboxBytes": 16 << 20}))
        (self.home / "drafts/entry").replace(self.registry / f"{self.name}.node")

    def as_owner(self, change):
        with locked(self.home / "owner") as owner:
            owner.seek(0)
            if owner.read() != self.instance.encode():
                raise RuntimeError("Another process has taken the name over")
            change()

    def heartbeat(self):
        if abs(now() - self.renewed) > LEASE / 6:
            self.as_owner(self.publish_entry)

    def close(self):
        self.as_owner(lambda: (self.registry / f"{self.name}.node").unlink(missing_ok=True))

    def open(self, path, receiver):
        """Returns the type and payload of an envelope, or raises ValueError with why it must be set aside."""
        name, about = ENVELOPE_NAME.fullmatch(path.name), path.lstat()
        if not name or not stat.S_ISREG(about.st_mode):
            raise ValueError("foreign")
        if about.st_size < 92 or (receiver == self.name and about.st_size > MAX_PAYLOAD + 92):
            raise ValueError("truncated" if about.st_size < 92 else "oversized")
        data = path.read_bytes()
        version, kind, flags, length, sequence, _, size, source, target = HEADER.unpack_from(data)
        if not MESSAGE <= kind <= ACK or (version, flags, length, size) != (1, 0, 64, len(data) - 92) or (
                source, target, lane_of(kind), sequence) != (node_id(name[1]), node_id(receiver), name[2], int(name[3])):
            raise ValueError("forged")
        try:
            return kind, decrypt(data[76:], data[:64], data[64:76], self.key)
        except CryptoError:
            raise ValueError("forged") from None

    def send(self, peer, kind, payload):
        self.heartbeat()
        entry, home, track = self.entry(peer), self.root / peer, f"{self.name}.{lane_of(kind)}"
        if not entry or not (self.name in entry.get("allow", []) + entry.get("replies", []) if kind in ANSWERS
                             else self.name in entry.get("allow", []) and entry["status"] == "online"):
            raise ConnectionError(f"{peer} is not online, or does not allow {self.name}")
        waiting = sorted((home / "inbox").glob(track + ".*"))
        size = len(payload) + 92
        for path in waiting:
            with contextlib.suppress(FileNotFoundError):
                size += path.lstat().st_size
        if len(payload) > entry["maxPayload"] or waiting and (
                len(waiting) >= entry["inboxFiles"] or size > entry["inboxBytes"]):
            raise ConnectionError(f"{peer} has no room")
        link = (peer, entry["instance"], track)
        if link not in self.last_sent:
            own = [0]
            for path in waiting:
                with contextlib.suppress(ValueError, FileNotFoundError):
                    self.open(path, peer)
                    own.append(int(path.name[-20:]))
            self.last_sent[link] = max(*own, read_cursor(home / "cursors" / track))
        sequence = self.last_sent[link] + 1
        while os.path.lexists(target := home / "inbox" / f"{track}.{sequence:020}"):
            sequence += 1
        header = HEADER.pack(1, kind, 0, 64, sequence, now(), len(payload), node_id(self.name), node_id(peer))
        nonce, durable = random(12), lane_of(kind) == "m" and entry.get("durable")
        with open(draft := home / "drafts" / f"{track}.{self.instance}", "wb") as file:
            file.write(header + nonce + encrypt(payload, header, nonce, self.key))
            if durable:
                file.flush()
                os.fsync(file.fileno())
        draft.rename(target)
        self.last_sent[link] = sequence
        if durable:
            os.fsync(inbox := os.open(target.parent, os.O_RDONLY))
            os.close(inbox)

    def call(self, peer, service, arguments, seconds=30):
        if peer not in self.replies:
            self.replies.append(peer)
            self.as_owner(self.publish_entry)
        request, end = {"requestId": str(uuid.uuid4()), "service": service, "arguments": arguments,
                        "caller": self.name, "timeoutMillis": seconds * 1000}, time.monotonic() + seconds
        self.answers[key := (peer, request["requestId"])] = None
        self.send(peer, SPC_REQUEST, json.dumps(request).encode())
        while self.answers[key] is None and time.monotonic() < end:
            time.sleep(0.005)
            self.poll()
        response = self.answers.pop(key) or {"errorCode": "TIMEOUT"}
        if response.get("status") != "SUCCESS":
            raise RuntimeError(response.get("errorCode"))
        return response.get("result")

    def poll(self):
        """Takes each track's envelopes in order. It goes past a gap only to a file that the last listing had too."""
        self.heartbeat()
        before, self.listed = self.listed, sorted((self.home / "inbox").iterdir())
        waiting = set()
        for path in self.listed:
            track, cursor = path.name[:-21], self.home / "cursors" / path.name[:-21]
            try:
                kind, payload = self.open(path, self.name)
                sequence, finished = int(path.name[-20:]), read_cursor(cursor)
                if sequence <= finished:
                    raise ValueError("replayed")
                if track in waiting or (sequence > finished + 1 and path not in before):
                    waiting.add(track)
                    continue
                sender = track[:-2]
                wanted = sender in self.allow or (kind in ANSWERS and sender in self.replies)
                if wanted and lane_of(kind) == "m":
                    self.on_message(sender, payload if kind == MESSAGE else payload[1 + payload[0]:])
                os.pwrite(file := os.open(cursor, os.O_WRONLY | os.O_CREAT, 0o600),
                          (number := struct.pack(">Q", sequence)) + struct.pack(">I", zlib.crc32(number)), 0)
                os.close(file)
                if not wanted:
                    raise ValueError("denied")
                path.unlink()
            except ValueError as reason:
                (shelf := self.home / "aside" / str(reason)).mkdir(exist_ok=True)
                path.rename(shelf / str(time.time_ns()))
                continue
            if lane_of(kind) == "c":
                with contextlib.suppress(ConnectionError, ValueError, AttributeError):
                    self.act(sender, kind, json.loads(payload.split(b"\0")[0]))

    def act(self, sender, kind, body):
        answer = {"requestId": body.get("requestId")}
        if kind in ANSWERS and (sender, answer["requestId"]) in self.answers:
            self.answers[sender, answer["requestId"]] = body
        elif kind == HEARTBEAT:
            self.send(sender, ACK, json.dumps(answer).encode())
        elif kind == SPC_REQUEST and body.get("instance", self.instance) == self.instance:
            try:
                service = self.services.get(body.get("service"))
                answer |= {"status": "SUCCESS", "result": service(body.get("arguments"))} if service else {
                    "status": "ERROR", "errorCode": "SERVICE_NOT_FOUND"}
            except Exception:
                answer |= {"status": "ERROR", "errorCode": "EXECUTION_FAILED"}
            self.send(sender, SPC_RESPONSE, json.dumps(answer).encode())


def main(directory, key_file, name, peer):
    node = Node(directory, key_file, name, allow=[peer])
    node.services["shout"] = lambda arguments: {"text": arguments["text"].upper()}
    node.on_message = lambda sender, content: print(f"{sender}: {content.decode(errors='replace')}", flush=True)
    try:
        tax = node.call(peer, "tax", {"amount": 1000})["tax"]
        node.send(peer, MESSAGE, f"The tax is {tax}".encode())
        while not select.select([sys.stdin], [], [], 0.005)[0] or sys.stdin.readline():
            node.poll()
    finally:
        node.close()


if __name__ == "__main__":
    main(*sys.argv[1:]) if len(sys.argv) == 5 else sys.exit(__doc__)
