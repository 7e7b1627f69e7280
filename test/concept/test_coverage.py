"""onto.coverage and onto.sparql_entailed, which the Python package rests on."""

import pytest
from psycopg import errors

from support.cache import scalar

NUMBERS = range(21)


@pytest.fixture(scope="module")
def numbers(module_db):
    facts = "".join(f":n{n} a :{'Odd' if n % 2 else 'Even'} . " for n in NUMBERS)
    turtle = f"""@prefix : <urn:x:> . {facts} [] a :Odd .
        :Odd <http://www.w3.org/2000/01/rdf-schema#subClassOf> :Number ."""
    module_db.execute("SELECT onto.load(%s::text)", [turtle])
    return module_db


def coverage(connection, expression, individuals):
    query = "SELECT * FROM onto.coverage(%s, %s::text[])"
    return connection.execute(query, [expression, individuals]).fetchone()


@pytest.mark.parametrize("cache", ["off", "exact", "on", "on"])
@pytest.mark.parametrize(
    ("expression", "members"),
    [("Number", NUMBERS[1::2]), ("not Odd", NUMBERS[::2]), ("Thing", NUMBERS), ("Nothing", [])],
)
def test_a_bit_for_each_individual(numbers, cache, expression, members):
    numbers.execute(f"SET onto.cache = {cache}")
    for length in (0, 1, 8, 9, 21):
        asked = NUMBERS[::-1][:length]
        bits = "".join(str(int(n in members)) for n in asked)
        assert coverage(numbers, expression, [f"urn:x:n{n}" for n in asked]) == (len(members), bits)


def test_names_repeats_and_strangers(numbers):
    names = ["n2", ":n2", "<urn:x:n2>", "n1", "urn:x:absent", "urn:x:Odd"]
    assert coverage(numbers, "not Odd", names) == (11, "111000")
    assert coverage(numbers, "Odd", [["n1", "n2"], ["n4", "n3"]]) == (10, "1001")


def test_bad_arguments(numbers):
    assert coverage(numbers, "Odd", None) == (None, None)
    with pytest.raises(errors.NullValueNotAllowed):
        coverage(numbers, "Odd", ["n1", None])
    with pytest.raises(errors.UndefinedObject):
        coverage(numbers, "Odd", ["absent"])


def test_inference_lasts_for_one_call(numbers):
    count = "SELECT count(*) FROM onto.{}('SELECT ?x {{ ?x a :Number }}') AS t(x text)"
    with numbers.transaction():
        assert scalar(numbers, count.format("sparql_entailed")) == 11
        assert scalar(numbers, count.format("sparql_table")) == 0
        assert scalar(numbers, "SHOW onto.inference") == "off"
