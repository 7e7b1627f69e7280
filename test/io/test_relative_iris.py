"""A file's URL is the base of Turtle, and never of N-Triples or N-Quads."""

import gzip

import psycopg
import pytest

from support.documents import load_error, read
from support.rdf import iri, stored_quads

PREFIX = "@prefix : <x:> .\n"
RELATIVE = b"<x:s> <x:p> <x:o> .\n<x:s> <x:p> <o> .\n"


def read_file(db, path, **options):
    named = "".join(f", {name} => %({name})s" for name in options)
    with db.transaction(force_rollback=True):
        db.execute(f"SELECT onto.load_file(%(path)s{named})", {"path": path, **options})
        return {quad[2] for quad in stored_quads(db)}


@pytest.mark.parametrize(
    ("name", "content", "named"),
    [
        ("a.nt", RELATIVE, None),
        ("A.NT.GZ", gzip.compress(RELATIVE), None),
        ("a.nq", RELATIVE + b"<x:s> <x:p> <x:o> <x:g> .", None),
        ("a.nt", b"<x:s> <x:p> <x:o>, <x:o> .\n" + RELATIVE, None),
        ("dump", RELATIVE, None),
        ("a.ttl", b"<x:s> <x:p> <x:o> <x:g> .\n" + RELATIVE, None),
        ("a.ttl", RELATIVE, "ntriples"),
        ("a.nq", RELATIVE, "nquads"),
    ],
    ids=range(8),
)
def test_relative_iri_in_lines(module_db, server_file, name, content, named):
    path = server_file(name, content)
    with pytest.raises(psycopg.errors.InvalidTextRepresentation, match='"o" is relative'):
        read_file(module_db, path, format=named)
    assert read_file(module_db, path, format=named, base="y:/") == {iri("x:o"), iri("y:/o")}
    assert read_file(module_db, path, format=named, on_error="skip") == {iri("x:o")}
    assert read_file(module_db, path, format=named, on_error="keep") == {iri("x:o"), iri("o")}


@pytest.mark.parametrize(
    ("name", "head", "named"),
    [("a.ttl", "", None), ("a.nt", "", "turtle"), ("a.nt", PREFIX, None), ("a.owl", PREFIX, None)],
)
def test_relative_iri_in_turtle(module_db, server_file, name, head, named):
    path = server_file(name, head.encode() + RELATIVE)
    resolved = iri(f"file://{path.removesuffix(name)}o")
    assert read_file(module_db, path, format=named) == {iri("x:o"), resolved}


@pytest.mark.parametrize("named", [None, "ntriples", "nquads"])
@pytest.mark.parametrize("line", ["<s> <x:p> <x:o> .", '<x:s> <x:p> "1"^^</t> .'])
def test_relative_iri_in_content(module_db, line, named):
    assert '"base"' in load_error(module_db, line, format=named).message_hint
    assert "y:/" in str(read(module_db, line, format=named, base="y:/"))
