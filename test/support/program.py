"""Runs the program `ontocache`, and talks HTTP to its endpoint."""

import base64
import http.client
import os
import socket
import subprocess
from contextlib import closing, contextmanager
from typing import NamedTuple
from urllib.parse import urlencode, urlsplit

from psycopg.conninfo import make_conninfo

from support.cluster import staged_programs
from support.results import read_json

FORM = {"Content-Type": "application/x-www-form-urlencoded"}
TURTLE = {"Content-Type": "text/turtle"}


def numbers(name, count):
    return f"VALUES ?{name} {{ {' '.join(map(str, range(count)))} }}"


# These need no data. The first has 10^12 rows, and the second counts them before it answers.
_PRODUCT = " ".join(numbers(name, 100) for name in "abcdef")
ENDLESS = f"SELECT * {{ {_PRODUCT} }}"
SLOW = f"SELECT (COUNT(*) AS ?n) {{ {_PRODUCT} FILTER(?a + ?b + ?c + ?d + ?e + ?f < 0) }}"


def command(db, name, *arguments):
    """The command line for the database of a connection."""
    target = make_conninfo(host=db.info.host, dbname=db.info.dbname, user="postgres")
    return [staged_programs() / "ontocache", name, "-d", target, *map(str, arguments)]


def run(db, name, *arguments, **options):
    options = {"stdin": None if "input" in options else subprocess.DEVNULL, **options}
    return subprocess.run(
        command(db, name, *arguments), capture_output=True, encoding="utf-8", check=False, **options
    )


def output(db, name, *arguments, **options):
    done = run(db, name, *arguments, **options)
    assert done.returncode == 0, done.stderr
    return done.stdout


def backends(db, state="active"):
    """The process ids of the program's connections to the database that are in that state."""
    rows = db.execute(
        """SELECT pid FROM pg_stat_activity
           WHERE application_name = 'ontocache' AND datname = current_database() AND state ~ %s""",
        [state],
    )
    return {pid for (pid,) in rows}


def basic(user, password):
    return {"Authorization": "Basic " + base64.b64encode(f"{user}:{password}".encode()).decode()}


class Reply(NamedTuple):
    status: int
    headers: http.client.HTTPMessage
    body: bytes

    @property
    def text(self):
        return self.body.decode()

    @property
    def type(self):
        return self.headers.get_content_type()

    def answer(self):
        """A boolean, or the sorted values of the first column."""
        assert self.status == 200, self.text
        table = read_json(self.body)
        if isinstance(table, bool):
            return table
        return sorted(row[table.variables[0]].value for row in table.solutions)


class Endpoint:
    def __init__(self, process):
        self.process = process
        line = process.stdout.readline()
        assert line.startswith("Listening on "), line
        self.url = line.split()[-1].removesuffix("/")
        self.address = (urlsplit(self.url).hostname, urlsplit(self.url).port)

    def connect(self):
        return http.client.HTTPConnection(*self.address, timeout=120)

    def request(self, method, path, body=None, headers=None):
        with closing(self.connect()) as connection:
            connection.request(method, path, body, headers or {})
            reply = connection.getresponse()
            return Reply(reply.status, reply.headers, reply.read())

    def get(self, path, headers=None, **parameters):
        query = "?" + urlencode(parameters, doseq=True) if parameters else ""
        return self.request("GET", path + query, headers=headers)

    def query(self, text, headers=None, **parameters):
        parameters = {name.replace("_", "-"): value for name, value in parameters.items()}
        return self.get("/sparql", headers, query=text, **parameters)

    def update(self, text, headers=None):
        return self.request("POST", "/sparql", urlencode({"update": text}), FORM | (headers or {}))

    def send(self, data=b""):
        """A socket on which those bytes have been sent."""
        client = socket.create_connection(self.address, timeout=120)
        client.sendall(data)
        return client

    def start_query(self, text):
        """A socket on which the query has been sent, and nothing read."""
        path = "/sparql?" + urlencode({"query": text})
        return self.send(f"GET {path} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode())


def read_status(client):
    return int(client.makefile("rb").readline().split()[1])


@contextmanager
def serving(db, *options, **environment):
    """An endpoint on a free port of the loopback address, which must end well."""
    with subprocess.Popen(
        command(db, "serve", "--listen", "127.0.0.1:0", *options),
        stdout=subprocess.PIPE,
        text=True,
        env=os.environ | environment,
    ) as process:
        try:
            yield Endpoint(process)
        finally:
            process.terminate()
    assert process.returncode == 0
