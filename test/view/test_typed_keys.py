"""Conditions and orders on numbers and dates: by an index, or pushed into the query.

The expected rows are those of a table that the server's own casts fill from each term's text.
"""

import random

import pytest
from psycopg import errors

from support.cache import scalar, start, stop, update
from support.environment import SEED, scaled
from support.views import column, create_view, rows, scan

COUNT = 2400


def spell_integer(draw, n):
    usual = [f"{n}", f'"{n}"', f'"{n:+04}"^^xsd:int', f'"{n}"@en', f"{n:03}"]
    return draw.choice(usual if draw.random() < 0.98 else [f'" {n} "'])


def spell_real(draw, n):
    usual = [
        f"{n}",
        f"{n}.0",
        f"{n}.50",
        f"{n}5e-1",
        f'"{n}.25"^^xsd:float',
        f"{n}.995",
        f'"{n}.1"',
    ]
    rare = ['"NaN"^^xsd:double', f'" {n}"', "-0.0", "0e0", f"{n}.{'0' * 120}1"]
    return draw.choice(usual if draw.random() < 0.98 else rare)


def spell_moment(draw, n):
    day = f"2021-{n % 12 + 1:02}-{n % 27 + 1:02}"
    time = f"{day}T{n % 24:02}:30:00{draw.choice(['', '', '.5', '.1234565'])}"
    usual = [f'"{day}"', f'"{day}"^^xsd:date', f'"{time}"^^xsd:dateTime', f'"{time}"']
    usual += [f'"{time}Z"^^xsd:dateTime', f'"{time}-11:00"']
    rare = [f'"03/{n % 12 + 1:02}/2021"', f'"{day}T24:00:00"', '"infinity"', f'"{day} 10:00"']
    return draw.choice(usual if draw.random() < 0.98 else rare)


def number(draw):
    return draw.choice(["{}", "{}", "{}::bigint", "{}.5", "{}::float8", "'{}'"]).format(
        draw.randint(0, 160)
    )


def moment(draw):
    n = draw.randint(0, 150)
    time = draw.choice(["", f" {n % 24}:30"])
    cast = draw.choice(["", "", "::date", "::timestamp", "::timestamptz"])
    return f"'2021-{n % 12 + 1}-{n % 27 + 1}{time}'{cast}"


SPELLINGS = {"i": spell_integer, "r": spell_real, "m": spell_moment}
TYPES = {
    "i": ["smallint", "int", "bigint", "numeric", "positive"],
    "r": ["numeric", "numeric(5,2)", "numeric(4,-1)", "float8", "float4"],
    "m": ["date", "timestamp", "timestamptz", "timestamp(0)", "timestamptz(3)"],
}
PATTERNS = [
    "?s :i ?i ; :r ?r ; :m ?m",
    "?s :i ?i OPTIONAL { ?s :r ?r ; :odd true } ?s :m ?m",
    "?s :m ?m { ?s :i ?i } UNION { GRAPH ?g { ?s :j ?i } } ?s :r ?x BIND (?x AS ?r)",
    "GRAPH :g { ?s :j ?i } ?s :r ?r ; :m ?m",
    "?s :i ?i ; :r ?r ; :m ?m FILTER NOT EXISTS { ?s :odd true }",
]


def add_rows(db, draw, numbers):
    def triples(n):
        cells = (f":{p} {spell(draw, draw.randint(0, 150))}" for p, spell in SPELLINGS.items())
        other = f"GRAPH :g {{ :s{n} :j {spell_integer(draw, n % 90)} }}"
        return f":s{n} {' ; '.join(cells)} ; :odd {str(n % 2 == 1).lower()} . {other}"

    update(db, f"INSERT DATA {{ {' '.join(map(triples, numbers))} }}")


@pytest.fixture(scope="module")
def filled(module_db):
    module_db.prepare_threshold = None
    module_db.execute("CREATE DOMAIN positive AS int CHECK (VALUE >= 0); SET jit = off")
    add_rows(module_db, random.Random(SEED), range(COUNT))
    triples = (f":s{n} :id {n:05} ; :day '{2000 + n}-01-01'^^xsd:date ." for n in range(COUNT))
    update(module_db, f"INSERT DATA {{ {' '.join(triples)} :other :id 'none' }}")
    query = "SELECT * { ?s :id ?id ; :day ?day ; :odd ?odd }"
    create_view(module_db, "days", query, "s text, id int, day date, odd bool")
    return module_db


