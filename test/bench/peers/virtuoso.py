"""Virtuoso, from Debian's package: unpacked under build/, and run on the loopback interface.

It has the buffers that its manual advises for 4 GB, and no limit on rows or time.
"""

import http.client
import os
import re
import secrets
import socket
import subprocess
import tempfile
import time
from contextlib import closing, contextmanager
from pathlib import Path
from urllib.parse import urlencode

from support.environment import CHECKOUT

PACKAGE = "virtuoso-opensource-7-bin"
UNPACKED = CHECKOUT / "build" / PACKAGE
HOST = "127.0.0.1"
GRAPH = "urn:bench"
START_SECONDS = 120

# DESCRIBE gives the triples whose subject is the resource, as ours does.
PRAGMAS = 'DEFINE sql:describe-mode "CBD"\n'

SETTINGS = """
[Database]
DatabaseFile = virtuoso.db
TransactionFile = virtuoso.trx
ErrorLogFile = virtuoso.log

[Parameters]
ServerPort = {host}:{sql_port}
DisableUnixSocket = 1
DirsAllowed = .
CheckpointInterval = 0
NumberOfBuffers = 340000
MaxDirtyBuffers = 250000
MaxCheckpointRemap = 85000
MaxQueryMem = 1G
ThreadsPerQuery = {cores}
AsyncQueueMaxThreads = 10
CaseMode = 2

[HTTPServer]
ServerPort = {host}:{http_port}
ServerRoot = .
ServerThreads = 4
MaxKeepAlives = 10
KeepAliveTimeout = 3600

[SPARQL]
ResultSetMaxRows = 1000000000
MaxQueryCostEstimationTime = 0
MaxQueryExecutionTime = 0
"""


def output_of(*command, **options):
    return subprocess.run(command, capture_output=True, text=True, check=True, **options).stdout


def unpack():
    """Unpacks the package and those of its libraries that the system lacks. Installs nothing."""
    if (UNPACKED / "complete").exists():
        return
    print(f"Unpacking {PACKAGE} in {UNPACKED}")
    UNPACKED.mkdir(parents=True, exist_ok=True)
    plan = output_of("apt-get", "install", "--simulate", "--no-install-recommends", PACKAGE)
    output_of(
        "apt-get", "download", *{PACKAGE, *re.findall(r"(?m)^Inst (\S+)", plan)}, cwd=UNPACKED
    )
    for archive in UNPACKED.glob("*.deb"):
        output_of("dpkg-deb", "--extract", archive, UNPACKED)
    (UNPACKED / "complete").touch()


def environment():
    libraries = {str(library.parent) for library in UNPACKED.rglob("lib*.so.*")}
    return {**os.environ, "LD_LIBRARY_PATH": ":".join(libraries)}


def free_ports():
    with socket.create_server((HOST, 0)) as first, socket.create_server((HOST, 0)) as second:
        return first.getsockname()[1], second.getsockname()[1]


class Virtuoso:
    def __init__(self, home):
        self.home = home
        self.password = "dba"
        self.sql_port, http_port = free_ports()
        self.http = http.client.HTTPConnection(HOST, http_port)
        (home / "virtuoso.ini").write_text(
            SETTINGS.format(
                host=HOST, sql_port=self.sql_port, http_port=http_port, cores=os.cpu_count()
            )
        )
        with (home / "output").open("w") as output:
            self.process = subprocess.Popen(
                [UNPACKED / "usr/bin/virtuoso-t", "+foreground", "+configfile", "virtuoso.ini"],
                cwd=home,
                env=environment(),
                stdout=output,
                stderr=output,
            )

    def wait_until_ready(self):
        deadline = time.monotonic() + START_SECONDS
        while "Server online" not in (log := (self.home / "output").read_text()):
            if self.process.poll() is not None or time.monotonic() > deadline:
                raise RuntimeError(f"Virtuoso did not start:\n{log[-2000:]}")
            time.sleep(0.1)
        password = secrets.token_hex()
        self.sql(f"user_set_password('dba', '{password}')")
        self.password = password

    def close(self):
        self.http.close()
        self.process.kill()
        self.process.wait()

    def sql(self, *statements):
        done = subprocess.run(
            [UNPACKED / "usr/bin/isql-vt", f"{HOST}:{self.sql_port}", "dba", self.password],
            input="".join(f"{statement};\n" for statement in statements),
            env=environment(),
            capture_output=True,
            text=True,
            check=True,
        )
        if "*** Error" in done.stdout + done.stderr:
            raise RuntimeError(done.stdout + done.stderr)

    def load(self, path):
        """Uses the bulk loader. That writes no log, so only a checkpoint makes its work last."""
        link = self.home / path.name
        link.symlink_to(path.resolve())
        self.sql(f"ld_add('{link.name}', '{GRAPH}')", "rdf_loader_run()", "checkpoint")

    def query(self, text):
        """SPARQL JSON results, or N-Triples, with what was loaded as the default graph."""
        is_graph = re.search(r"(?im)^\s*(CONSTRUCT|DESCRIBE)\b", text)
        self.http.request(
            "POST",
            "/sparql",
            urlencode({"query": PRAGMAS + text, "default-graph-uri": GRAPH}).encode(),
            {
                "Content-Type": "application/x-www-form-urlencoded",
                "Accept": "text/plain" if is_graph else "application/sparql-results+json",
            },
        )
        response = self.http.getresponse()
        body = response.read()
        if response.status != http.HTTPStatus.OK:
            raise RuntimeError(body.decode(errors="replace"))
        return body


@contextmanager
def running():
    """Gives an empty Virtuoso; or None, after saying why, if it cannot be had."""
    try:
        unpack()
    except (OSError, subprocess.CalledProcessError) as error:
        print(f"Skipped Virtuoso: {getattr(error, 'stderr', error)}")
        yield None
        return
    with (
        tempfile.TemporaryDirectory(dir=UNPACKED) as home,
        closing(Virtuoso(Path(home))) as server,
    ):
        server.wait_until_ready()
        yield server
