"""Axioms, literals and names as files and users bring them."""

import psycopg
import pytest

from support import owl
from support.cache import scalar
from support.owl import instances, names, state


@pytest.fixture
def store(module_db):
    module_db.execute("DELETE FROM onto.triples")
    return module_db


def ignored(connection):
    return connection.execute("TABLE onto.ignored_axioms ORDER BY 1").fetchall()


def defined(values):
    return f":A owl:equivalentClass [ owl:onProperty :p ; owl:someValuesFrom {values} ] ."


def restricted(datatype, facets):
    return defined(f"[ owl:onDatatype {datatype} ; owl:withRestrictions ( [ {facets} ] ) ]")


@pytest.mark.parametrize(
    ("axiom", "inside", "outside"),
    [
        (restricted("xsd:integer", "xsd:minInclusive 13 ; xsd:maxInclusive 19"), "15", "5, 80"),
        (restricted("xsd:string", r'xsd:pattern "\\p{L}+"'), '"Zoë"', '"Zoë!"'),
        (restricted("xsd:string", 'xsd:pattern "[a-z-[aeiou]]+"'), '"why"', '"who"'),
        (restricted("xsd:string", 'xsd:pattern "^a|b$"'), '"^a"', '"a", "b", "^ab$"'),
        (
            restricted("xsd:hexBinary", "xsd:length 2"),
            '"0aFF"^^xsd:hexBinary',
            '"0a"^^xsd:hexBinary',
        ),
        (restricted("rdf:PlainLiteral", "xsd:length 3"), '"rot@de"^^rdf:PlainLiteral', '"rojo"@es'),
        (defined("xsd:string"), '"a"^^xsd:token', '"a"@en, " a"^^xsd:token'),
        (defined("xsd:language"), '"en-GB"', '"en GB", "1a", "abcdefghi", "en-"'),
        (defined("xsd:NCName"), '"a-1"', '"a:b", "1a"'),
        (defined("xsd:integer"), '"4/2"^^owl:rational', '"1/3"^^owl:rational, 2e0'),
        (defined("[ owl:oneOf ( 0e0 ) ]"), "0.0e0", "-0e0, 0"),
        (defined(":T") + ":T a rdfs:Datatype ; owl:oneOf ( 30 40 ) .", "30.0", "35"),
        (
            defined(":T") + ":T a rdfs:Datatype ; owl:onDatatype xsd:integer ;"
            " owl:withRestrictions ( [ xsd:minInclusive 18 ] ) .",
            "18",
            "17",
        ),
    ],
)
def test_data_ranges(store, axiom, inside, outside):
    state(store, turtle=f"{axiom} :in :p {inside} . :out :p {outside} .")
    assert instances(store, "A") == {"in"}
    assert ignored(store) == []


def test_a_value_matches_its_other_spellings(store):
    state(store, turtle=':a :p "red", "x"^^xsd:token . :b :p "rot@de"^^rdf:PlainLiteral .')
    assert instances(store, 'p value "red@"^^rdf:PlainLiteral and p value "x"') == {"a"}
    assert instances(store, 'p value "rot"@de') == {"b"}


@pytest.mark.parametrize(
    "part",
    [
        "[ owl:onProperty :p ]",
        "[ owl:someValuesFrom :B ]",
        "[ owl:onProperty :p ; owl:someValuesFrom :B, :C ]",
        "[ owl:onProperty :p, :q ; owl:someValuesFrom :B ]",
        "[ owl:onProperty :p ; owl:someValuesFrom :B ; owl:allValuesFrom :C ]",
        "[ owl:onProperty :p ; owl:minCardinality -1 ]",
        "[ owl:onProperty :p ; owl:minQualifiedCardinality 1 ]",
        "[ owl:onProperty :p ; owl:hasSelf false ]",
        "[ owl:unionOf ( :B :C ) ; owl:complementOf :C ]",
        "[ owl:unionOf [ rdf:first :B, :C ; rdf:rest rdf:nil ] ]",
        "[ owl:unionOf ( :B xsd:integer ) ]",
    ],
)
def test_a_malformed_axiom_is_not_read_at_all(store, part):
    axioms = f":A rdfs:subClassOf :Sound, [ owl:intersectionOf ( :Half {part} ) ] ."
    state(store, turtle=f"{axioms} :a a :A . :Half a owl:Class .")
    assert names(store, "SELECT onto.classes_of(':a')") == {"A", "Sound"}
    assert [row[1:] for row in ignored(store)] == [
        ("not used: a class expression is malformed", True)
    ]


