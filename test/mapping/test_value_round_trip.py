"""SQL values come back from their literals as they were."""

import json

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from support.cache import scalar
from support.expressions import examples, typed
from support.mappings import map_table, stored_counts

DAY = 86_400_000_000
INT32 = st.integers(-(2**31), 2**31 - 1)


def clock(microseconds):
    seconds, fraction = divmod(microseconds, 1_000_000)
    return f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}.{fraction:06}"


def interval(months, days, microseconds):
    sign = "-" if microseconds < 0 else "+"
    return f"{months:+} mons {days:+} days {sign}{clock(abs(microseconds))}"


def zone(minutes):
    return f"{'-' if minutes < 0 else '+'}{abs(minutes) // 60:02}:{abs(minutes) % 60:02}"


def days(last_year):
    years = st.integers(1, last_year).map("{:04}-{{}} AD".format)
    years |= st.integers(1, 4712).map("{:04}-{{}} BC".format)
    return st.builds(str.format, years, st.sampled_from(["01-01", "02-28", "12-31"]))


TIMES = (st.integers(0, DAY) | st.just(DAY)).map(clock)
TEXT = st.text(st.characters(blacklist_categories=["Cs"], blacklist_characters="\0"))
MOMENTS = st.builds("{} {}".format, days(294_275), TIMES)
MAGNITUDES = st.tuples(*(st.integers(0, top) for top in (2**31 - 1, 2**31 - 1, 2**63 - 1)))
VALUES = {
    "boolean": st.booleans(),
    "smallint": st.integers(-(2**15), 2**15 - 1),
    "integer": INT32,
    "bigint": st.integers(-(2**63), 2**63 - 1),
    "numeric": st.decimals().filter(lambda number: not number.is_nan()) | st.just("NaN"),
    "numeric(12,4)": st.decimals(-1000, 1000, places=2),
    "real": st.floats(width=32),
    "float8": st.floats(),
    "money": st.decimals(-1000, 1000, places=2),
    "date": days(5_874_897),
    "time": TIMES,
    "timetz": st.builds("{}{}".format, TIMES, st.integers(-840, 840).map(zone)),
    "timestamp": MOMENTS,
    "timestamptz": MOMENTS,
    "interval": st.builds(
        lambda sign, parts: interval(*(sign * part for part in parts)),
        st.sampled_from([1, -1]),
        MAGNITUDES,
    ),
    "bytea": st.binary().map(lambda content: "\\x" + content.hex()),
    "text": TEXT,
    "char(5)": st.text("a ", max_size=5),
    "uuid": st.uuids(),
    "inet": st.ip_addresses(),
    "varbit": st.text("01"),
    "json": st.lists(TEXT | INT32 | st.none()).map(json.dumps),
    "jsonb": (TEXT | INT32 | st.none() | st.dictionaries(TEXT, INT32)).map(json.dumps),
    "float8[]": st.lists(st.floats()).map(lambda items: "{" + ",".join(map(str, items)) + "}"),
}


def through_mapping(db, sql_type, value, comparison="back::text = v::text"):
    """Whether the value reads back, after which deleting its row must leave nothing."""
    with db.transaction(force_rollback=True):
        db.execute(f"CREATE TABLE t (id int, v {sql_type})")
        map_table(db, "t", properties={"v": "urn:v"})
        db.execute(f"INSERT INTO t VALUES (1, %s::text::{sql_type})", [str(value)])
        rows = f"onto.sparql_table('SELECT ?back {{ ?s ?p ?back }}') AS x(back {sql_type})"
        same = scalar(db, f"SELECT {comparison} FROM t, {rows}")
        db.execute("DELETE FROM t")
        assert scalar(db, "SELECT count(*) FROM onto.triples") == 0
        return same