@pytest.fixture
def store(filled):
    filled.execute("SELECT onto.cache_reset()")
    yield filled
    filled.execute("ROLLBACK; RESET ALL; DEALLOCATE ALL; SET jit = off")


def condition(draw, alias, name):
    constant = moment if name == "m" else number
    target, a, b = f"{alias}.{name}", constant(draw), constant(draw)
    operator = draw.choice(["<", "<=", ">", ">=", "=", "="])
    width = "interval '9 days'" if name == "m" else draw.randint(0, 9)
    typed = a if "::" in a else f"{a}::{'date' if name == 'm' else 'int'}"
    return draw.choice(
        [
            f"{target} {operator} {a}",
            f"{a} {operator} {target}",
            f"{target} IN ({a}, {b}, NULL)",
            f"{target} BETWEEN {a} AND {typed} + {width}",
            f"{target} > {a} AND {target} < (SELECT {typed} + {width})",
            f"{target} {operator} (SELECT {typed} WHERE false)",
        ]
    )


def statement(draw):
    """Its rows are in a definite order, but for the spelling of equal values."""
    name, other = draw.choice("irm"), draw.choice("irm")
    first, second = condition(draw, "a", name), condition(draw, "a", other)
    order = f"a.{name} {draw.choice(['', 'DESC'])} {draw.choice(['', 'NULLS FIRST', 'NULLS LAST'])}"
    limit = f"LIMIT {draw.choice([1, 20, 200])}"
    join = f"b.{name} {draw.choice(['=', '=', '<'])} a.{name}"
    either = draw.choice([first, second])
    few = "(SELECT * FROM copy ORDER BY s LIMIT 3)"
    return draw.choice(
        [
            f"SELECT count(*), sum(hashtext(a::text)) FROM {{}} a WHERE {first}",
            f"SELECT count(*), sum(hashtext(s)) FROM {{}} a WHERE {first} AND {second}",
            f"SELECT s FROM {{}} a ORDER BY {order}, s {limit}",
            f"SELECT s FROM {{}} a WHERE {either} ORDER BY {order}, s {limit}",
            f"SELECT count(*), sum(hashtext(b.s)) FROM {few} a JOIN {{}} b ON {join}",
            f"SELECT (SELECT s FROM {{}} b WHERE b.{name} > a.{name} ORDER BY b.{name}, s LIMIT 1)"
            f" FROM {few} a",
        ]
    )


def expected_rows(db, types, statements):
    casts = ", ".join(f"{name}::{type_name} AS {name}" for name, type_name in types.items())
    db.execute(f"""SET onto.cache = off; DROP TABLE IF EXISTS copy;
        CREATE TABLE copy AS SELECT s, {casts} FROM texts; RESET onto.cache""")
    return {text: db.execute(text.format("copy")).fetchall() for text in statements}


def check_rows(db, expected):
    for text, wanted in expected.items():
        assert db.execute(text.format("live")).fetchall() == wanted, text


def replace_rows(db, draw):
    numbers = draw.sample(range(COUNT), 8)
    for n in numbers:
        update(db, f"DELETE WHERE {{ :s{n} :i ?i ; :r ?r ; :m ?m GRAPH :g {{ :s{n} :j ?j }} }}")
    add_rows(db, draw, numbers)


@pytest.mark.parametrize("variant", range(len(PATTERNS)))
def test_random_conditions_and_orders(store, variant):
    draw = random.Random(f"{SEED} {variant}")
    types = {name: choices[(variant + SEED) % len(choices)] for name, choices in TYPES.items()}
    query = f"SELECT ?s ?i ?r ?m {{ {PATTERNS[variant]} }}"
    store.execute("DROP VIEW IF EXISTS live, texts")
    create_view(store, "live", query, "s text, " + ", ".join(map(" ".join, types.items())))
    create_view(store, "texts", query)
    for step in range(scaled(2)):
        zone, style = [("UTC", "MDY"), ("Pacific/Auckland", "DMY")][step % 2]
        store.execute(f"SET TimeZone = '{zone}'; SET DateStyle = 'ISO, {style}'")
        statements = [statement(draw) for _ in range(20)]

        # Each first check reads what was cached before the writes, perhaps under other settings.
        for preparation in ("SELECT onto.cache_reset()", "SELECT count(*) FROM live"):
            expected = expected_rows(store, types, statements)
            check_rows(store, expected)
            store.execute(preparation)
            check_rows(store, expected)
            replace_rows(store, draw)


