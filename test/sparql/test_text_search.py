"""text:query in SPARQL: its forms, its words, and its place among the other operators."""

import psycopg
import pytest

from support.cache import PREFIX, observe, scalar, solutions, start, stop, update
from support.search import create_index, drop_index, expected, found, ranked, subjects_query
from support.sparql import canonical, failure
from support.views import create_view

DATA = """INSERT DATA {
    :a :label "red fox"@en, "roter Fuchs"@de ; a :Animal ; :note "sly" .
    :b :label "The quick red foxes were running"@en-GB ; a :Animal .
    :c :label "red wine" ; :note "no fox in the bottle" .
    :d :label "fox", :fox, 1984 .
    :e :label "theory of AC/DC: a 50% e-mail" .
    :f :label "FUCHS"@de, "foxes"@tlh .
    :q :wants "wine", "Fuchs", :nothing .
    GRAPH :g { :a :label "red fox"@en . :h :label "grey fox", "arctic fox in the snow" }
    GRAPH :k { :i :label "a fox of another kind" }
}"""


@pytest.fixture(scope="module")
def zoo(module_db):
    create_index(module_db, "note", "english")
    update(module_db, DATA)
    create_index(module_db)
    return module_db


@pytest.fixture(params=["off", "on", "always"])
def planned(zoo, request):
    zoo.execute(f"SET onto.shortcuts = '{request.param}'")
    yield zoo
    zoo.execute("RESET onto.shortcuts")


def rows(connection, query):
    return [" ".join(row) for row in observe(connection, query)[0]]


@pytest.mark.parametrize(
    ("words", "subjects", "matched", "ranked_by"),
    [
        ("fox", "a b d", "fox", "fox"),
        ("FOXES", "a b f", "foxes", "foxes"),
        ("fuchs", "a f", "fuchs", "fuchs"),
        ("1984", "d", "1984", "1984"),
        ("fox wine", "a b c d", "fox | wine", "fox | wine"),
        ("fox OR wine || ox", "a b c d", "fox | wine | ox", "fox | wine | ox"),
        ("red AND fox", "a b", "red & fox", "red | fox"),
        ("red && fox", "a b", "red & fox", "red | fox"),
        ("+red +fox", "a b", "red & fox", "red | fox"),
        ("+red fox", "a b c", "red", "red | fox"),
        ("red -fox", "c", "red & !fox", "red"),
        ("red !fox", "c", "red & !fox", "red"),
        ("red NOT fox", "c", "red & !fox", "red"),
        ("NOT fox AND red", "c", "red & !fox", "red"),
        ("red AND NOT (quick OR wine)", "a", "red & !(quick | wine)", "red"),
        ("red AND (quick wine)", "b c", "red & (quick | wine)", "red | quick | wine"),
        ("1984 OR red AND wine", "c", "red & wine", "1984 | red | wine"),
        ('"red fox"', "a b", "red <-> fox", "red | fox"),
        ('"fox red"', "", "fox <-> red", "red | fox"),
        ('red -"red fox"', "c", "red & !(red <-> fox)", "red"),
        ("qui*", "b", "qui:*", "qui:*"),
        ("wine - ANDES", "c", "wine | andes", "wine | andes"),
        ("the AND fox", "a b", "the & fox", "the | fox"),
        ("the", "", "the", "the"),
    ],
)
def test_words(zoo, words, subjects, matched, ranked_by):
    hits = ranked(zoo, words)
    assert " ".join(sorted(subject for subject, _, _ in hits)) == subjects
    assert sorted(hits) == expected(zoo, matched, ranked_by)
    assert hits == sorted(hits, key=lambda hit: -hit[2])


@pytest.mark.parametrize(
    ("words", "subjects"),
    [
        ("the*", "e"),
        ("AC/DC", "e"),
        (r"AC/DC\\: 50%", "e"),
        ('"AC/DC: a" ', "e"),
        ("e-mail", "e"),
        (r"wine\u0000ox", "c"),
        (r"wine\u3000ox", "c"),
        (r"\u3000red\u3000NOT\u3000fox\u3000", "c"),
        ("", ""),
        ('() "" ...', ""),
        (r"x\' & \'fox", "a b d"),
    ],
)
def test_punctuation(zoo, words, subjects):
    assert found(zoo, words) == subjects


