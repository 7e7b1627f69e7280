"""What the SPARQL benchmarks share: the Berlin benchmark's data, a client, and checking answers.

Every system is asked from Python and hands over the same thing, the bytes of a whole document:
SPARQL JSON results, or N-Triples. They are parsed and compared outside the timing.
"""

import itertools
import json
import lzma
import re
from collections import Counter
from contextlib import contextmanager
from datetime import datetime
from functools import cache

from psycopg.pq import ExecStatus

import bsbm_generator
from support.cluster import Cluster, server_directory, write_server_file
from support.environment import SHARED_DATA
from support.rdf import XSD, parse_nquads
from support.results import read_json

PUBLIC = SHARED_DATA / "bsbm"
SOURCE = "BSBM's own data" if PUBLIC.exists() else "generated data"
MIXES = 500
MIX_LENGTH = 25

# Like the peers, the server gets enough memory to hold the data.
SERVER_SETTINGS = {"shared_buffers": "512MB"}

PREFIXES = """\
PREFIX bsbm: <http://www4.wiwiss.fu-berlin.de/bizer/bsbm/v01/vocabulary/>
PREFIX dc: <http://purl.org/dc/elements/1.1/>
PREFIX foaf: <http://xmlns.com/foaf/0.1/>
PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
PREFIX rev: <http://purl.org/stuff/rev#>
PREFIX xsd: <http://www.w3.org/2001/XMLSchema#>
"""

NUMERIC_TYPES = {XSD + name for name in ("integer", "int", "long", "decimal", "float", "double")}


@cache
def data_file():
    """A million triples, as N-Triples that the server may read."""
    path = server_directory("files-") / "bsbm.nt"
    if PUBLIC.exists():
        write_server_file(path, lzma.decompress((PUBLIC / "bsbm-1m.nt.xz").read_bytes()))
    else:
        bsbm_generator.write_data(path)
        path.chmod(0o644)
    return path


def mixes(pareto=None):
    """Lists of query texts, whose parameters follow that Pareto distribution or a uniform one."""
    if PUBLIC.exists():
        with lzma.open(PUBLIC / f"trace-{pareto or 'uniform'}.jsonl.xz", "rt") as lines:
            trace = list(map(json.loads, lines))
    else:
        trace = bsbm_generator.trace(MIXES, pareto)
    return in_mixes([each["query"] for each in trace])


def in_mixes(queries):
    starts = range(0, len(queries) - MIX_LENGTH + 1, MIX_LENGTH)
    return [queries[start : start + MIX_LENGTH] for start in starts]


@contextmanager
def loaded_cluster():
    """A cluster of its own with the data, vacuumed as autovacuum soon would."""
    cluster = Cluster.create(SERVER_SETTINGS)
    try:
        with cluster.connect() as connection:
            connection.execute("CREATE EXTENSION ontocache")
            connection.execute("SELECT onto.load_file(%s)", [str(data_file())])
            connection.execute("VACUUM ANALYZE")
            connection.execute("CHECKPOINT")
        yield cluster
    finally:
        cluster.discard()


class Session:
    """A new connection, whose server process has read nothing yet.

    It uses psycopg's thin layer over libpq: without the compiled module, which Debian lacks, a
    cursor takes longer than most of these queries.
    """

    def __init__(self, cluster, mode="on"):
        self.connection = cluster.connect()
        self.connection.execute(f"SET onto.cache = {mode}")
        self.libpq = self.connection.pgconn
        self.libpq.prepare(b"query", b"SELECT onto.sparql_text($1)")
        calls = ", ".join(f"(onto.sparql_text(${n + 1}))" for n in range(MIX_LENGTH))
        self.libpq.prepare(b"mix", f"VALUES {calls}".encode())
        self.libpq.prepare(b"update", b"SELECT onto.update($1)")

    def __enter__(self):
        return self

    def __exit__(self, *exception):
        self.connection.close()

    def _call(self, statement, texts):
        result = self.libpq.exec_prepared(statement, [text.encode() for text in texts])
        if result.status != ExecStatus.TUPLES_OK:
            raise RuntimeError(result.error_message.decode())
        return [result.get_value(row, 0) for row in range(len(texts))]

    def query(self, text):
        return self._call(b"query", [text])[0]

    def query_mix(self, mix):
        """All in one round trip."""
        return self._call(b"mix", mix)

    def update(self, text):
        return int(self._call(b"update", [text])[0])

    def empty_cache(self):
        self.connection.execute("SELECT onto.cache_reset()")


def _by_value(term):
    """The peers respell numbers and times, and round quotients differently."""
    if term.datatype in NUMERIC_TYPES:
        return float(f"{float(term.value):.9g}")
    if term.datatype == XSD + "dateTime":
        return datetime.fromisoformat(term.value.removesuffix("Z"))
    return term


def _rows(document):
    if not document.lstrip().startswith(b"{"):
        return Counter(
            {tuple(map(_by_value, quad[:3])) for quad in parse_nquads(document.decode())}
        )
    # Virtuoso names typed literals as a draft of the standard did.
    table = read_json(document.replace(b'"typed-literal"', b'"literal"'))
    return Counter(
        frozenset((name, _by_value(term)) for name, term in solution.items())
        for solution in table.solutions
    )


def answers_agree(query, ours, theirs, session):
    """Whether two documents hold the same rows, but for a choice among ties at a LIMIT."""
    ours, theirs = _rows(ours), _rows(theirs)
    if ours == theirs:
        return True
    ordered = re.fullmatch(r"(?s)(.*ORDER BY\s+(.*?))\s+(?:(?:LIMIT|OFFSET) \d+\s*)+", query)
    if not ordered:
        return False
    keys = set(re.findall(r"\?(\w+)", ordered[2]))

    def sort_keys(rows):
        return Counter(
            frozenset(each for each in row if each[0] in keys) for row in rows.elements()
        )

    return sort_keys(ours) == sort_keys(theirs) and theirs <= _rows(session.query(ordered[1]))


def distinct_queries(trace):
    return list(dict.fromkeys(itertools.chain.from_iterable(trace)))
