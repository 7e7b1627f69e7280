"""The manual's examples run, its links lead somewhere, and its names match the catalogs.

The examples of each released manual run too, on today's build.
"""

import gzip
import os
import re
import shutil
import subprocess
import sys

import pytest

from release.history import RELEASES
from support.cache import scalar
from support.cluster import wait_until
from support.environment import CHECKOUT
from support.program import serving


def pages_in(root):
    return [root / "README.md", *sorted((root / "docs").glob("*.md"))]


PAGES = pages_in(CHECKOUT)
BLOCK = re.compile(r"^```(\w+)\n(.*?)^```\n(?:```output\n(.*?)^```\n)?", re.M | re.S)
INTERPRETERS = {
    "sql": ["psql", "-Xq", "-vON_ERROR_STOP=1", "-Pfooter=off"],
    "python": [sys.executable],
    "sh": ["sh", "-e"],
}

FAMILY = """<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns="http://ex.org/">
    <Male rdf:about="http://ex.org/bo"/></rdf:RDF>"""


def lines(text):
    """Without what differs between runs and servers: times, estimates, rows=3.00, rules."""
    text = re.sub(r"[\d.]+ ms\b|estimate=\d+|(?<=\d)\.00(?= loops)", "", text)
    return [line.rstrip() for line in text.strip().splitlines() if line.strip("-+ ")]


class Manual:
    """Runs the examples of a page, as a reader would type them."""

    def __init__(self, db, directory, root, corrections):
        self.db = db
        self.root = root
        self.corrections = corrections
        self.directory = directory
        self.stand_ins = {}  # for the files and servers that an example makes up

    def examples(self, name, languages=("sql", "python")):
        page = (self.root / name).read_text()
        found = [block for block in BLOCK.findall(page) if block[0] in languages]
        assert sum(bool(expected) for *_, expected in found) == page.count("```output") and found
        return found

    def run(self, language, code, expected, db=None):
        for name, stand_in in self.stand_ins.items():
            code = re.sub(rf"(?<!\w){re.escape(name)}(?!\w)", stand_in, code)
        for wrong, right in self.corrections.items():
            expected = expected.replace(wrong, right)
        server = (db or self.db).info
        target = {"PGHOST": server.host, "PGDATABASE": server.dbname, "PGUSER": "postgres"}
        settings = {"PGOPTIONS": "-c client_min_messages=warning", "PGCLIENTENCODING": "UTF8"}
        done = subprocess.run(
            INTERPRETERS[language],
            input=code,
            cwd=self.directory,
            env=os.environ | target | settings,
            capture_output=True,
            encoding="utf-8",
            check=False,
        )
        if not expected.startswith("ERROR:"):
            assert (done.returncode, done.stderr) == (0, ""), code
        if expected:
            assert lines(done.stdout + done.stderr) == lines(expected), code

    def run_page(self, name, **options):
        for example in self.examples(name, **options):
            self.run(*example)


def root_of(release):
    return release.source if release else CHECKOUT


def edition(release, *values):
    """The parameters of a test of a release's manual, or of today's for None."""
    name = "-".join([release.version if release else "today", *values])
    return pytest.param(release, *values, id=name, marks=release.marks if release else ())


EDITIONS = [edition(release) for release in (None, *RELEASES)]


@pytest.fixture
def manual(db, tmp_path, release):
    return Manual(db, tmp_path, root_of(release), release.corrections if release else {})


@pytest.fixture
def roles(db):
    names = "analyst, auditor, webshop"
    db.execute("".join(f"CREATE ROLE {name};" for name in names.split(", ")))
    yield
    db.execute(f"DROP OWNED BY {names}; DROP ROLE {names}")


def pages_with_sql(but):
    return [
        edition(release, str(page.relative_to(root_of(release))))
        for release in (None, *RELEASES)
        if not (release and release.is_missing)
        for page in pages_in(root_of(release))
        if "```sql" in page.read_text() and page.stem not in but
    ]


@pytest.mark.usefixtures("roles", "configure")
@pytest.mark.parametrize(
    ("release", "name"), pages_with_sql(but=("loading", "operations", "functions"))
)
def test_examples(manual, db, name):
    if "CREATE EXTENSION ontocache;" in (manual.root / name).read_text():
        db.execute("DROP EXTENSION ontocache; DROP SCHEMA onto")
    manual.run_page(name)


@pytest.mark.parametrize("release", [None])
@pytest.mark.parametrize("needed", ["pg_trgm", "postgis"])
def test_functions_page(manual, db, needed):
    if not scalar(db, "SELECT count(*) FROM pg_available_extensions WHERE name = %s", needed):
        pytest.skip(f"the extension {needed} is not installed")
    for example in manual.examples("docs/functions.md"):
        if "postgis" in example[1] and needed != "postgis":
            break
        manual.run(*example)


