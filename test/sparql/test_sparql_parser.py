"""What the W3C suites leave out: spellings, messages, limits, and corners of the translation."""

import pytest

from support.sparql import canonical, columns, failure, select, unordered, update


@pytest.fixture(scope="module")
def db(module_db):
    update(module_db, "INSERT DATA { :a :p 1, 2; :q :b. :b :p 3 }")
    return module_db


def parse(db, text):
    """Without a prologue, so that places are those of the text."""
    return db.execute("SELECT onto.canonical(%s)", (text,)).fetchone()[0]


@pytest.mark.parametrize(
    ("text", "plain"),
    [
        ("\ufeffASK {}", "ASK {}"),
        ("# one\rASK # two\r\n{ ?s ?p ( # three\n) } # four", "ASK { ?s ?p rdf:nil }"),
        ("aSk{fIlTeR(isuri(uri($x))&&TRUE)}", "ASK { FILTER(isIRI(IRI(?x)) && true) }"),
        ("SELECT*{?s a?o}LIMIT10", "SELECT * { ?s rdf:type ?o } LIMIT 10"),
        ("ASK { FILTER(?a -1*2 +3) }", "ASK { FILTER((?a - (1 * 2)) + 3) }"),
        (r"\u0041SK { ?\u00E9 rdf:\u0074ype ?é }", "ASK { ?x a ?x }"),
        ("ASK { ?日本語 ?𝒳 ?a·b }", "ASK { ?s ?p ?o }"),
        (
            r"ASK { ?s rdf:a\.b%20c ?o }",
            "ASK { ?s <http://www.w3.org/1999/02/22-rdf-syntax-ns#a.b%20c> ?o }",
        ),
        ("PREFIX rdf: <a:> PREFIX rdf: <b:> ASK { ?s rdf:p ?o }", "ASK { ?s <b:p> ?o }"),
        ("BASE <a://h/x/> BASE <y/> PREFIX : <../> ASK { ?s :p ?o }", "ASK { ?s <a://h/x/p> ?o }"),
        ("ASK { ?s <p> 1 ;;; <q> 2 ;; }", "ASK { ?s <p> 1 . ?s <q> 2 }"),
    ],
)
def test_spellings(db, text, plain):
    assert parse(db, text) == parse(db, plain)


@pytest.mark.parametrize(
    ("literal", "value"),
    [
        (r'"\u0022\u005C\u000A"', '"\\\n'),
        (r'"\\u0041"', r"\u0041"),
        (r'"\\\u0041"', r"\A"),
        (r"'\uD83D\uDE00\U0001F600'", "😀😀"),
        (r"'\t\b\n\r\f\"\'\\'", "\t\b\n\r\f\"'\\"),
        ('"""a""b\r\n\'# c"""', 'a""b\r\n\'# c'),
        ("STR(<../relative>)", "../relative"),
        (r"STR(<a:b\u0020c>)", "a:b c"),
        (r'STRLEN("a\u0000b")', 3),
    ],
)
def test_values_of_tokens(db, literal, value):
    assert select(db, f"SELECT ({literal} AS ?v) {{}}") == [{"v": value}]