@pytest.mark.parametrize(
    ("words", "sqlstate", "message"),
    [
        ("f?x", "0A000", "wildcards"),
        ("*ox", "0A000", "wildcards"),
        ("f*x", "0A000", "wildcards"),
        ("*", "0A000", "wildcards"),
        ("fox~", "0A000", "fuzzy"),
        ('"red fox"~2', "0A000", "proximity"),
        ("(fox)^2", "0A000", "boosts"),
        ("[a TO b]", "0A000", "ranges"),
        ("label:fox", "0A000", "fields"),
        ("/f.x/", "0A000", "regular expressions"),
        ("-fox", "0A000", "only exclude"),
        ("red AND (NOT fox)", "0A000", "only exclude"),
        ('"red fox', "42601", "unclosed quote"),
        ("(fox", "42601", "unclosed parenthesis"),
        ("fox)", "42601", "closes nothing"),
        ("fox AND", "42601", "no word follows"),
        ("OR fox", "42601", "in place of a word"),
        ("fox\\", "42601", "backslash"),
        pytest.param("fox " * 3000, "54000", "8192 bytes", id="long"),
    ],
)
def test_words_that_are_refused(zoo, words, sqlstate, message):
    error = failure(ranked, zoo, words)
    assert error.sqlstate == sqlstate
    assert message in error.message_primary


def test_what_the_servers_parser_takes_for_a_word(db):
    create_index(db)
    update(
        db,
        """INSERT DATA { :a :label 'fox/wolf', 'St.Louis', 'a <fox> b', 'Café' .
           :b :label 'anti inflammatory' . :c :label 'anti-inflammatory' }""",
    )
    assert found(db, "wolf louis fox cafe") == ""
    assert (found(db, "anti-inflammatory"), found(db, '"anti inflammatory" ')) == ("c", "b c")


def test_the_most_words_and_the_deepest(zoo):
    assert found(zoo, " ".join(f"w{i}*" for i in range(1200)) + " wine") == "c"
    assert found(zoo, "(" * 4000 + "wine" + ")" * 4000) == "c"


@pytest.mark.parametrize(
    ("pattern", "answer"),
    [
        ("?s text:query 'fox'", "a b c d"),
        ("?s <http://jena.apache.org/text#query> ('fox')", "a b c d"),
        ("(?s) text:query (:label 'fox')", "a b d"),
        ("(?s ?score) text:query (:note 'foxes')", "c"),
        ("?s text:query (:note :label :note 'sly red')", "a a b c"),
        ("?s text:query (:label 'fox' 2)", "a d"),
        ("?s text:query (:label 'fox' -1)", "a b d"),
        ("?s text:query ('fox' 1)", "d"),
        ("?s text:query (:label 'fox' 'lang:en')", "a b"),
        ("?s text:query (:label 'fox' 1 'lang:EN-gb')", "b"),
        ("?s text:query (:label 'fox' 'lang:none')", "d"),
        ("?s text:query (:label 'fox' 'lang:*')", "a b"),
        ("?s text:query (:label 'fox fuchs'@de)", "a f"),
        ("(?s [] 'fox') text:query 'fox'", "d"),
        ("(?s [] [] [] :note) text:query 'fox'", "c"),
        ("(?s 7) text:query 'fox'", ""),
        (":a text:query 'sly' . ?s :note 'sly'", "a"),
        (":unknown text:query 'sly' . ?s :note 'sly'", ""),
        ("?s a :Animal ; text:query 'quick', 'red' ; :label ?l", "b"),
        ("[ text:query 'wine' ; :note ?s ]", "no fox in the bottle"),
        ("(?x ?score ?t) text:query (:label 'wine') . ?s :label ?t", "c"),
        ("?s a :Animal . ?s text:query (:label 'fox' 2)", "a"),
        ("?s a :Animal FILTER EXISTS { ?s text:query 'quick' }", "b"),
        ("?s a :Animal FILTER NOT EXISTS { ?s text:query 'quick' }", "a"),
        ("?s a :Animal MINUS { ?s text:query 'quick' }", "a"),
        ("?s a :Animal OPTIONAL { (?s ?n) text:query 'quick' } FILTER(!BOUND(?n))", "a"),
        ("{ ?s text:query 'wine' } UNION { ?s text:query 'sly' }", "a c"),
        ("{ SELECT ?s { (?s ?n) text:query 'red' } ORDER BY ?n LIMIT 1 } ?s a []", "b"),
        ("{ SELECT (COUNT(*) AS ?s) { [] text:query 'red' } }", "3"),
        ("(?s ?n) text:query 'wine' FILTER(DATATYPE(?n) = xsd:float && ?n > 0)", "c"),
        ("GRAPH :g { ?s text:query 'fox' }", "a h h"),
        ("GRAPH :missing { ?s text:query 'fox' }", ""),
        ("GRAPH ?s { [] text:query 'fox' }", "g g g k"),
        ("GRAPH ?s { [] text:query ('fox' 2) }", "g g k"),
        ("VALUES ?g { :k } GRAPH ?g { ?s text:query ('fox' 1) }", "i"),
        ("GRAPH ?g { (?s ?n ?t ?g) text:query 'kind' }", "i"),
        ("GRAPH :k { ([] [] [] ?s) text:query 'fox' }", "k"),
        ("GRAPH ?s { FILTER NOT EXISTS { [] text:query 'grey' } }", "k"),
        ("VALUES ?w { 'wine' 'fox'@en UNDEF } ?s text:query (:label ?w)", "a b c"),
        ("?s text:query ?w VALUES ?w { 'wine' }", "c"),
        ("BIND(CONCAT('wi', 'n*') AS ?w) ?s text:query ?w", "c"),
        (":q :wants ?w . ?s text:query ?w ; a :Animal", "a"),
        ("?s text:query ?w . :q :wants ?w", "a c f"),
        (":q :wants ?w OPTIONAL { ?s text:query ?w } FILTER(BOUND(?s))", "a c f"),
        (":q :wants ?w { ?s text:query (:label ?w) } UNION { ?s text:query (:note ?w) }", "a c f"),
        (":q :wants ?s FILTER NOT EXISTS { [] text:query ?s }", "nothing"),
        ("GRAPH ?g { ?s text:query ?w } VALUES ?w { 'kind' 'grey' }", "h i"),
        ("(?x [] ?t) text:query (:note 'fox') . ?s text:query (:label ?t)", "a b d"),
        ("?s text:query ?w { BIND('sly' AS ?w) ?x text:query ?w OPTIONAL { ?x a ?c } }", "a"),
    ],
)
def test_patterns(planned, pattern, answer):
    assert " ".join(rows(planned, f"SELECT ?s {{ {pattern} }}")) == answer
    distinct = rows(planned, f"SELECT DISTINCT ?s {{ {pattern} }}")
    assert distinct == sorted(set(rows(planned, f"SELECT ?s {{ {pattern} }}")))


