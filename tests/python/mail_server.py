"""A real SMTP server on loopback, for the tests of notifications.

It prints its port, and refuses connections until it reads a line. It then prints `up`, and each mail
as a line of JSON. It ends with its standard input.

Some mailboxes misbehave: `unknown@` gets 550, `busy@` gets 451 twice, and the first mail to `stuck@`
is read, announced as `stuck` and never answered.
"""

import argparse
import asyncio
import collections
import email
import email.policy
import json
import socket
import ssl
import sys

from aiosmtpd.smtp import SMTP, AuthResult


class Handler:
    def __init__(self):
        self.tries = collections.Counter()

    async def handle_RCPT(self, server, session, envelope, address, options):
        name = address.split("@")[0]
        self.tries[name] += 1
        if name == "unknown":
            return "550 5.1.1 No such mailbox"
        if name == "busy" and self.tries[name] <= 2:
            return "451 4.7.1 Try again later"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        mail = email.message_from_bytes(envelope.content, policy=email.policy.default)
        if envelope.rcpt_tos[0].startswith("stuck@") and self.tries["stuck"] == 1:
            print(json.dumps({"stuck": mail["Message-ID"]}), flush=True)
            await asyncio.Event().wait()
        seen = {
            "to": envelope.rcpt_tos,
            "headers": {name.lower(): str(value) for name, value in mail.items()},
            "plain": mail.get_body(["plain"]).get_content(),
            "html": mail.get_body(["html"]).get_content(),
            "encrypted": server.transport.get_extra_info("ssl_object") is not None,
            "signed_in": bool(session.authenticated),
        }
        print(json.dumps(seen), flush=True)
        return "250 OK"


def check_login(server, session, envelope, mechanism, data):
    return AuthResult(success=(data.login, data.password) == (b"archive", b"p@ss"), handled=False)


async def main():
    parser = argparse.ArgumentParser()
    parser.add_argument("--tls", choices=["starttls", "implicit"], help="also asks for a login")
    arguments = parser.parse_args()
    options, context = {}, None
    if arguments.tls:
        context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
        context.load_cert_chain("certificate.pem", "key.pem")
        options = {"authenticator": check_login, "auth_required": True, "auth_require_tls": False}
    if arguments.tls == "starttls":
        options |= {"tls_context": context, "require_starttls": True, "auth_require_tls": True}
        context = None

    listener = socket.socket()
    listener.bind(("127.0.0.1", 0))
    print(listener.getsockname()[1], flush=True)
    if not await asyncio.to_thread(sys.stdin.readline):
        return
    handler, loop = Handler(), asyncio.get_running_loop()
    await loop.create_server(lambda: SMTP(handler, hostname="localhost", **options), sock=listener, ssl=context)
    print(json.dumps("up"), flush=True)
    await asyncio.to_thread(sys.stdin.read)


asyncio.run(main())
