"""SPARQL endpoints on the loopback address, for SERVICE to call. Tests call no others."""

import json
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple
from urllib.parse import parse_qs

import psycopg

JSON = "application/sparql-results+json"


class Answer(NamedTuple):
    body: bytes
    status: int = 200
    headers: tuple = (("Content-Type", JSON),)


def solutions(*bindings):
    """An answer with these solutions, as JSON has them."""
    return Answer(json.dumps({"head": {}, "results": {"bindings": bindings}}).encode())


def answering_from(db, result_format="json"):
    """Answers as the store behind that connection does."""

    def respond(query):
        try:
            statement = "SELECT onto.sparql_text(%s, %s)"
            return Answer(db.execute(statement, [query, result_format]).fetchone()[0].encode())
        except psycopg.Error as error:
            return Answer(f"{error}\n{query}".encode(), 400)

    return respond


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"
    disable_nagle_algorithm = True

    def handle(self):
        self.server.connections += 1
        with suppress(ConnectionError):
            super().handle()

    def do_POST(self):
        form = self.rfile.read(int(self.headers["Content-Length"])).decode()
        (query,) = parse_qs(form)["query"]
        self.server.queries.append(query)
        self.server.last_request = self
        answer = self.server.respond(query)
        if isinstance(answer, Answer):
            self.send_response(answer.status)
            for name, value in (*answer.headers, ("Content-Length", len(answer.body))):
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(answer.body)
        else:
            self.close_connection = True
            self.wfile.writelines(answer)

    def log_message(self, *_):
        pass


class Remote(ThreadingHTTPServer):
    """respond(query) gives an Answer, or else pieces of bytes to send before hanging up."""

    def __init__(self, respond):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.respond = respond
        self.url = f"http://127.0.0.1:{self.server_port}/sparql"
        self.connections = 0
        self.queries = []
        self.last_request = None
        self.is_closing = threading.Event()

    def __str__(self):
        return f"<{self.url}>"

    def always(self, answer):
        self.respond = lambda _: answer

    def stall(self, _query):
        self.is_closing.wait()
        return []


@contextmanager
def remote_endpoint(respond=lambda _: solutions(), tls=None):
    with Remote(respond) as server:
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
            server.url = server.url.replace("http:", "https:")
        threading.Thread(target=server.serve_forever, args=[0.005]).start()
        try:
            yield server
        finally:
            server.is_closing.set()
            server.shutdown()


def allow(db, *urls):
    db.execute("SELECT set_config('onto.service_endpoints', %s, false)", [", ".join(urls)])
