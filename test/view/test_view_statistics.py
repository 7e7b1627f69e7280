"""What PostgreSQL's planner knows of a view's columns, against the true counts."""

import pytest

from support.cache import scalar, start, stop, update
from support.views import create_view, scan

COUNT = 8000
CONDITIONS = [
    "k = 1",
    "k IN (1, 3)",
    "k <> 1",
    "price BETWEEN 0 AND 999",
    "price < 100",
    "k = 2 AND price >= 500",
    "day >= '2022-01-01'",
    "day BETWEEN '2020-03-01' AND '2020-09-01'",
    "colour = 'red'",
    "colour LIKE 'blue%'",
]


@pytest.fixture(scope="module")
def filled(module_db):
    module_db.execute(f"""SELECT onto.load(string_agg(format(
        '<urn:x:o%s> <urn:x:k> %s; <urn:x:price> %s; <urn:x:day> "%s"; <urn:x:colour> "%s" .',
        i, i % 4, i % 997, date '2020-01-01' + i / 8,
        CASE WHEN i % 10 > 0 THEN 'red' ELSE 'blue' || i END
    ), '')) FROM generate_series(1, {COUNT}) i; ANALYZE""")
    query = "SELECT * { ?o :k ?k ; :price ?price ; :day ?day ; :colour ?colour }"
    create_view(module_db, "v", query, "o text, k int, price numeric, day date, colour text")
    module_db.execute("CREATE TABLE copy AS TABLE v")
    return module_db


@pytest.fixture
def fresh(cluster, filled):
    """A backend that has sampled nothing, with an empty cache."""
    filled.execute("SELECT onto.cache_reset()")
    with cluster.connect(filled.info.dbname) as connection:
        yield connection


def assert_estimated(connection, statement):
    plan = scalar(connection, f"EXPLAIN (FORMAT json) {statement.format('v')}")
    count = scalar(connection, f"SELECT count(*) FROM ({statement.format('copy')}) t")
    assert count / 1.5 < plan[0]["Plan"]["Plan Rows"] < count * 1.5, statement


@pytest.mark.parametrize("state", ["not cached", "cached", "written", "cache off"])
def test_estimates_are_near_the_truth(fresh, state):
    if state == "cache off":
        fresh.execute("SET onto.cache = off")
    if state in ("cached", "written"):
        fresh.execute("TABLE v")
    if state == "written":
        update(fresh, "INSERT DATA { :new :k 1 } ; DELETE DATA { :new :k 1 }")
    for condition in CONDITIONS:
        assert_estimated(fresh, f"SELECT FROM {{0}} WHERE {condition}")
    assert_estimated(fresh, "SELECT FROM {0} GROUP BY k")
    assert_estimated(fresh, "SELECT FROM (SELECT * FROM {0} OFFSET 0) t GROUP BY day")
    assert_estimated(fresh, "SELECT FROM {0} a JOIN {0} b USING (o)")
    assert_estimated(fresh, "SELECT FROM {0} a JOIN {0} b USING (day) WHERE a.k = 1 AND b.k = 2")


def test_a_cached_result_tells_of_computed_and_unbound_columns(fresh):
    query = "SELECT ?k (?k * 2 AS ?twice) { ?o :price [] OPTIONAL { ?o :k ?k FILTER (?k = 3) } }"
    create_view(fresh, "computed", query, "k int, twice int")
    fresh.execute("TABLE computed")
    for condition, share in (("k IS NULL", 0.75), ("twice = 6", 0.25)):
        node = scan(fresh, f"SELECT FROM computed WHERE {condition}")
        assert node["Plan Rows"] == pytest.approx(COUNT * share, rel=0.15)


def test_an_object_does_not_depend_on_what_was_sampled(fresh):
    assert start(fresh, "page") is None
    fresh.execute("EXPLAIN SELECT FROM v WHERE price < 5")
    assert stop(fresh, "page", "kept")
    update(fresh, "INSERT DATA { :new :price 1 }")
    kept = start(fresh, "page")
    update(fresh, "DELETE DATA { :new :price 1 }")
    assert kept == "kept"


@pytest.mark.parametrize(
    ("kind", "shown", "hidden"),
    [("regnamespace", "public", "absent"), ("information_schema.yes_or_no[]", "{YES}", "{eh}")],
)
def test_a_value_that_the_view_leaves_out_need_not_fit(db, kind, shown, hidden):
    triples = "".join(f':s{i} :p "{shown if i % 2 else hidden}" .' for i in range(100))
    update(db, f"INSERT DATA {{ {triples} }}")
    db.execute("ANALYZE")
    create_view(db, "v", f'SELECT * {{ ?s :p ?x FILTER (?x != "{hidden}") }}', f"x {kind}")
    assert scalar(db, f"SELECT count(*) FROM v WHERE x <> '{shown}'::{kind}") == 0
    assert scalar(db, f"SELECT count(*) FROM v WHERE x = '{shown}'::{kind}") == 50


def test_a_user_of_the_view_alone_gets_estimates_but_sees_no_sample(fresh):
    create_view(
        fresh, "cheap", "SELECT * { ?o :price ?price FILTER (?price < 0) }", "price numeric"
    )
    notices = []
    fresh.add_notice_handler(lambda notice: notices.append(notice.message_primary))
    fresh.execute("""
        BEGIN; CREATE ROLE view_user; GRANT SELECT ON v, copy, cheap TO view_user;
        CREATE FUNCTION tell(numeric, numeric) RETURNS bool LANGUAGE plpgsql
            AS $$ BEGIN RAISE NOTICE '%', $1; RETURN $1 < $2; END $$;
        CREATE OPERATOR <<< (function = tell, leftarg = numeric, rightarg = numeric,
                             restrict = scalarltsel);
        SET ROLE view_user""")
    assert_estimated(fresh, "SELECT FROM {0} WHERE price BETWEEN 0 AND 499")
    fresh.execute("SELECT FROM cheap WHERE price <<< 5")
    assert notices == []
    fresh.execute("ROLLBACK")