@pytest.mark.parametrize(
    ("text", "message", "advice"),
    [
        ("", "end of SPARQL text at line 1, column 1", "SELECT"),
        ("ASK {\r\n\r ?s ?p\n}", '"}" in SPARQL text at line 4, column 1', "RDF term"),
        ("\ufeffASK { ?é ?\\u00E9 , }", "line 1, column 18", "RDF term"),
        ("ASK { ?s ?p ?o ?s ?p ?o }", "line 1, column 16", "'.'"),
        ("ASK {\n  ?s foaf:name ?o }", 'prefix "foaf:" at line 2, column 6', "onto.prefixes"),
        ("ASK { ?s ?p 'a\nb' }", "unterminated string at line 1, column 13", "triple quotes"),
        ('ASK { ?s ?p """a }', "unterminated string at line 1, column 13", ""),
        (r"ASK { FILTER REGEX(?s, '\d') }", "escape sequence at line 1, column 25", r"\\"),
        (r"ASK { ?s ?p '\u00\u0034\u0031' }", "escape sequence at line 1, column 14", "XXXX"),
        (r"ASK { ?s ?p <\U00110000> }", "escape sequence at line 1, column 14", "XXXX"),
        ("ASK { ?s ?p <a b> }", '"<"', "no spaces"),
        ("ASK { ?s ?p “a” }", '"“"', "straight"),
        ("ASK\u00a0{}", "line 1, column 4", "ordinary space"),
        ("\x1b[1mASK {}", "line 1, column 1", "invisible"),
        ("ASK { ?a×b ?p ?o }", '"×"', "predicate"),
        ("@prefix : <a:> . ASK {}", '"@prefix"', "PREFIX"),
        ("insert data {}", '"insert"', "onto.update"),
        ("ASK { FILTER(substr(?s)) }", "arguments for SUBSTR", "2 or 3"),
        ("ASK { FILTER(BOUND(1)) }", "line 1, column 20", "a variable"),
        ("ASK { FILTER(COUNT(*) > 1) }", "misplaced aggregate", "HAVING"),
        ("SELECT (SUM(MAX(?x)) AS ?y) {}", "misplaced aggregate at line 1, column 13", "nested"),
        ("SELECT (SUM(*) AS ?y) {}", "needs an expression", "COUNT"),
        ("SELECT (SUM(?x; SEPARATOR='') AS ?y) {}", "SEPARATOR", "GROUP_CONCAT"),
        ("SELECT ?x (1 AS ?x) {}", "?x is already in scope", "new name"),
        ("SELECT (1 AS ?x) {} VALUES ?x { 1 }", "?x is already in scope", "new name"),
        ("SELECT ?s { ?s ?p ?o } GROUP BY (1 AS ?s)", "?s is already in scope", "new name"),
        ("SELECT * {} ORDER BY COUNT(*)", 'cannot select "*"', "keys"),
        ("ASK { VALUES (?x ?x) {} }", "repeats the variable ?x", ""),
        ("ASK { _:b ?p ?o FILTER EXISTS { _:b ?p 1 } }", "blank node _:b", "variable"),
        ("ASK { _:b ?p ?o BIND(1 AS ?x) _:b ?p 1 }", "blank node _:b", "variable"),
        ("CONSTRUCT { ?s (<p>) ?o } {}", "property path", "WHERE"),
        ("CONSTRUCT WHERE { ?s <p>+ ?o }", "property path", "WHERE"),
        ("ASK { SERVICE <s> {} ?x }", "line 1, column 25", "predicate"),
        ("ASK { SERVICE <s> {} ?x ?p ?o BIND(1 AS ?x) }", "already in scope", ""),
    ],
)
def test_syntax_errors(db, text, message, advice):
    error = failure(parse, db, text)
    assert error.sqlstate == "42601"
    assert message in error.message_primary
    assert advice in f"{error.message_detail} {error.message_hint}"


def test_query_given_as_an_update(db):
    assert "onto.sparql" in failure(update, db, "SELECT * {}").message_hint


def test_every_truncation_is_an_error(db):
    text = r"""ASK { [ <p>/^a "é\n"@en ] ?p (1.5 '''b''') FILTER NOT EXISTS { VALUES ?x { 1 } } }"""
    assert {failure(parse, db, text[:end]).sqlstate for end in range(len(text))} == {"42601"}


def test_unsupported(db):
    assert failure(parse, db, "SELECT (<median>(DISTINCT ?x) AS ?y) {}").sqlstate == "0A000"
    assert failure(select, db, "SELECT * { SERVICE <s> {} }").sqlstate == "0A000"