@pytest.mark.parametrize(
    ("pattern", "message"),
    [
        ("?s text:query (:wants 'fox')", "predicate <urn:x:wants> has no text index"),
        ("?s :none ?o . ?s text:query (:wants 'fox')", "has no text index"),
        ("?s text:query (:label)", "has no words"),
        ("?s text:query ()", "has no words"),
        ("?s text:query (:label ('fox'))", "has no words"),
        ("?s text:query ('fox' 'highlight:')", 'does not support the argument "highlight:"'),
        ("?s text:query ('fox' 1.5)", "does not support the argument"),
        ("?s text:query ('fox' 'lang:e n')", "does not support the argument"),
        ("?s text:query ('fox' ?limit)", "a variable only for its words"),
        ("(?a ?b ?c ?d ?e ?f) text:query 'fox'", "more than 5 outputs"),
        ("?s text:query ?w", "?w is not bound"),
        ("?s text:query ?w OPTIONAL { :q :wants ?w }", "?w is not bound"),
    ],
)
def test_patterns_that_are_refused(zoo, pattern, message):
    assert message in failure(solutions, zoo, f"SELECT * {{ {pattern} }}").message_primary


def test_datasets(zoo):
    texts = "{ (?s [] ?t) text:query (:label 'fox' 3) }"
    assert rows(zoo, f"SELECT ?s FROM :g FROM :k {texts}") == ["a", "h", "h"]
    assert rows(zoo, f"SELECT ?s FROM NAMED :k {{ GRAPH ?g {texts} }}") == ["i"]
    graphs = "SELECT ?g ?s { (?s [] [] ?g) text:query (:label '+red +fox') }"
    assert rows(zoo, graphs) == ["a", "b"]
    with zoo.transaction():
        zoo.execute("SET LOCAL onto.union_default_graph = on")
        assert found(zoo, "+red +fox") == "a b"
        assert rows(zoo, graphs) == ["a", "b", "g a"]


