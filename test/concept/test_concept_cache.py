"""What class expressions put into the cache, and what takes it out."""

import psycopg
import pytest

from support import owl
from support.owl import instances

FAMILY = """
    @prefix : <http://ex.org/> .
    @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
    :Father rdfs:subClassOf :Male . :Male rdfs:subClassOf :Person .
    :Female rdfs:subClassOf :Person .
    :al a :Father ; :hasChild :bea . :bea a :Female ; :hasChild :cy . :cy a :Male .
"""


@pytest.fixture
def family(db):
    db.execute("SELECT onto.load(%s)", [FAMILY])
    db.execute("INSERT INTO onto.prefixes VALUES ('ex', %s)", [owl.EX])
    return db


def misses(connection):
    query = "SELECT misses FROM onto.cache_stats WHERE kind = 'concept'"
    return connection.execute(query).fetchone()[0]


def keys(connection):
    query = "SELECT key FROM onto.cache_query_result WHERE kind = 'concept' AND valid"
    return {key.replace(f"<{owl.EX}", "").replace(">", "") for (key,) in connection.execute(query)}


def recomputed(connection, text):
    before = misses(connection)
    instances(connection, text)
    return misses(connection) > before


def write(connection, triples):
    assert connection.execute(
        "SELECT onto.update(%s)", [f"INSERT DATA {{ {triples} }}"]
    ).fetchone()[0]


def test_spellings_share_an_entry(family):
    instances(family, "Male and Person")
    for text in ["Person ⊓ Male", "not (not Male or not Person)", "ex:Male and (Person and Male)"]:
        assert not recomputed(family, text)
    assert keys(family) == {"Male", "Person", "Male and Person"}


def test_every_subexpression_is_an_entry(family):
    instances(family, "Male and not (hasChild some (Female or Father))")
    assert keys(family) == {
        *("Male", "Female", "Father", "not Female", "not Father", "(not Father) and (not Female)"),
        "hasChild only ((not Father) and (not Female))",
        "Male and (hasChild only ((not Father) and (not Female)))",
    }


@pytest.mark.parametrize(("mode", "kept"), [("exact", {"Male  and Person"}), ("off", set())])
def test_other_modes(family, mode, kept):
    family.execute(f"SET onto.cache = {mode}")
    assert instances(family, "Male  and Person") == {"al", "cy"}
    assert keys(family) == kept
    assert family.execute("SELECT onto.warm()").fetchone() == (0,)


@pytest.mark.parametrize(
    ("triples", "stale"),
    [
        ("ex:x a ex:Unrelated", []),
        ("ex:al a ex:Unrelated", []),
        ("ex:al ex:likes ex:bea", []),
        ("ex:Cat a owl:Class ; rdfs:subClassOf ex:Person", []),
        ("ex:Cat owl:equivalentClass [ owl:onProperty ex:eats ; owl:hasValue ex:fish ]", []),
        ("GRAPH ex:g { ex:x a ex:Male }", []),
        ("ex:x a ex:Father", ["Male"]),
        ("ex:Boy rdfs:subClassOf ex:Father", ["Male"]),
        ("ex:likes rdfs:domain ex:Male", ["Male"]),
        ("ex:x a ex:Female", ["hasChild some Female"]),
        ("ex:x ex:hasChild ex:y", ["hasChild some Female"]),
        ("ex:hasSon rdfs:subPropertyOf ex:hasChild", ["hasChild some Female"]),
    ],
)
def test_only_matching_writes_invalidate(family, connect, triples, stale):
    texts = ["Male", "hasChild some Female"]
    assert all(recomputed(family, text) for text in texts)
    write(connect(), triples)
    assert [text for text in texts if recomputed(family, text)] == stale


def test_a_new_individual_leaves_negations_cached(family):
    assert instances(family, "hasChild only (not Male)") == {"al", "cy"}
    before = keys(family)
    write(family, "ex:x a ex:Unrelated")
    assert keys(family) == before - {"Thing"}
    assert instances(family, "hasChild only (not Male)") == {"al", "cy", "x"}


def test_a_text_follows_its_names(family):
    assert instances(family, "Male") == instances(family, "ex:Male") == {"al", "cy"}
    assert instances(family, "ex:Cat") == set()
    write(family, "ex:x a <http://other.org/Male>, ex:Cat")
    assert instances(family, "ex:Cat") == {"x"}
    with pytest.raises(Exception, match="ambiguous"):
        instances(family, "Male")
    family.execute("UPDATE onto.prefixes SET iri = 'http://other.org/' WHERE prefix = 'ex'")
    assert instances(family, "ex:Male") == {"x"}