@pytest.mark.parametrize(
    ("query", "solutions"),
    [
        ("SELECT * { :b :p ?v SERVICE SILENT :s { SERVICE :t { ?v :p ?w } } }", [{"v": 3}]),
        # Only the filters of OPTIONAL's own group see the left side.
        ("SELECT * { :b :p ?v OPTIONAL { :a :q ?w FILTER(?v = 3) } }", [{"v": 3, "w": ":b"}]),
        ("SELECT * { :b :p ?v OPTIONAL { { :a :q ?w FILTER(?v = 3) } } }", [{"v": 3}]),
        ("SELECT * { :b :p ?v { SELECT ?s { ?s :q ?v } } }", [{"v": 3, "s": ":a"}]),
        ("SELECT * { :b :p ?v { SELECT * { FILTER(!BOUND(?v)) } } }", [{"v": 3}]),
        ("SELECT * { MINUS { ?v :p 1 } FILTER(?v) BIND(1 AS ?v) }", [{"v": 1}]),
        ("SELECT (SUM(?v) AS ?v) { ?s :p ?v }", [{"v": 6}]),
        ("SELECT (SUM(?v) AS ?a) (?a * 2 AS ?b) { ?s :p ?v }", [{"a": 6, "b": 12}]),
        ("SELECT ?s { ?s :p ?v } GROUP BY (?s) ?s HAVING (?v = 3)", [{"s": ":b"}]),
        ("SELECT ?s { ?s :p ?v } GROUP BY ?s ORDER BY DESC(?v) LIMIT 1", [{"s": ":b"}]),
        ("SELECT ?v { ?s :p ?v } HAVING (?v > 2)", [{"v": 3}]),
        # HAVING sees the names that SELECT assigns, unless the pattern has them too.
        ("SELECT (COUNT(*) AS ?n) { ?s :p ?v } GROUP BY ?s HAVING (?n > 1)", [{"n": 2}]),
        ("SELECT (COUNT(*) AS ?n) { ?s :p ?v } GROUP BY ?s HAVING (?n < MIN(?v))", [{"n": 1}]),
        (
            "SELECT (SUM(?v) AS ?a) (?a * 2 AS ?b) { ?s :p ?v } HAVING (?b = 12)",
            [{"a": 6, "b": 12}],
        ),
        ("SELECT (?v * 2 AS ?w) { ?s :p ?v } HAVING (?w > 4) (?v > 0)", [{"w": 6}]),
        ("SELECT (SUM(?v) AS ?v) { ?s :p ?v } HAVING (?v <= 3)", [{"v": 6}]),
        ("SELECT ?v (COUNT(*) AS ?n) { ?s :p ?v } VALUES ?v { 7 }", [{"v": 7, "n": 3}]),
        ("SELECT (COUNT(DISTINCT *) AS ?n) { ?s :p [] }", [{"n": 2}]),
        ("SELECT * { ?s !(:p|^:p) :a }", [{"s": ":b"}]),
        ("SELECT * { :b :p ?v } LIMIT 99999999999999999999999", [{"v": 3}]),
        ("SELECT * { :b :p ?v } OFFSET 18446744073709551616 LIMIT 18446744073709551617", []),
    ],
)
def test_translation(db, query, solutions):
    assert unordered(select(db, query)) == unordered(solutions)


@pytest.mark.parametrize(
    ("query", "names"),
    [
        ("SELECT * { ?z ?y [ ?x ?w ] MINUS { ?m ?n 1 } FILTER(?f) } VALUES ?a {}", "zyxwa"),
        ("SELECT * { { SELECT ?b ?a { ?a ?p ?b } } BIND(1 AS ?c) }", "bac"),
        ("SELECT ?b ?a ?b {}", "ba"),
    ],
)
def test_columns(db, query, names):
    assert columns(db, query) == list(names)


def test_long_flat_texts(db):
    branches = " UNION ".join(f"{{ [] :p {i} }}" for i in range(10_000))
    assert len(select(db, f"SELECT * {{ {branches} }}")) == 3
    operands = " || ".join(f"?v = {i}" for i in range(2, 10_000))
    assert len(select(db, f"SELECT * {{ ?s :p ?v FILTER({operands}) }}")) == 2
    rows = " ".join(map(str, range(100_000)))
    assert select(db, f"SELECT (COUNT(*) AS ?n) {{ VALUES ?v {{ {rows} }} }}") == [{"n": 100_000}]
    literal = "abc\\n" * 2_000_000
    assert select(db, f"SELECT (STRLEN('{literal}') AS ?n) {{}}") == [{"n": 8_000_000}]
    assert update(db, "DELETE DATA { :x :p 1 };" * 2_000) == 0


def test_limits(db):
    assert canonical(db, "ASK " + "{" * 1000 + "}" * 1000) == canonical(db, "ASK {}")
    assert failure(parse, db, "ASK " + "{" * 1001).sqlstate == "54001"
    assert failure(parse, db, "ASK { FILTER(" + "1+" * 200_000 + "1) }").sqlstate == "54001"
    assert failure(parse, db, "ASK { ?s ?p " + "[]," * 100_000 + "1 }").sqlstate == "54000"