def test_keys(zoo):
    def key(pattern):
        return canonical(zoo, f"SELECT ?s {{ {pattern} }}")

    assert key("(?s ?a) text:query (:p :q 'x' 2) . ?s a :C") == key(
        "?s a :C . (?s ?b) text:query (:q :p 'x' 2)"
    )
    different = [
        "?s text:query 'x'",
        "?s text:query 'y'",
        "?s text:query 'x'@en",
        "?s text:query ?s",
        "?s text:query (:p 'x')",
        "?s text:query (:q 'x')",
        "?s text:query ('x' 1)",
        "?s text:query ('x' 'lang:en')",
        "(?a ?s) text:query 'x'",
        "(?a ?b ?s) text:query 'x'",
        "(?s ?a ?b ?c) text:query 'x'",
        "(?s ?a ?s) text:query 'x'",
    ]
    assert len({key(pattern) for pattern in different}) == len(different)


def test_a_plan(zoo):
    query = PREFIX + "SELECT * { GRAPH ?g { (?s ?n) text:query (:label 'fox' 5 'lang:en') } }"
    plan = scalar(zoo, "SELECT string_agg(line, ' ') FROM onto.explain(%s) line", query)
    assert 'Search (?s ?n) text:query (<urn:x:label> "fox" 5 "lang:en") in ?g' in plan


def test_the_cache(db):
    def state():
        answer, was_hit = observe(db, subjects_query("foxes"))
        return len(answer), was_hit

    create_index(db)
    assert [state(), state()] == [(0, False), (0, True)]
    for request, outcome in [
        ("INSERT DATA { :a :label 'fox'@en, 'fox' }", (1, False)),
        ("INSERT DATA { :a :note 'foxes' . GRAPH :g { :a :label 'foxes' } }", (1, True)),
        ("INSERT DATA { :b :label 'fox'@en }", (2, False)),
        ("DELETE DATA { :a :label 'fox'@en }", (1, False)),
    ]:
        update(db, request)
        assert state() == outcome
    for config, count in ("english", 2), ("simple", 0):
        create_index(db, config=config)
        assert [state(), state()] == [(count, False), (count, True)]
    assert rows(db, "SELECT ?s { ?s text:query 'foxes' }") == []
    create_index(db, "note")
    assert rows(db, "SELECT ?s { ?s text:query 'foxes' }") == ["a"]

    start(db, "page")
    state()
    stop(db, "page", "value")
    drop_index(db)
    assert "no text index" in failure(state).message_primary
    assert start(db, "page") is None


def test_inference(db):
    create_index(db)
    create_index(db, "name")
    update(db, "INSERT DATA { :a :label 'fox' . :b :nick 'fox cub' . :c :other 'x' }")
    db.execute("SET onto.inference = on")
    assert found(db, "fox") == "a"
    for request, subjects in [
        ("INSERT DATA { :a owl:sameAs :c }", "a c"),
        ("INSERT DATA { :nick rdfs:subPropertyOf :label }", "a b c"),
        ("INSERT DATA { :d :nick 'a fox' }", "a b c d"),
        ("DELETE DATA { :a owl:sameAs :c }", "a b d"),
        ("DELETE DATA { :nick rdfs:subPropertyOf :label }", "a"),
        ("INSERT DATA { :nick rdfs:subPropertyOf :label }", "a b d"),
    ]:
        update(db, request)
        assert found(db, "fox") == subjects
        assert rows(db, "SELECT ?s { ?s text:query 'fox' }") == subjects.split()
    db.execute("RESET onto.inference")
    assert found(db, "fox") == "a"


def test_views_and_updates(db):
    create_index(db)
    update(db, DATA)
    create_view(db, "foxes", "SELECT ?s ?text { (?s [] ?text) text:query 'fox' }")
    texts = "SELECT string_agg(text::text, ', ' ORDER BY text::text) FROM foxes WHERE s = 'urn:x:a'"
    assert scalar(db, texts) == "red fox"
    update(
        db,
        """INSERT DATA { :a :label 'new fox' } ;
           DELETE { ?s :label ?t } INSERT { ?s :label 'old fox' }
           WHERE { (?s [] ?t) text:query 'new' }""",
    )
    assert scalar(db, texts) == "old fox, red fox"
    with pytest.raises(psycopg.errors.SyntaxError, match="blank node"):
        update(db, "DELETE WHERE { ?s text:query (:label 'fox') }")


def test_a_prefix_of_the_users_own(db):
    db.execute("INSERT INTO onto.prefixes VALUES ('text', 'urn:x:')")
    update(db, "INSERT DATA { :a :query 'fox' }")
    assert rows(db, "SELECT ?s { ?s text:query 'fox' }") == ["a"]
