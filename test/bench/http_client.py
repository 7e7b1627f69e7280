"""A lean HTTP client for every endpoint: http.client takes longer than most of the queries."""

import socket
from urllib.parse import urlsplit

ACCEPT = "application/sparql-results+json, application/n-triples"


class Client:
    """One connection, kept alive, that posts queries to a URL."""

    def __init__(self, url):
        parts = urlsplit(url)
        self.socket = socket.create_connection((parts.hostname, parts.port))
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, True)
        self.input = self.socket.makefile("rb", 1 << 16)
        self.head = (
            f"POST {parts.path} HTTP/1.1\r\nHost: {parts.netloc}\r\nAccept: {ACCEPT}\r\n"
            "Content-Type: application/sparql-query\r\n"
        )
        self.headers = {}

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.input.close()
        self.socket.close()

    def _chunks(self):
        while size := int(self.input.readline(), 16):
            yield self.input.read(size)
            self.input.readline()
        self.input.readline()

    def query(self, text, headers="", status=b"200"):
        body = text.encode()
        self.socket.sendall(
            f"{self.head}{headers}Content-Length: {len(body)}\r\n\r\n".encode() + body
        )
        first = self.input.readline()
        assert first[9:12] == status, first
        self.headers = dict(
            line.lower().split(b":", 1) for line in iter(self.input.readline, b"\r\n")
        )
        if b"transfer-encoding" in self.headers:
            return b"".join(self._chunks())
        return self.input.read(int(self.headers.get(b"content-length", 0)))
