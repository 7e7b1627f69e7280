"""The four similarities, against values derived by hand or in plain Python."""

import itertools
import os
import random
from pathlib import Path

import pytest
from pytest import approx

from support.cache import start, stop
from support.entities import load, set_model, similarity, visit, visit_in_windows
from support.environment import SEED

WORDNET = Path("/usr/share/wordnet")
ZOO = """
    :Dog rdfs:subClassOf :Mammal . :Cat rdfs:subClassOf :Mammal, :Pet .
    :Mammal rdfs:subClassOf :Animal . :Rock a owl:Class .
    :eats rdfs:domain :Animal . :barksAt rdfs:domain :Dog . :owner rdfs:domain :Pet .
    :Cat rdfs:subClassOf [ a owl:Restriction ; owl:onProperty :hunts ; owl:allValuesFrom :Animal ] .
    :rex a :Dog ; rdfs:label "Rex" ; :eats :meat, :bones ; :age 3 .
    :tom a :Cat ; rdfs:label "Rex" ; :eats :meat ; :age 3 ; :likes :bones .
"""


@pytest.fixture(scope="module")
def zoo(module_db):
    load(module_db, ZOO)
    return module_db


@pytest.mark.parametrize(
    "a, b, hierarchy, properties",
    [
        ("Dog", "Cat", 2 / 5, 1 / 4),
        ("Dog", "Mammal", 2 / 3, 1 / 2),
        ("Dog", "Rock", 0, 0),
        ("rex", "tom", 2 / 5, 2 / 4),
        ("rex", "Dog", 1, 0),
        ("meat", "bones", 0, 0),
        ("rex", "unknown", 0, 0),
        ("meat", "meat", 1, 1),
    ],
)
def test_hierarchy_and_property(zoo, a, b, hierarchy, properties):
    found = similarity(zoo, a, b)
    assert (found["hierarchy"], found["property"]) == approx((hierarchy, properties))


def test_symmetry_range_and_total(zoo):
    names = ["Dog", "Cat", "Mammal", "Rock", "rex", "tom", "meat", "eats", "unknown"]
    visit(zoo, names[::2])
    set_model(zoo, 0.1, 0.2, 0.3, 0.4)
    for a, b in itertools.combinations_with_replacement(names, 2):
        found = similarity(zoo, a, b)
        assert found == similarity(zoo, b, a)
        assert all(0 <= value <= 1 for value in found.values())
        *parts, total = found.values()
        assert total == approx(sum(part * (i + 1) / 10 for i, part in enumerate(parts)))


def jaccard(a, b):
    return len(a & b) / len(a | b)


def by_trigrams(a, b):
    return jaccard(*({f"  {word} "[i : i + 3] for i in range(len(word) + 1)} for word in (a, b)))


def best_match_average(left, right, measure):
    best = [max(measure(a, b) for b in right) for a in left]
    best += [max(measure(a, b) for a in left) for b in right]
    return sum(best) / len(best)


@pytest.mark.parametrize(
    "a, b, left, right",
    [
        ("hasPart", "part-of_2", "has part", "part of 2"),
        ("XMLParser", "parsers", "xml parser", "parsers"),
        ("größe", "grüße", "größe", "grüße"),
        ("tagged", "plain", "night train", "night"),
        ("long", "plain", "n" * 47, "night"),
    ],
)
def test_label_by_trigrams(zoo, a, b, left, right):
    zoo.execute("SET onto.wordnet_path = ''")
    load(zoo, ':tagged rdfs:label "Nachtzug"@de, "night train"@en-GB . :plain rdfs:label "Night" .')
    load(zoo, f':long rdfs:label "{"n" * 5000}" .')
    expected = best_match_average(left.split(), right.split(), by_trigrams)
    assert similarity(zoo, a, b)["label"] == approx(expected)


def install_wordnet(connection, server_file, name, index, data):
    server_file(f"{name}/index.noun", index)
    directory = Path(server_file(f"{name}/data.noun", data)).parent
    connection.execute("SELECT set_config('onto.wordnet_path', %s, false)", [str(directory)])
    return directory


def small_wordnet(parents):
    """Every line of the data has 64 bytes."""
    offsets = {word: f"{64 * i:08}" for i, word in enumerate(parents)}
    index = "".join(f"{word} n 1 1 @ 1 0 {offsets[word]}  \n" for word in sorted(parents))
    data = ""
    for word, parent in parents.items():
        pointers = f"001 @ {offsets[parent]} n 0000" if parent else "000"
        data += f"{offsets[word]} 03 n 01 {word} 0 {pointers} | @ gloss".ljust(63) + "\n"
    return index, data


TREE = {"thing": None, "animal": "thing", "dog": "animal", "pony": "animal", "rock": "thing"}


