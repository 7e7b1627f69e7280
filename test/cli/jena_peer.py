"""Jena's RDFConnection on the endpoint. `make test-peer` runs this."""

import subprocess
from pathlib import Path

import pytest

from support import jena


def test_rdfconnection(endpoint):
    if not jena.fetch():
        pytest.skip(jena.MISSING)
    client = Path(__file__).with_name("JenaClient.java")
    said = subprocess.check_output(["java", "-cp", jena.JAR, client, endpoint.url], text=True)
    assert said.split() == ["urn:x:a", "urn:x:b", "true", "2", "true", "true", "false"]
