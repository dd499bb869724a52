"""A stand-in for OpenSearch on loopback, and a gate before it that has TLS, a login and faults.

Usage: opensearch_server.py AUTHORITY_FILE USER:PASSWORD

It writes the gate's authority to the file, prints both addresses, and runs until its input ends.
Each line of input sets the gate's mode, and is answered once that holds:

- `up` passes all on;
- `down` drops each connection;
- `busy` answers a bulk request with 200, and turns each item of it away;
- `hold` keeps the next bulk request back. `held` waits for that, and `release` sends it and prints its statuses.

`requests` prints the requests that have come since it was last asked.
"""

import base64
import datetime
import http.client
import ipaddress
import json
import ssl
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from osmem_server import OsmemServer

PEM = serialization.Encoding.PEM


def certificate(subject, key, signer, extension):
    def name(text):
        return x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, text)])

    now, day = datetime.datetime.now(datetime.UTC), datetime.timedelta(days=1)
    builder = x509.CertificateBuilder(
        name("authority"), name(subject), key.public_key(), x509.random_serial_number(), now - day, now + day
    )
    return builder.add_extension(extension, critical=False).sign(signer, hashes.SHA256()).public_bytes(PEM)


def tls(authority_file):
    authority, key = (ec.generate_private_key(ec.SECP256R1()) for _ in range(2))
    authority_file.write_bytes(certificate("authority", authority, authority, x509.BasicConstraints(True, None)))
    address = x509.SubjectAlternativeName([x509.IPAddress(ipaddress.ip_address("127.0.0.1"))])
    secret = key.private_bytes(PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    own_file = authority_file.with_suffix(".gate")
    own_file.write_bytes(certificate("gate", key, authority, address) + secret)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(own_file)
    return context


class Gate(ThreadingHTTPServer):
    def __init__(self, upstream, login):
        super().__init__(("127.0.0.1", 0), Handler)
        self.upstream = upstream.removeprefix("http://")
        self.authorization = "Basic " + base64.b64encode(login.encode()).decode()
        self.mode, self.requests, self.held = "up", [], None
        self.is_holding = threading.Event()

    def forward(self, method, path, body, kind):
        connection = http.client.HTTPConnection(self.upstream, timeout=120)
        connection.request(method, path, body, {"Content-Type": kind})
        with connection.getresponse() as response:
            return response.status, response.read()

    def handle_error(self, request, client_address):
        if not isinstance(sys.exception(), OSError):
            super().handle_error(request, client_address)

    def obey(self, order):
        if order == "requests":
            requests, self.requests = self.requests, []
            return requests
        if order == "held":
            return self.is_holding.wait(60)
        if order == "release":
            items = json.loads(self.forward(*self.held)[1])["items"]
            return sorted({result["status"] for item in items for result in item.values()})
        self.mode = order
        return order


class Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def serve(self):
        gate = self.server
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        request = (self.command, self.path, body, self.headers.get("Content-Type", "application/json"))
        is_bulk = self.path.startswith("/_bulk")
        gate.requests.append(f"{self.command} {self.path}")
        if gate.mode == "down":
            self.close_connection = True
        elif self.headers.get("Authorization") != gate.authorization:
            self.answer(401, b"Unauthorized")
        elif is_bulk and gate.mode == "busy":
            actions = [next(iter(json.loads(line))) for line in body.splitlines()]
            refusal = {"status": 429, "error": {"type": "rejected_execution_exception", "reason": "the queue is full"}}
            items = [{action: refusal} for action in actions if action in ("index", "delete")]
            self.answer(200, json.dumps({"errors": True, "items": items}).encode())
        elif is_bulk and gate.mode == "hold":
            gate.mode, gate.held = "up", request
            gate.is_holding.set()
        else:
            self.answer(*gate.forward(*request))

    def answer(self, status, body):
        self.send_response(status)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass

    do_GET = do_PUT = do_POST = do_DELETE = serve


def main():
    with OsmemServer.start(japanese=False, addr="127.0.0.1:0") as server:
        gate = Gate(server.url, sys.argv[2])
        gate.socket = tls(Path(sys.argv[1])).wrap_socket(gate.socket, server_side=True, do_handshake_on_connect=False)
        threading.Thread(target=gate.serve_forever, daemon=True).start()
        print(json.dumps([server.url, f"127.0.0.1:{gate.server_port}"]), flush=True)
        for line in sys.stdin:
            print(json.dumps(gate.obey(line.strip())), flush=True)


if __name__ == "__main__":
    main()