def test_uncommitted_writes_stay_private(family, connect):
    other = connect()
    with family.transaction(force_rollback=True):
        write(family, "ex:Female rdfs:subClassOf ex:Male . ex:x a ex:Male")
        assert instances(family, "Male") == {"al", "bea", "cy", "x"}
        assert instances(other, "Male") == {"al", "cy"}
    assert instances(family, "Male") == {"al", "cy"}


def test_warm(family):
    classes = ["Male", "Female", "Father", "Person"]
    texts = ["Thing", "hasChild some Thing", *classes]
    texts += [f"{start} {name}" for start in ("not", "hasChild some") for name in classes]
    assert family.execute("SELECT onto.warm()").fetchone() == (len(texts),)
    assert keys(family) == set(texts)
    assert not any(recomputed(family, text) for text in texts)


@pytest.mark.parametrize("text", ["owl:topObjectProperty some Male", "owl:topDataProperty min 1"])
def test_the_universal_properties_are_refused_rather_than_empty(family, text):
    family.execute("SELECT onto.add_axiom('hasChild SubPropertyOf owl:topObjectProperty')")
    with pytest.raises(psycopg.errors.FeatureNotSupported):
        instances(family, text)


def test_warm_stops_when_the_cache_is_full(family, empty_cache):
    write(family, " ".join(f"ex:i{i} a ex:C{i} ; ex:r{i % 20} ex:al ." for i in range(500)))
    empty_cache("2MB")
    (cached,) = family.execute("SELECT onto.warm()").fetchone()
    assert 0 < cached == len(keys(family)) < 21 * 504


def test_large_conjuncts_are_checked_on_the_candidates_only(db):
    """Each of 60,000 numbers leads to the next; a few are Rare, and the thirds among the first."""
    db.execute("INSERT INTO onto.prefixes VALUES ('ex', %s)", [owl.EX])
    db.execute(
        """SELECT onto.load('@prefix ex: <http://ex.org/> .' || string_agg(
               format('ex:%s ex:next ex:%s .', i, i + 1)
               || CASE WHEN i % 3 = 0 AND i < 300 THEN format('ex:%s a ex:Third .', i) ELSE '' END
               || CASE WHEN i BETWEEN 1 AND 9 THEN format('ex:%s a ex:Rare .', i) ELSE '' END,
               ' '))
           FROM generate_series(0, 60000) i"""
    )
    db.execute("ANALYZE onto.quads")
    expected = {
        "Rare and next some Third": {2, 5, 8},
        "Rare and next only (next some Third)": {1, 4, 7},
        "Rare and (inverse next some Third or next some (Rare and next value ex:3))": {1, 4, 7},
        "Rare and next max 0 (Third or inverse next some Third) and not next Self": {1, 4, 7},
    }
    for text, numbers in expected.items():
        assert instances(db, text) == set(map(str, numbers))
    assert not [key for key in keys(db) if key.startswith(("next", "inverse"))]

    write(db, "ex:777 ex:next ex:3")
    assert not recomputed(db, "Rare and next some Third")
    write(db, "ex:1 ex:next ex:3")
    assert len(instances(db, "next some Thing")) == 60001
    assert instances(db, "Rare and next some Third") == {"1", "2", "5", "8"}


def test_a_write_to_a_leaf_leaves_other_branches_cached(db):
    """A binary tree of classes with an individual each, under a chain too deep to recurse on."""
    db.execute("INSERT INTO onto.prefixes VALUES ('ex', %s)", [owl.EX])
    db.execute("SET max_stack_depth = '100kB'")
    lines = [f"ex:C{i} rdfs:subClassOf ex:C{i // 2} . ex:i{i} a ex:C{i} ." for i in range(2, 1024)]
    lines += [f"ex:D{i} rdfs:subClassOf ex:D{i + 1} ." for i in range(5000)]
    write(db, "ex:C1 rdfs:subClassOf ex:D0 . " + " ".join(lines))
    assert [len(instances(db, name)) for name in ("D5000", "C2", "C3")] == [1022, 511, 511]
    write(db, "ex:x a ex:C1023 . ex:New rdfs:subClassOf ex:C1022")
    assert not recomputed(db, "C2")
    assert [len(instances(db, name)) for name in ("D5000", "C2", "C3")] == [1023, 511, 512]


@pytest.mark.parametrize(
    ("name", "count"), [("family", 202), ("mutagenesis", 14145), ("carcinogenesis", 22372)]
)
def test_individuals_of_public_ontologies(db, shared_data, name, count):
    db.execute("SELECT onto.load(%s)", [(shared_data / "owl" / f"{name}.owl").read_bytes()])
    assert db.execute("SELECT onto.count_instances('Thing')").fetchone() == (count,)
