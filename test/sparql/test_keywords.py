"""Keywords need no space between them: the longest token wins (section 19.8, note 3)."""

import re

import pytest

from support.sparql import canonical, failure, select, update


def squeezed(text):
    """Without the spaces that are written as "~"."""
    return text.replace("~", "")


@pytest.mark.parametrize(
    "text",
    [
        "ASK { FILTER~sameTerm(1, 1) }",
        "ASK~WHERE { FILTER~NOT~EXISTS { ?s~ a~?o } FILTER~BOUND(?s) FILTER~isURI(?s) }",
        "select~distinct~?s { ?s ?p ?o } order~by~desc(?s)~asc(?o)~str(?p) limit~10~offset~5",
        "SELECT~REDUCED~* FROM~NAMED~<g> {} OFFSET~1~LIMIT~2~VALUES~?x { UNDEF~true~false~1~TRUE }",
        "SELECT (COUNT(DISTINCT~STRLEN(?o))~AS~?n) { ?s ?p ?o } GROUP~BY~MD5(?s) HAVING~SUM(?o)",
        "SELECT (GROUP_CONCAT(DISTINCT~SHA256(?o)) AS ?n) { ?s ?p ?o } ORDER~BY~GROUP_CONCAT(?s)",
        "SELECT (true~AS~?t) (1~NOT~IN(2)~AS~?u) (1e0~AS~?v) { FILTER~ENCODE_FOR_URI(?x) }",
        "ASK { ?s a~true~OPTIONAL { ?s a~1.5~MINUS {} } SERVICE~SILENT~<s> {} FILTER~SHA1(?s) }",
        "CONSTRUCT~WHERE { ?s a~false }",
        "DESCRIBE~<a>~WHERE {} ORDER~BY~MINUTES(?d)",
    ],
)
def test_query(module_db, text):
    assert canonical(module_db, squeezed(text)) == canonical(module_db, text.replace("~", " "))


def test_update(db):
    request = """INSERT~DATA { :a :p 1, 2 }; CREATE~SILENT~GRAPH~<g:g>;
                 COPY~SILENT~DEFAULT~TO~GRAPH~<g:g>; DELETE~DATA { :a :p 1 };
                 DELETE~WHERE { :a :p ?o };
                 INSERT { :b :p ?o } USING~NAMED~<g:g>~WHERE { GRAPH~?g { :a :p ?o } };
                 DROP~SILENT~NAMED"""
    update(db, squeezed(request))
    assert select(db, "SELECT * { ?s :p ?o } ORDER BY ?o") == [{"s": ":b", "o": n} for n in (1, 2)]
    assert update(db, "CLEARALL") == 2


@pytest.mark.parametrize("prefix", ["filterx", "FILTER", "a", "true", "limit10", "as.k", "or"])
def test_prefixes_may_start_with_keywords(module_db, prefix):
    query = f"PREFIX {prefix}: <p:> SELECT ?x {{ VALUES ?x {{ {prefix}:a }} }}"
    assert select(module_db, query) == [{"x": "p:a"}]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("[SELEKT] * {}", "SELECT"),
        ("[SELECTS] * {}", "SELECT"),
        ("ASK { [FILTERS](1) }", "a pattern"),
        ("ASK { ?s [age] ?o }", "a predicate"),
        ("ASK { ?s [A] ?o }", "a predicate"),
        ("ASK { FILTER([STRLENGTH](?s)) }", "an expression"),
        ("ASK { FILTER([TODAY]()) }", "an expression"),
        ("ASK { FILTER([SHA224](?s)) }", "an expression"),
        ("ASK { FILTER([STRSTR](?s)) }", "'('"),
        ("ASK { FILTER([SHA12](?s)) }", "'('"),
    ],
)
def test_misspelt_word_is_named_whole(module_db, text, expected):
    word = re.search(r"\[(\w+)]", text)
    plain = text.replace(word[0], word[1])
    error = failure(module_db.execute, "SELECT onto.canonical(%s)", (plain,))
    assert error.message_primary == (
        f'unexpected "{word[1]}" in SPARQL text at line 1, column {word.start() + 1}'
    )
    assert expected in error.message_detail
