"""Runs docs/tutorial.md: each sql or python block in turn, against the output block after it."""

import os
import re
import subprocess
import sys
from pathlib import Path

from support.environment import CHECKOUT

EXAMPLE = re.compile(r"^```(sql|python)\n(.*?)^```\n(?:```output\n(.*?)^```\n)?", re.M | re.S)


def run(language, code, environment):
    psql = [Path(os.environ["ONTO_BINDIR"], "psql"), "-Xq", "-vON_ERROR_STOP=1", "-Pfooter=off"]
    command = psql if language == "sql" else [sys.executable]
    done = subprocess.run(
        command, input=code, env=environment, capture_output=True, text=True, check=False
    )
    assert (done.returncode, done.stderr) == (0, ""), code
    return done.stdout


def lines(text):
    """Without what differs between versions of the server: rows=3.00, and so the rule's width."""
    text = re.sub(r"(rows=\d+)\.00", r"\1", text)
    return [line.strip() for line in text.splitlines() if line.strip("-+ ")]


def test_tutorial(cluster, db):
    db.execute("DROP EXTENSION ontocache; DROP SCHEMA onto")
    target = {"PGHOST": str(cluster.home), "PGDATABASE": db.info.dbname, "PGUSER": "postgres"}
    page = (CHECKOUT / "docs" / "tutorial.md").read_text()
    examples = EXAMPLE.findall(page)
    assert sum(bool(expected) for *_, expected in examples) == page.count("```output") > 0
    for language, code, expected in examples:
        output = run(language, code, os.environ | target)
        if expected:
            assert lines(output) == lines(expected), code
