"""onto.score and onto.learn, against plain sets and on the public learning problems."""

import json
import random
import threading

import pytest
from psycopg import errors

from support import owl
from support.cache import scalar
from support.environment import SEED, scaled
from support.owl.generate import Generator
from support.owl.model import Model
from support.owl.render import Triples, insert, manchester

# No test waits for this: each search ends by itself.
AMPLE = 300

PREFIXES = "@prefix : <http://ex.org/> . @prefix xsd: <http://www.w3.org/2001/XMLSchema#> .\n"


def load(connection, turtle):
    connection.execute("SELECT onto.load(%s::text, 'turtle')", [PREFIXES + turtle])


def iris(names):
    return [owl.iri(name) for name in names]


def score(connection, text, positives, negatives):
    query = "SELECT * FROM onto.score(%s, %s, %s)"
    return connection.execute(query, [text, iris(positives), iris(negatives)]).fetchone()


def learn(connection, positives, negatives, seconds=AMPLE, top=5, max_length=25):
    """The rows, once they are seen to be in order and to agree with onto.score."""
    rows = connection.execute(
        "SELECT * FROM onto.learn(%s, %s, %s, %s, %s)",
        [iris(positives), iris(negatives), seconds, top, max_length],
    ).fetchall()
    assert 1 <= len({row[0] for row in rows}) == len(rows) <= top
    assert rows == sorted(rows, key=lambda row: (-row[1], row[3]))
    for text, f1, accuracy, length, tested in rows:
        assert score(connection, text, positives, negatives)[4:] == (f1, accuracy), text
        assert length <= max_length
        assert tested >= len(rows)
    return rows


@pytest.fixture
def pets(db):
    load(db, ":a a :Cat . :b a :Cat . :c a :Dog . :d a :Dog . :e a :Dog .")
    return db


@pytest.fixture
def noise(db):
    """Examples that nothing short tells apart, so that only a limit ends the search."""
    rng = random.Random(SEED)
    names = [f"n{i}" for i in range(2000)]
    load(db, "".join(f":{n} a :C{rng.randrange(9)}; :r :{rng.choice(names)} ." for n in names * 2))
    return names[:500], names[500:1000]


def test_score_counts_each_example_once(pets):
    assert score(pets, "Cat", "aac", "bde") == (1, 1, 1, 2, 0.5, 0.6)
    assert score(pets, "not Cat", "cde", "a") == (3, 0, 0, 1, 1, 1)
    assert score(pets, "Nothing", "", "a") == (0, 0, 0, 1, 0, 1)
    assert scalar(pets, "SELECT tp FROM onto.score('Cat', '{a,<http://ex.org/b>}', '{}')") == 2


@pytest.mark.parametrize("call", ["score('Cat', {})", "learn({})"])
@pytest.mark.parametrize(
    ("examples", "error", "message"),
    [
        ("'{a}', '{http://ex.org/nobody}'", errors.UndefinedObject, "http://ex.org/nobody"),
        ("'{http://ex.org/Cat}', '{a}'", errors.UndefinedObject, "http://ex.org/Cat"),
        ("'{nobody}', '{a}'", errors.UndefinedObject, "nobody"),
        ("'{a,b}', '{http://ex.org/b}'", errors.InvalidParameterValue, "ex.org/b.* is both"),
        ("'{a,NULL}', '{c}'", errors.NullValueNotAllowed, "null"),
    ],
)
def test_bad_examples_are_named(pets, call, examples, error, message):
    with pytest.raises(error, match=message):
        pets.execute("SELECT * FROM onto." + call.format(examples))


@pytest.mark.parametrize(
    ("arguments", "error"),
    [
        ("'{}', '{a}'", errors.InvalidParameterValue),
        ("'{a}', '{c}', 0", errors.InvalidParameterValue),
        ("'{a}', '{c}', 'NaN'", errors.InvalidParameterValue),
        ("'{a}', '{c}', top => 0", errors.InvalidParameterValue),
        ("'{a}', '{c}', top => 1001", errors.ProgramLimitExceeded),
        ("'{a}', '{c}', max_length => 65", errors.ProgramLimitExceeded),
    ],
)
def test_bad_arguments(pets, arguments, error):
    with pytest.raises(error):
        pets.execute(f"SELECT * FROM onto.learn({arguments})")


def test_small_problems_end_by_themselves(pets):
    assert learn(pets, "ab", "cd", top=1)[0][:4] == ("Cat", 1, 1, 1)
    assert learn(pets, "ac", "")[0][:4] == ("Thing", 1, 1, 1)
    assert learn(pets, "a", "bc")[0][:2] == ("Cat", 2 / 3)


def test_learning_follows_writes(pets):
    assert learn(pets, "ac", "bd")[0][1] < 1
    load(pets, ":a a :Tame . :c a :Tame .")
    assert learn(pets, "ac", "bd")[0][0] == "Tame"