@pytest.mark.parametrize("release", EDITIONS)
def test_examples_of_loading(manual, server_file, tmp_path):
    dump = gzip.compress(b"<urn:s> <urn:p> <urn:o> .\n")
    manual.stand_ins = {
        "/data/family.owl": server_file("family.owl", FAMILY),
        "/data/dump.nt.gz": server_file("dump.nt.gz", dump),
    }
    manual.run_page("docs/loading.md", languages=("sql", "sh"))
    assert all(word in (tmp_path / "store.trig").read_text() for word in ("ann", "Male", "urn:o"))


@pytest.mark.parametrize("release", [edition(None)])
def test_examples_of_the_program(manual, db, tmp_path):
    (tmp_path / "family.ttl").write_text("@prefix : <http://ex.org/> . :ann :hasChild :bo .")
    manual.run_page("docs/program.md", languages=("sh",))
    assert b"/cy>" in gzip.decompress((tmp_path / "store.nq.gz").read_bytes())
    with serving(db) as endpoint:
        manual.stand_ins = {"http://127.0.0.1:7878": endpoint.url}
        manual.run_page("docs/http.md", languages=("sh",))


@pytest.mark.usefixtures("roles")
@pytest.mark.parametrize("release", EDITIONS)
def test_examples_of_operations(manual, db, spare_cluster, configure, tmp_path):
    configure("wal_retrieve_retry_interval", "10ms")
    configure("max_sync_workers_per_subscription", "4")
    copied = "SELECT every(srsubstate IN ('s', 'r')) FROM pg_subscription_rel"
    with spare_cluster.database() as publisher:
        publisher.execute("INSERT INTO onto.triples VALUES ('<urn:s>', '<urn:p>', '1')")
        manual.stand_ins = {
            "host=primary dbname=shop": spare_cluster.conninfo(publisher.info.dbname),
            "primary": str(spare_cluster.home),
            "shop": db.info.dbname,
        }
        try:
            for language, code, expected in manual.examples("docs/operations.md", ("sql", "sh")):
                side = publisher if code.startswith("-- On the publisher") else db
                manual.run(language, code, expected, side)
            wait_until(lambda: scalar(db, copied))
        finally:
            db.execute("DROP SUBSCRIPTION IF EXISTS store")
            db.execute("DROP DATABASE IF EXISTS shop_copy")
    assert scalar(db, "SELECT onto.ask('ASK { <urn:s> <urn:p> 1 }')")
    assert (tmp_path / "standby" / "standby.signal").exists()
    shutil.rmtree(tmp_path / "standby")


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.M)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def test_links():
    links = [
        (page.parent / target if target else page, anchor)
        for page in PAGES
        for target, anchor in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", page.read_text())
    ]
    assert len(links) > len(PAGES)
    assert [page for page, _ in links if not page.exists()] == []
    assert [
        (page, anchor) for page, anchor in links if anchor and anchor not in anchors(page)
    ] == []


def test_the_manual_names_what_exists(db):
    objects = db.execute("""
        SELECT proname FROM pg_proc WHERE pronamespace = 'onto'::regnamespace UNION
        SELECT relname FROM pg_class WHERE relnamespace = 'onto'::regnamespace UNION
        SELECT typname FROM pg_type WHERE typnamespace = 'onto'::regnamespace""")
    objects = {name for (name,) in objects}
    settings = db.execute("SELECT substr(name, 6) FROM pg_settings WHERE name LIKE 'onto.%'")
    settings = {name for (name,) in settings}
    named = {name for page in PAGES for name in re.findall(r"\bonto\.(\w+)", page.read_text())}
    assert named <= objects | settings

    reference = (CHECKOUT / "docs" / "reference.md").read_text()
    of_objects, of_settings = reference.split("## Functions and views")[1].split("## Settings")
    assert set(re.findall(r"`(\w+)`", of_objects)) <= objects
    assert set(re.findall(r"`onto\.(\w+)`", of_settings)) == settings


def test_every_object_has_a_comment(db):
    uncommented = db.execute("""
        SELECT pg_describe_object(classid, objid, 0) FROM pg_depend
        WHERE refobjid = (SELECT oid FROM pg_extension WHERE extname = 'ontocache')
          AND deptype = 'e'
          AND NOT EXISTS (SELECT FROM pg_description WHERE (classoid, objoid) = (classid, objid))
          AND NOT EXISTS (SELECT FROM pg_type
                          WHERE oid = objid AND (typrelid <> 0 OR typelem <> 0))""")
    assert uncommented.fetchall() == []
