"""The servers of Oxigraph and of Jena, on the loopback interface.

Each context manager gives the URL for queries on a file's triples; or None, having said why.
"""

import shutil
import socket
import subprocess
import tempfile
from contextlib import contextmanager

from peers.virtuoso import HOST, free_ports
from support import jena
from support.cluster import sandbox, wait_until

QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}


@contextmanager
def listening(port, *command, directory):
    def is_up():
        assert server.poll() is None, f"{command[0]} has ended"
        with socket.socket() as probe:
            return probe.connect_ex((HOST, port)) == 0

    with subprocess.Popen(command, cwd=directory, **QUIET) as server:
        try:
            wait_until(is_up)
            yield
        finally:
            server.terminate()


@contextmanager
def oxigraph(path):
    if not shutil.which("oxigraph"):
        print("Skipped Oxigraph's server: it is not installed. `make bench` installs it.")
        yield None
        return
    port, _ = free_ports()
    with tempfile.TemporaryDirectory(dir=sandbox()) as home:
        subprocess.run(["oxigraph", "load", "-l", home, "-f", path], check=True, **QUIET)
        subprocess.run(["oxigraph", "optimize", "-l", home], check=True, **QUIET)
        serve = ["oxigraph", "serve", "-l", home, "-b", f"{HOST}:{port}"]
        with listening(port, *serve, directory=home):
            yield f"http://{HOST}:{port}/query"


@contextmanager
def fuseki(path, on_disk):
    if not jena.fetch():
        print(f"Skipped Fuseki: {jena.MISSING}.")
        yield None
        return
    port, _ = free_ports()
    java = ["java", "-Xmx4g", "-cp", jena.JAR]
    with tempfile.TemporaryDirectory(dir=sandbox()) as home:
        data = f"--loc={home}/data" if on_disk else f"--file={path}"
        if on_disk:
            subprocess.run([*java, "tdb2.tdbloader", data, path], check=True, **QUIET)
        main = "org.apache.jena.fuseki.main.cmds.FusekiMainCmd"
        options = ["--quiet", "--localhost", f"--port={port}", data, "/data"]
        with listening(port, *java, main, *options, directory=home):
            yield f"http://{HOST}:{port}/data/query"
