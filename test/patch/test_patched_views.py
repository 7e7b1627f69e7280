"""A view's indexes, order and statistics follow the patches of its result."""

import random

import psycopg
import pytest

from support.cache import counter, scalar, update
from support.environment import SEED, scaled
from support.views import create_view, scan

ITEMS = 3000
QUERY = "SELECT ?item ?kind ?price { ?item :kind ?kind OPTIONAL { ?item :price ?price } }"

STATEMENTS = [
    "SELECT * FROM {} ORDER BY item, kind, price",
    "SELECT * FROM {} WHERE price = 7 ORDER BY item, kind",
    "SELECT * FROM {} WHERE price BETWEEN 10 AND 14 ORDER BY item, kind, price",
    "SELECT price FROM {} ORDER BY price LIMIT 25",
    "SELECT price FROM {} WHERE price < 90 ORDER BY price DESC LIMIT 25",
    "SELECT price FROM {} ORDER BY price DESC LIMIT 5",
    "SELECT (SELECT count(*) FROM {} WHERE price = i) FROM generate_series(0, 40) i",
]


@pytest.fixture
def stock(db):
    triples = (f":i{i} :kind :k{i % 9} ; :price {i % 300} ." for i in range(ITEMS))
    update(db, f"INSERT DATA {{ {' '.join(triples)} }}")
    create_view(db, "stock", QUERY, "item text, kind text, price int")
    db.prepare_threshold = None
    db.execute("TABLE stock")
    return db


def write(db, rng):
    item, price = f":i{rng.randrange(ITEMS + 50)}", rng.choice([7, 12, rng.randrange(-5, 305)])
    requests = [
        f"INSERT DATA {{ {item} :kind :k0 ; :price {price} }}",
        f"DELETE WHERE {{ {item} :price ?p }}",
        f"DELETE WHERE {{ {item} ?p ?v }}",
    ]
    update(db, rng.choice(requests))


def test_sql_over_a_patched_view_equals_that_over_a_copy(stock):
    rng = random.Random(SEED)
    rounds = scaled(16)
    for _ in range(rounds):
        for _ in range(rng.choice([2, 12])):
            write(stock, rng)
        statements = rng.sample(STATEMENTS, len(STATEMENTS))
        answers = [stock.execute(each.format("stock")).fetchall() for each in statements]
        with stock.transaction(force_rollback=True):
            stock.execute("SET LOCAL onto.cache = off; CREATE TABLE copy AS TABLE stock")
            assert answers == [stock.execute(each.format("copy")).fetchall() for each in statements]
    assert counter(stock, "patches") > rounds / 2


def test_explain_shows_a_patch_and_the_index_outlasts_it(stock):
    def note_bytes():
        return scalar(stock, "SELECT note_bytes FROM onto.cache_memory")

    cheapest = "SELECT price FROM stock ORDER BY price LIMIT 2"
    assert scan(stock, cheapest)["Cache"] == "hit"
    before = note_bytes()
    update(stock, "INSERT DATA { :new :kind :k1 ; :price -1 }")
    node = scan(stock, cheapest)
    assert (node["Cache"], node["Order"], node["Actual Rows"]) == ("patched", "price", 2)
    assert stock.execute(cheapest).fetchall() == [(-1,), (0,)]
    assert note_bytes() == before


def test_an_index_keeps_the_order_of_the_query(stock):
    query = "SELECT ?item ?price { ?item :price ?price } ORDER BY DESC(STR(?item))"
    create_view(stock, "sorted", query, "item text, price int")
    stock.execute("TABLE sorted")
    update(stock, "INSERT DATA { :i5x :price 7 . :a :price 7 } ; DELETE DATA { :i307 :price 7 }")
    assert scan(stock, "TABLE sorted")["Cache"] == "patched"
    items = [item for (item,) in stock.execute("SELECT item FROM sorted WHERE price = 7")]
    expected = ["i5x", "a", *(f"i{i}" for i in range(7, ITEMS, 300) if i != 307)]
    assert items == sorted((f"urn:x:{name}" for name in expected), reverse=True)


def test_a_dropped_row_that_fits_no_type_raises_no_error(stock):
    stock.execute("CREATE DOMAIN amount AS int CHECK (VALUE >= 0)")
    create_view(stock, "checked", QUERY, "item text, kind text, price amount")
    update(stock, "INSERT DATA { :bad :kind :k1 ; :price -1 }")
    stock.execute("SELECT onto.cache_reset(); TABLE stock")
    with pytest.raises(psycopg.errors.CheckViolation):
        stock.execute("TABLE checked")
    update(stock, "DELETE DATA { :bad :price -1 }")
    assert scan(stock, "TABLE checked")["Cache"] == "patched"
    assert scalar(stock, "SELECT count(*) FROM checked WHERE price = 7") == ITEMS // 300


def test_explain_shows_a_patched_class(stock):
    stock.execute("SET onto.cache_patch = always")
    stock.execute("SELECT onto.create_concept_view('kinded', '<urn:x:kind> some Thing')")
    stock.execute("TABLE kinded")
    update(stock, "INSERT DATA { :new :kind :k1 }")
    node = scan(stock, "TABLE kinded")
    assert (node["Cache"], node["Actual Rows"]) == ("patched", ITEMS + 1)
