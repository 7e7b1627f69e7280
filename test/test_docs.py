"""The manual's examples run, its links lead somewhere, and its reference matches the catalogs."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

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


@pytest.mark.parametrize("name", ["README.md", "docs/tutorial.md"])
def test_examples(cluster, db, name):
    """Each sql or python block in turn, against the output block after it."""
    db.execute("DROP EXTENSION ontocache; DROP SCHEMA onto")
    target = {"PGHOST": str(cluster.home), "PGDATABASE": db.info.dbname, "PGUSER": "postgres"}
    page = (CHECKOUT / name).read_text()
    examples = EXAMPLE.findall(page)
    assert sum(bool(expected) for *_, expected in examples) == page.count("```output") > 0
    for language, code, expected in examples:
        output = run(language, code, os.environ | target)
        if expected:
            assert lines(output) == lines(expected), code


def test_links():
    pages = [CHECKOUT / "README.md", *(CHECKOUT / "docs").glob("*.md")]
    links = [
        page.parent / target
        for page in pages
        for target in re.findall(r"\]\(([\w./-]+)[)#]", page.read_text())
    ]
    assert len(links) > len(pages)
    assert [link for link in links if not link.exists()] == []


def test_the_reference_names_what_exists(db):
    page = (CHECKOUT / "docs" / "reference.md").read_text()
    table = page[page.index("## Functions and views") : page.index("## Settings")]
    objects = db.execute("""
        SELECT proname FROM pg_proc WHERE pronamespace = 'onto'::regnamespace UNION
        SELECT relname FROM pg_class WHERE relnamespace = 'onto'::regnamespace UNION
        SELECT typname FROM pg_type WHERE typnamespace = 'onto'::regnamespace""")
    assert set(re.findall(r"`(\w+)`", table)) <= {name for (name,) in objects}
    settings = db.execute("SELECT name FROM pg_settings WHERE name LIKE 'onto.%'")
    named = re.findall(r"`(onto\.\w+)`", page[page.index("## Settings") :])
    assert set(named) == {name for (name,) in settings}


def test_every_object_has_a_comment(db):
    uncommented = db.execute("""
        SELECT pg_describe_object(classid, objid, 0) FROM pg_depend
        WHERE refobjid = (SELECT oid FROM pg_extension WHERE extname = 'ontocache')
          AND deptype = 'e'
          AND NOT EXISTS (SELECT FROM pg_description WHERE (classoid, objoid) = (classid, objid))
          AND NOT EXISTS (SELECT FROM pg_type
                          WHERE oid = objid AND (typrelid <> 0 OR typelem <> 0))""")
    assert uncommented.fetchall() == []