# The facts about example number i, given whether it is positive; and the shortest solution.
CONSTRUCTS = {
    "inverse": (lambda i, yes: f":o{i} :owns :x{i}; a :{'Rich' if yes else 'Poor'} .", 4),
    "min": (lambda i, yes: "".join(f":x{i} :r :y{i}-{k} ." for k in range(6 + yes)), 4),
    "max": (lambda i, yes: "".join(f":x{i} :r :y{i}-{k} ." for k in range(3 - yes)), 4),
    "only": (
        lambda i, yes: f":x{i} :r :y{i}, :z{i} . :y{i} a :A . :z{i} a :{'A' if yes else f'B{i}'} .",
        3,
    ),
    "value": (lambda i, yes: f":x{i} :in :{'paris' if yes else 'rome'} .", 3),
    "Self": (lambda i, yes: f":x{i} :likes :x{i if yes else (i + 2) % 600} .", 2),
    "true": (
        lambda i, yes: (
            f':x{i} :ok "{["false", "0", "true", "1"][2 * yes + i // 2 % 2]}"^^xsd:boolean .'
        ),
        3,
    ),
    '"a b"': (lambda i, yes: f':x{i} :name "{"a b" if yes else i}" .', 3),
    "xsd:double[>=": (lambda i, yes: f":x{i} :mass {i + 600 * yes}e-1 .", 3),
    "xsd:decimal[<=": (lambda i, yes: f":x{i} :age {i - 600 * yes}{'.5' * (i % 3 == 0)} .", 3),
    "xsd:integer[>=": (
        lambda i, yes: f":x{i} :part [ :size {1300 + i if yes else i} ], [ :size {600 + i} ] .",
        5,
    ),
    "xsd:integer[<=": (lambda i, yes: f":x{i} :debt {10**30 + i - 600 * yes} .", 3),
    " and ": (
        lambda i, yes: (
            f":x{i} :car [ a :Short{', :Shut' * yes} ], [ a :Shut ], [ a :Short ], [] ."
            + f":x{i} :car [ a :Short ], [ a :Shut ] ." * (i % 4 < 2)
        ),
        5,
    ),
}


@pytest.mark.parametrize("construct", CONSTRUCTS)
def test_each_construct_is_used_where_it_helps(db, construct):
    facts, length = CONSTRUCTS[construct]
    load(db, "".join(facts(i, i % 2) for i in range(600)))
    names = [f"x{i}" for i in range(600)]
    best = learn(db, names[1::2], names[::2])[0]
    assert (best[1], best[3]) == (1, length), best
    assert construct in best[0].replace('"1"^^xsd:boolean', "true")


def test_random_targets_are_matched_and_scored_as_plain_sets(db):
    rng = random.Random(SEED)
    for _ in range(scaled(12)):
        generator = Generator(rng, individuals=30, blanks=4)
        statements = [generator.fact() for _ in range(140)]
        statements += [(owl.TYPE, owl.THING, name) for name in generator.individuals]
        statements += [generator.axiom(existential=False) for _ in range(3)]
        statements += [(owl.SAME, *rng.sample(generator.individuals, 2))]
        db.execute("DELETE FROM onto.triples")
        insert(db, Triples(statements).triples + generator.declarations())
        model = Model(statements)
        db.execute(f"SET onto.cache = {rng.choice(['on', 'exact', 'off'])}")

        # Every expression this short is tried, so one of them is perfect.
        target = (rng.choice([owl.SOME, owl.ONLY]), generator.role(), generator.named())
        inside = model.instances(target)
        if inside:
            best = learn(db, inside, set(generator.individuals) - inside, max_length=4)[0]
            assert best[1] == 1, target

        positives = set(rng.sample(generator.individuals, 12))
        negatives = set(generator.individuals) - positives
        learn(db, positives, negatives, seconds=0.1, top=60)
        expression = generator.expression(beyond_alc=True)
        inside = model.instances(expression)
        counts = [positives & inside, negatives & inside, positives - inside, negatives - inside]
        assert score(db, manchester(expression), positives, negatives)[:4] == tuple(
            map(len, counts)
        )


def test_family_problems_are_solved(db, shared_data, server_file):
    path = server_file("family.owl", (shared_data / "owl/family.owl").read_bytes())
    db.execute("SELECT onto.load_file(%s)", [path])
    problems = json.loads((shared_data / "owl/family-problems.json").read_text())["problems"]
    assert len(problems) == 18
    for name, problem in problems.items():
        best = learn(db, problem["positive_examples"], problem["negative_examples"])[0]
        assert best[1] == 1, name
        assert best[3] <= {"Aunt": 11, "Uncle": 11, "Cousin": 13}.get(name, 5), best


def test_the_time_limit_ends_a_search_that_leaves_only_classes_cached(db, noise):
    for seconds in 1e-9, 0.3:
        db.execute("SELECT onto.cache_reset()")
        query = "SELECT max(f1) FROM onto.learn(%s, %s, %s)"
        assert 2 / 3 <= scalar(db, query, *map(iris, noise), seconds) < 1
    keys = db.execute("SELECT key FROM onto.cache_query_result WHERE kind = 'concept'")
    assert {key for (key,) in keys} <= {f"<{owl.EX}C{i}>" for i in range(9)}


def test_a_search_is_cancelled(db, noise):
    threading.Timer(0.3, db.cancel).start()
    with pytest.raises(errors.QueryCanceled):
        learn(db, *noise, seconds=float("inf"))


def test_the_length_is_chosen_on_examples_held_back(db):
    """Links at random let a long expression fit any split of the examples, but not foretell one."""
    rng = random.Random(1)
    people = [f"i{i}" for i in range(120)]
    facts = [f":{name} a :C{rng.randrange(12)} ; :r :{rng.choice(people)} ." for name in people]
    facts += [f":{name} :s [ a :Mark ] ." for name in people[::2]]
    facts += [f":{name} :s [ a :Other ] ." for name in people[1::2]]
    owl.state(db, turtle=" ".join(facts))
    query = "SELECT expression, f1 FROM onto.learn(%s, %s, 2, 1, max_length => 0)"
    found = db.execute(query, [iris(people[::2]), iris(people[1::2])]).fetchone()
    assert found[1] == 1 and len(found[0].split()) == 3
    noise = [name for name in people if rng.random() < 0.75]
    assert db.execute(query, [iris(noise), iris(set(people) - set(noise))]).fetchone()[0] == "Thing"
    with pytest.raises(errors.InvalidParameterValue):
        db.execute(query, [iris(people[:2]), iris(people[2:])])