@pytest.mark.parametrize("sql_type", VALUES)
@examples(40)
@given(st.data())
def test_round_trip(module_db, sql_type, data):
    value = str(data.draw(VALUES[sql_type]))
    assert through_mapping(module_db, sql_type, value)
    query = f"""SELECT back::text = v::text FROM CAST(%s::text AS {sql_type}) AS v,
        onto.sparql_table('SELECT (?v AS ?back) {{}}', jsonb_build_object('v', jsonb_build_object(
            'type', 'literal', 'value', onto.value(onto.literal(v)),
            'datatype', onto.datatype(onto.literal(v))))) AS x(back {sql_type})"""
    assert module_db.execute(query, [value]).fetchone() == (True,)


@pytest.mark.parametrize(
    ("sql_type", "value"),
    [
        ("date", "infinity"),
        ("timestamp", "-infinity"),
        ("timestamptz", "infinity"),
        ("interval", "1 mon -1 day"),
        ("interval", "-1 mon +36:00:00"),
    ],
)
def test_value_that_xsd_lacks(module_db, sql_type, value):
    assert through_mapping(module_db, sql_type, value)


@examples(60)
@given(st.integers(-30, 30), st.integers(-400, 400), st.integers(-9 * DAY, 9 * DAY))
@example(0, 1, -3_600_000_000)
def test_mixed_signs_come_back_equal(module_db, months, day_count, microseconds):
    value = interval(months, day_count, microseconds)
    assert through_mapping(module_db, "interval", value, "back = v")


# A value, its literal, and its literal in a mapping that 0.1.0 made.
SPELLINGS = [
    ("time", "24:00", typed("24:00:00", "time"), typed("00:00:00", "time")),
    ("timetz", "24:00+02", typed("24:00:00+02:00", "time"), typed("00:00:00+02:00", "time")),
    ("timetz", "09:00-15", typed("00:00:00Z", "time"), typed("00:00:00Z", "time")),
    ("interval", "36 hours", typed("PT36H", "duration"), typed("P1DT12H", "duration")),
    ("interval", "-1 day -24:00", typed("-P1DT24H", "duration"), typed("-P2D", "duration")),
    ("interval", "1 day 12:00", typed("P1DT12H", "duration"), typed("P1DT12H", "duration")),
    ("interval", "2 days -1:00", typed("P1DT23H", "duration"), typed("P1DT23H", "duration")),
    ("interval", "1 mon -1 day", '"1 mon -1 days"', '"1 mon -1 days"'),
    ("numeric", "10.50", typed("10.50", "decimal"), typed("10.50", "decimal")),
]


def restore_old_mapping(db, sql_type):
    """A partitioned table t, with the triggers that a dump of 0.1.0 has for its mapping."""
    follow = "EXECUTE FUNCTION onto.follow_rows"
    writes = "AFTER INSERT OR DELETE OR UPDATE"
    db.execute(f"""
        CREATE TABLE t (id int, v {sql_type}) PARTITION BY HASH (id);
        CREATE TABLE part PARTITION OF t FOR VALUES WITH (MODULUS 1, REMAINDER 0);
        CREATE TRIGGER onto_mapping AFTER UPDATE OF id, v ON t
            {follow}('urn:row:{{1}}', '', '', '2', 'urn:v', '', '', '');
        CREATE TRIGGER onto_mapping_statements {writes} OR TRUNCATE ON t {follow}();
        CREATE TRIGGER onto_mapping_statements {writes} OR TRUNCATE ON part {follow}();
        CREATE TRIGGER onto_mapping_rows {writes} ON part FOR EACH ROW {follow}()""")


@pytest.mark.parametrize(("sql_type", "value", "new", "old"), SPELLINGS)
def test_old_mapping_keeps_its_spelling_until_remapped(db, connect, sql_type, value, new, old):
    def objects():
        return [term for (term,) in db.execute("SELECT object::text FROM onto.triples")]

    restore_old_mapping(db, sql_type)
    writer = connect()
    writer.execute(f"INSERT INTO part VALUES (1, '{value}'), (2, '{value}')")
    writer.execute("UPDATE part SET id = 3 WHERE id = 1; DELETE FROM part WHERE id = 2")
    assert objects() == [old]

    db.execute("SELECT onto.remap_table('t')")
    assert objects() == [new]
    writer.execute("DELETE FROM part")
    assert objects() == []
    assert stored_counts(db) == 0