def test_label_by_a_small_wordnet(zoo, server_file):
    install_wordnet(zoo, server_file, "small", *small_wordnet(TREE))
    assert similarity(zoo, "dogs", "ponies")["label"] == approx(2 * 2 / (3 + 3))
    assert similarity(zoo, "dog", "rock")["label"] == approx(2 * 1 / (3 + 2))
    assert similarity(zoo, "animal", "thing")["label"] == approx(2 * 1 / (2 + 1))
    assert similarity(zoo, "dog", "dot")["label"] == approx(2 / 6)


def test_unusable_wordnet_files_leave_trigrams(zoo, server_file):
    index, data = small_wordnet(TREE)
    noise = random.Random(SEED).randbytes(20000)
    broken = {
        "empty": ("", ""),
        "noise": (noise, noise),
        "bad_data": (index, noise),
        "truncated": (index, data[:70]),
        "one_line": ("dog " * 9000, data),
        "far": ("dog n 1 99999999\npony n 1 99999999", data),
        "ring": small_wordnet({**TREE, "thing": "dog"}),
    }
    for name, files in broken.items():
        directory = install_wordnet(zoo, server_file, name, *files)
        assert similarity(zoo, "dog", "pony")["label"] == 0, name
    (directory / "odd" / "data.noun").mkdir(parents=True)
    os.mkfifo(directory / "odd" / "index.noun")
    for name in ("odd", "missing", "x" * 5000):
        zoo.execute("SELECT set_config('onto.wordnet_path', %s, false)", [f"{directory}/{name}"])
        assert similarity(zoo, "dog", "dot")["label"] == approx(2 / 6)


@pytest.mark.skipif(not WORDNET.is_dir(), reason="wordnet-base is not installed")
def test_label_by_the_installed_wordnet(zoo):
    zoo.execute("RESET onto.wordnet_path")
    lines = (line.split() for line in (WORDNET / "index.noun").open() if line[0] != " ")
    senses = {f[0]: f[-int(f[2]) :][:3] for f in lines if f[0].isalpha() and len(f[0]) > 1}
    data = (WORDNET / "data.noun").read_bytes()

    def path(offset):
        fields = data[int(offset) : data.index(b"|", int(offset))].decode().split()
        above = [fields[i + 1] for i, field in enumerate(fields) if field in ("@", "@i")]
        return {offset} | (path(above[0]) if above else set())

    def wu_palmer(a, b):
        pairs = itertools.product(map(path, senses[a]), map(path, senses[b]))
        return max(2 * len(x & y) / (len(x) + len(y)) for x, y in pairs)

    assert similarity(zoo, "car", "automobile")["label"] == 1
    words = [min(senses), max(senses), "city", *random.Random(SEED).sample(sorted(senses), 200)]
    for a, b in itertools.pairwise(words):
        assert similarity(zoo, a, b)["label"] == approx(wu_palmer(a, b)), (a, b)


def test_access_is_the_overlap_of_windows(db, connect):
    load(db, ":a :p :b, :c, :d .")
    visit_in_windows(connect, "abab", "ba", "ac", "b", "d")
    assert similarity(db, "a", "b")["access"] == approx(2 / 4)
    assert similarity(db, "a", "c")["access"] == approx(1 / 3)
    assert similarity(db, "a", "d")["access"] == 0
    db.execute("SELECT onto.access_log_reset()")
    assert similarity(db, "a", "b")["access"] == 0


def test_a_window_ends_with_time(db):
    load(db, ":a :p :b, :c .")
    db.execute("SET onto.access_window = '1ms'")
    visit(db, "a")
    db.execute("SELECT pg_sleep(0.005); SET onto.access_window = '2ms'")
    visit(db, "b")
    db.execute("SET onto.access_window = 0")
    visit(db, "c")
    assert db.execute("SELECT step FROM onto.access_log").fetchall() == [(1,), (1,)]


def test_the_log_keeps_the_latest_accesses_in_full_windows(db):
    names = [f"e{i}" for i in range(32)]
    load(db, " ".join(f":{name} a :C ." for name in names))
    db.execute("SET onto.access_window = '1h'")
    visit(db, ["e0", "C", *names[2:], *names * 1024])
    totals = "SELECT count(*), count(DISTINCT window_id), count(DISTINCT iri) FROM onto.access_log"
    assert db.execute(totals).fetchone() == (32768, 2048, 32)
    found = [similarity(db, "e0", other)["access"] for other in ("e15", "e16", "C")]
    assert found == [1, 0, 0]


def test_an_object_that_shows_a_similarity_is_not_kept(zoo):
    start(zoo, "page")
    similarity(zoo, "rex", "tom")
    assert not stop(zoo, "page", "text")
