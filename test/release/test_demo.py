"""The demo on a terminal."""

import os
import pty
import re
import socket
import subprocess
from urllib.parse import urlsplit
from urllib.request import urlopen

from support.cluster import wait_until
from support.environment import CHECKOUT
from support.results import read_json


def read_until(terminal, pattern):
    shown = ""
    while not (found := re.search(pattern, shown, re.S)):
        shown += os.read(terminal, 4096).decode()
    return found


def is_listening(url):
    with socket.socket() as probe:
        return probe.connect_ex((url.hostname, url.port)) == 0


def test_the_demo_serves_until_psql_ends():
    ours, theirs = pty.openpty()
    terminal = dict.fromkeys(("stdin", "stdout", "stderr"), theirs)
    with subprocess.Popen([CHECKOUT / "test" / "demo" / "demo.sh"], **terminal) as demo:
        os.close(theirs)
        try:
            url = read_until(ours, r"SPARQL endpoint at (\S+).*=#")[1]
            with urlopen(url + "?query=ASK{orch:dalia+orch:plays+orch:cello}") as reply:
                assert read_json(reply.read()) is True
        finally:
            os.write(ours, b"\\q\n")
    os.close(ours)
    assert demo.returncode == 0
    wait_until(lambda: not is_listening(urlsplit(url)))