LOOKUPS = {
    "id = 5": 1,
    "id IN (5, 6, 7, 100000)": 3,
    "10::bigint > id": 10,
    "id > 20 AND id <= 25": 5,
    "day = '2005-01-01'": 1,
    "day = '2005-01-01'::timestamp": 1,
    "day BETWEEN '2005-01-01' AND '2009-06-01'::timestamptz": 5,
}


@pytest.mark.parametrize(("where", "count"), LOOKUPS.items())
def test_a_key_is_pushed_in_or_looked_up(store, where, count):
    for narrowed, indexed, line in ((1, 0, "Pushed Down"), (0, 1, "Result Lookup")):
        node = scan(store, f"SELECT * FROM days WHERE {where}")
        assert line in node
        assert (node["Narrowed Queries"], node["Index Lookups"]) == (narrowed, indexed)
        assert (node["Actual Rows"], node["Rows Removed by Filter"]) == (count, 0)
        store.execute("SELECT count(*) FROM days")


def test_a_result_that_can_be_patched_spares_computing_the_terms(store):
    store.execute("TABLE days")
    update(store, "INSERT DATA { :new :odd true }")
    node = scan(store, "SELECT * FROM days WHERE id = 5")
    update(store, "DELETE DATA { :new :odd true }")
    assert (node["Cache"], node["Index Lookups"], node["Actual Rows"]) == ("patched", 1, 1)


def test_a_join_from_few_rows_probes(store):
    join = "SELECT * FROM (VALUES (3), (4), (5)) v(n) JOIN days ON id = n"
    assert scan(store, join)["Narrowed Queries"] == 3


@pytest.mark.parametrize("term", ["5", "+05", "5.0", "5e0", "'5'", "' 5'", "'5'^^xsd:byte"])
def test_a_cached_lookup_finds_a_new_spelling(store, term):
    lookup = "SELECT s FROM days WHERE id = 5"
    assert start(store, "page") is None
    assert column(store, lookup) == ["urn:x:s5"]
    assert stop(store, "page", "s5")
    update(store, f"INSERT DATA {{ :s6 :id {term} }}")
    found = column(store, lookup)
    page = start(store, "page")
    stop(store, "page", None)
    update(store, f"DELETE DATA {{ :s6 :id {term} }}")
    assert (found, page) == (["urn:x:s5", "urn:x:s6"], None)


def test_a_value_that_does_not_fit_is_not_hidden_by_an_index(store):
    create_view(store, "ids", "SELECT * { ?s :id ?id }", "id int")
    for _ in ("not cached", "cached"):
        for clause in ("WHERE id = 5", "WHERE id < 5", "ORDER BY id LIMIT 1"):
            with pytest.raises(errors.InvalidTextRepresentation, match='"none"'):
                store.execute(f"SELECT * FROM ids {clause}")
        store.execute("SELECT count(*) FROM ids")


def test_a_range_keeps_the_order_of_the_query(store):
    query = "SELECT * { ?s :id ?id ; :day [] } ORDER BY DESC(?id)"
    create_view(store, "downwards", query, "id int")
    store.execute("TABLE downwards")
    assert store.execute("SELECT id FROM downwards WHERE id < 3").fetchall() == [(2,), (1,), (0,)]


@pytest.mark.parametrize("setting", ["on", "exact", "off"])
def test_the_first_rows_in_order_outlive_the_cached_result(store, setting):
    top = "SELECT id FROM days WHERE id < 2000 ORDER BY id DESC LIMIT 3"
    store.execute(f"TABLE days; PREPARE top AS {top}")
    node = scan(store, "EXECUTE top")
    assert (node["Order"], node["Actual Rows"], node["Rows Removed by Filter"]) == ("id DESC", 3, 0)
    store.execute(f"SELECT onto.cache_reset(); SET onto.cache = {setting}")
    assert "Order" in scan(store, "EXECUTE top", analyze=False)
    assert store.execute("EXECUTE top").fetchall() == [(1999,), (1998,), (1997,)]


def test_a_cursor_in_order_scrolls(store):
    store.execute("TABLE days; BEGIN; DECLARE c SCROLL CURSOR FOR SELECT id FROM days ORDER BY id")
    assert rows(store, "FETCH 3 c") == [(0,), (1,), (2,)]
    assert [scalar(store, f"FETCH {move} c") for move in ("PRIOR", "LAST")] == [1, COUNT - 1]
