"""Patches with the default settings, under which costs decide what is built and when."""

from collections import Counter

import pytest

from support.cache import PREFIX, counter, scalar, update


def load(db, orders, customers):
    statement = "SELECT onto.load('@prefix : <urn:x:> . ' || string_agg({}, E'\\n')) FROM {} i"
    customer = "format(':c%s :in :k%s .', i, i % 10)"
    order = f"format(':o%s :by :c%s ; :price %s .', i, i % {customers}, i % 50)"
    db.execute(statement.format(customer, f"generate_series(0, {customers - 1})"))
    db.execute(statement.format(order, f"generate_series(0, {orders - 1})"))
    db.execute("ANALYZE")


def rows(db, query):
    return scalar(db, "SELECT onto.sparql_text(%s, 'tsv')", PREFIX + query).splitlines()[1:]


def uncached(db, query):
    with db.transaction():
        db.execute("SET LOCAL onto.cache = off")
        return rows(db, query)


def test_a_column_that_is_built_in_the_past_does_not_serve_the_present(db):
    load(db, 5000, 100)
    query = """SELECT ?k (COUNT(*) AS ?n) (SUM(?p) AS ?s)
        { ?o :by ?c ; :price ?p . ?c :in ?k } GROUP BY ?k"""
    rows(db, query)
    for number in range(150):
        update(db, f"INSERT DATA {{ :new{number} :by :c1 ; :price 5 }}")
        assert Counter(rows(db, query)) == Counter(uncached(db, query)), number
    assert counter(db, "patches") > 100


@pytest.mark.parametrize("column", ["?o AS ?order", "STR(?o) AS ?order"])
def test_a_patched_page_fits_the_next_one(db, column):
    db.execute("SET onto.cache_patch = always")
    load(db, 5000, 100)
    query = f"SELECT ({column}) ?p ?c {{ ?o :price ?p ; :by ?c }} ORDER BY ?p LIMIT 150"
    rows(db, query)
    update(db, "DELETE DATA { :o2 :price 2 } ; INSERT DATA { :o2 :price 1 }")
    pages = rows(db, query) + rows(db, query + " OFFSET 150")
    assert len(set(pages)) == 300 and counter(db, "patches") == 1
    assert pages == uncached(db, query.replace("150", "300"))


def test_a_lead_is_given_up_even_if_it_yields_no_new_key(db):
    """The query takes milliseconds. Its leads join at length, for few keys."""
    load(db, 40000, 1000)
    query = """SELECT ?o ?p { ?o :price ?p FILTER EXISTS {
        ?a :price ?p ; :by ?c . ?b :by ?c ; :price ?q . ?d :price ?q ; :by ?e . ?f :by ?e } }"""
    rows(db, query)
    update(db, "INSERT DATA { :new :by :c3 ; :price 7 }")
    assert len(rows(db, query)) == 40001
    assert counter(db, "patches") == 0


def test_a_whole_sum_of_decimals_is_patched_after_a_deletion(db):
    db.execute("CREATE TABLE orders (id int PRIMARY KEY, price numeric(8, 2))")
    db.execute("INSERT INTO orders SELECT i, i % 97 FROM generate_series(1, 10000) i")
    db.execute("""SELECT onto.map_table('orders', 'urn:x:o{id}', NULL, '{"price": "urn:x:p"}')""")
    query = "SELECT (SUM(?p) AS ?s) { ?o :p ?p }"
    rows(db, query)
    db.execute("DELETE FROM orders WHERE id = 5")
    assert rows(db, query) == uncached(db, query)
    assert counter(db, "patches") == 1
