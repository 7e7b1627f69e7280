"""onto.export: its layout, and that loading an export gives the dataset back."""

import psycopg
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support.documents import export, load, read
from support.environment import scaled
from support.isomorphism import assert_isomorphic
from support.rdf import RDF, XSD, blank, iri, literal, parse_graph, parse_nquads, stored_quads

EX = "http://ex.org/"
WITH_GRAPHS = ("nquads", "trig", "jsonld")
DATASET = f"""@prefix ex: <{EX}> .
    ex:s a ex:C ; ex:p 1, "x\\ny" . ex:t ex:p <{EX}a/b> .
    ex:g {{ ex:s ex:p "1"^^ex:T }} ex:empty {{}}"""


def test_trig_layout(db):
    db.execute("DELETE FROM onto.prefixes")
    load(
        db, f"@prefix ex: <{EX}> . ex:s a ex:C . ex:s ex:p 1 . ex:s ex:p 2 . ex:g {{ ex:s a ex:C }}"
    )
    load(db, f"<{EX}empty> {{}}")
    assert export(db, "trig").splitlines() == [
        f"@prefix ex: <{EX}> .",
        "",
        "ex:s a ex:C ;",
        "    ex:p 1 ,",
        "        2 .",
        "",
        "ex:g {",
        "    ex:s a ex:C .",
        "}",
        "",
        "ex:empty {",
        "}",
    ]


def test_choice_of_graph(db):
    load(db, DATASET)
    named = f'<{EX}s> <{EX}p> "1"^^<{EX}T>'
    assert len(export(db).splitlines()) == 5
    assert len(export(db, "ntriples").splitlines()) == 4
    assert export(db, "ntriples", EX + "g") == f"{named} .\n"
    assert export(db, "nquads", EX + "g") == f"{named} <{EX}g> .\n"
    assert export(db, "nquads", EX + "empty") == export(db, "nquads", EX + "absent") == ""


def test_rdfxml(db):
    load(db, DATASET)
    named = {(iri(EX + "s"), iri(EX + "p"), literal("1", EX + "T"))}
    assert set(parse_graph(export(db, "rdfxml", EX + "g").encode(), "rdfxml", EX)) == named
    with pytest.raises(psycopg.errors.FeatureNotSupported, match=f"named graph <{EX}g>"):
        export(db, "rdfxml")
    db.execute(f"SELECT onto.update('CLEAR GRAPH <{EX}g>')")
    load(db, f'[] <{EX}p> " <a>&\\r\\n\\n"@en .')
    triples = {quad[:3] for quad in stored_quads(db)}
    assert_isomorphic(parse_graph(export(db, "rdfxml").encode(), "rdfxml", EX), triples)


@pytest.mark.parametrize(
    ("triple", "message"),
    [
        ("<x:s> <x:p/> 1 .", "cannot express the predicate <x:p/>"),
        ('<x:s> <x:p> "\\u0000" .', "cannot hold the character U.0000"),
        ("<x:s\\uFFFF> <x:p> 1 .", "cannot hold the character U.FFFF"),
    ],
)
def test_what_rdfxml_cannot_say(module_db, triple, message):
    with module_db.transaction(force_rollback=True):
        load(module_db, triple)
        with pytest.raises(psycopg.DatabaseError, match=message):
            export(module_db, "rdfxml")


def test_errors(db):
    with pytest.raises(psycopg.errors.InvalidParameterValue, match="nquads, trig"):
        export(db, "owlxml")
    db.execute("SET ROLE pg_monitor")
    with pytest.raises(psycopg.errors.InsufficientPrivilege):
        export(db)


@pytest.mark.parametrize("syntax", ["nquads", "trig"])
def test_kept_terms_can_be_kept_again(module_db, syntax):
    with module_db.transaction(force_rollback=True):
        load(
            module_db, '<x:a b> <p> "a"@en_US <x:{%}> .\n_:b <x:p> "b"^^<x:#a#b> .', on_error="keep"
        )
        quads, document = stored_quads(module_db), export(module_db, syntax)
    assert len(quads) == 2
    assert_isomorphic(read(module_db, document, on_error="keep"), quads)


def test_unusable_prefix_is_left_out(db):
    db.execute("INSERT INTO onto.prefixes VALUES ('1st', 'x:'), ('dot.', 'x:')")
    load(db, "<x:s> <x:p> <x:o> .")
    assert export(db, "turtle").endswith("\n<x:s> <x:p> <x:o> .\n")


local_names = st.lists(st.sampled_from([*"ab1_-.:/~é·𝄞", "%20", "true"]), max_size=3).map("".join)
iris = st.builds(str.__add__, st.sampled_from([EX, EX + "a#", XSD, "x:"]), local_names).map(iri)
resources = iris | st.sampled_from(["b1", "B1", "0", "a.b", "é"]).map(blank)
texts = st.text(max_size=6) | st.text("\"'\\\n\r\t\0 #.<u", max_size=6)
literals = st.one_of(
    st.builds(literal, texts),
    st.builds(literal, texts, lang=st.sampled_from(["en", "de-1996"])),
    st.builds(literal, texts, iris.map(lambda term: term.value)),
    st.builds(
        literal,
        st.text("01+-.eE", max_size=4) | st.sampled_from(["true", "TRUE", "1.5", "-1e0"]),
        st.sampled_from([XSD + name for name in ("integer", "decimal", "double", "boolean")]),
    ),
)
predicates = iris | st.just(iri(RDF + "type"))
datasets = st.sets(
    st.tuples(resources, predicates, resources | literals, st.none() | resources), max_size=8
)


@settings(derandomize=True, database=None, deadline=None, max_examples=scaled(50))
@given(datasets)
def test_round_trip(module_db, quads):
    with module_db.transaction(force_rollback=True):
        module_db.execute("INSERT INTO onto.prefixes VALUES ('', %s), ('true', 'x:')", [EX])
        module_db.cursor().executemany(
            "INSERT INTO onto.triples VALUES (%s, %s, %s, %s)",
            [[term and repr(term) for term in quad] for quad in quads],
        )
        documents = {s: export(module_db, s) for s in (*WITH_GRAPHS, "ntriples", "turtle")}

    default_graph = {quad for quad in quads if quad[3] is None}
    assert_isomorphic(parse_nquads(documents["nquads"]), quads)
    for syntax, document in documents.items():
        expected = quads if syntax in WITH_GRAPHS else default_graph
        assert_isomorphic(read(module_db, document, format=syntax), expected)
        assert_isomorphic(read(module_db, document), expected)


@pytest.mark.parametrize("syntax", ["turtle", "rdfxml", "jsonld"])
def test_another_parser_reads_it(db, shared_data, syntax):
    content = (shared_data / "owl" / "primer.owl").read_bytes()
    load(db, content, base=EX)
    exported = parse_graph(export(db, syntax).encode(), syntax, EX)
    assert_isomorphic(exported, parse_graph(content, "rdfxml", EX))