@pytest.mark.parametrize(
    "facet", ['xsd:pattern "(["', 'xsd:pattern "x{70000}"', 'xsd:length "x"', "xsd:whiteSpace 1"]
)
def test_a_bad_facet_makes_no_question_fail(store, facet):
    state(
        store,
        turtle=restricted("xsd:string", facet) + ':A rdfs:subClassOf :B . :a :p "x" . :b a :B .',
    )
    assert instances(store, "B") == {"b"}
    assert names(store, "SELECT onto.subclasses('B')") == {"A"}
    assert names(store, "TABLE onto.inconsistencies") == set()
    assert "malformed" in ignored(store)[0][1]


def test_a_padded_cardinality(store):
    number = '" 2 "^^xsd:nonNegativeInteger'
    state(
        store,
        turtle=f":p rdfs:domain :A . :a a [ owl:onProperty :p ; owl:minCardinality {number} ] .",
    )
    assert instances(store, "A") == {"a"}


def test_every_member_is_a_thing(store):
    state(store, turtle="rdfs:Class rdfs:subClassOf :Meta . :Book a rdfs:Class . :b a :Book .")
    assert instances(store, "Meta") == {"Book"}
    assert instances(store, "Thing") == {"Book", "b"}


def test_ignored_axioms_are_readable(store):
    turtle = """
        :o1 owl:imports :missing . :o2 owl:imports :missing .
        :GO_1 a owl:Class ; rdfs:label "nucleus" . :GO_2 a owl:Class ; rdfs:label "cell's wall" .
        :note a owl:AnnotationProperty ; rdfs:domain :GO_1 . :title rdfs:subPropertyOf rdfs:label .
        :x a swrl:Variable . :age a owl:DatatypeProperty . :GO_2 a owl:Class .
        [ a swrl:Imp ;
          swrl:body ( [ a swrl:BuiltinAtom ; swrl:builtin :less ; swrl:arguments ( :x 3 ) ] ) ;
          swrl:head ( [ a swrl:ClassAtom ; swrl:classPredicate :GO_1 ; swrl:argument1 :x ] ) ] ."""
    state(store, "GO_1 EquivalentTo not GO_2 or age max 2", turtle=turtle)
    rows = ignored(store)
    assert {row[0]: row[2] for row in rows} == {
        "Import: :missing": True,
        "Rule: :less(?x, 3) -> nucleus(?x)": True,
        "note Domain nucleus": False,
        r"nucleus EquivalentTo (not 'cell\'s wall') or (age max 2)": True,
        "title SubPropertyOf rdfs:label": True,
    }
    assert len(rows) == 5
    text, reason, _ = next(row for row in rows if "EquivalentTo" in row[0])
    assert all(part in reason for part in ('"or" in a super', '"not" is', '"max 2" is'))
    assert scalar(store, "SELECT onto.drop_axiom(%s)", text) > 0


def test_a_definition_in_the_style_of_owl_1(store):
    state(store, turtle=":A owl:intersectionOf ( :B :C ) . :a a :B, :C .")
    assert "A EquivalentTo B and C" in names(store, "SELECT onto.why('a Type A')")
    assert scalar(store, "SELECT onto.drop_axiom('A EquivalentTo B and C')") == 5
    assert names(store, "SELECT onto.classes_of('a')") == {"B", "C"}


@pytest.mark.parametrize("text", ["GO:0008150", "p some Self", "‘part of’ some “a process”"])  # noqa: RUF001
def test_other_spellings(store, text):
    process = "<http://purl.obolibrary.org/obo/GO_0008150>"
    labels = f':p rdfs:label "part of" . {process} rdfs:label "a process" .'
    state(store, turtle=f"{labels} :a a {process} ; :p :a . :b a owl:Thing .")
    assert instances(store, text) == {"a"}


@pytest.mark.parametrize("text", ["part of some A", '"part of" some A'])
def test_a_label_without_single_quotes_gets_a_hint(store, text):
    with pytest.raises(psycopg.errors.SyntaxError) as error:
        instances(store, text)
    assert "'part of'" in error.value.diag.message_hint


def test_a_misspelt_keyword_is_not_taken_for_a_property(store):
    with pytest.raises(psycopg.errors.SyntaxError, match="SubclassOf"):
        state(store, ":Car SubclassOf :Vehicle")


def test_notices(db):
    notices = []
    db.add_notice_handler(lambda notice: notices.append(notice.message_primary))
    db.execute("SELECT onto.load(%s, graph => 'urn:g')", [owl.TURTLE + ":A a owl:Class ."])
    db.execute("TABLE onto.concepts")
    db.execute("SELECT onto.classes_of('pizza:Italy'), onto.classes_of('urn:x:Italy')")
    assert notices == ["the default graph has no classes", 'unknown prefix "pizza"']
