"""Text search, and the same in plain SQL. The empty prefix is urn:x:."""

from support.cache import observe, solutions

# Only the languages that the tests use.
ORACLE = """
    SELECT substr(onto.value(subject), 7), onto.value(object),
           ts_rank(words, to_tsquery(config, %(ranked)s), 1)
    FROM onto.triples,
        coalesce(%(config)s, CASE lower(split_part(onto.lang(object), '-', 1))
            WHEN 'en' THEN 'english' WHEN 'de' THEN 'german' ELSE 'simple' END) AS name,
        CAST(name AS regconfig) AS config,
        to_tsvector(config, onto.value(object)) AS words
    WHERE predicate = '<urn:x:label>' AND graph IS NULL AND onto.kind(object) = 'literal'
        AND words @@ to_tsquery(config, %(matched)s)
"""


def create_index(connection, name="label", config=None):
    connection.execute("SELECT onto.create_text_index(%s, %s)", [f"urn:x:{name}", config])


def drop_index(connection, name="label"):
    connection.execute("SELECT onto.drop_text_index(%s)", [f"urn:x:{name}"])


def subjects_query(words):
    return f"SELECT ?s {{ ?s text:query (:label '''{words}''') }}"


def found(connection, words):
    """The subjects whose :label has the words, as one string; checked against an uncached run."""
    return " ".join(subject for (subject,) in observe(connection, subjects_query(words))[0])


def seen(connection, words):
    """The same by one query alone, which a serializable transaction could also make."""
    return " ".join(subject for (subject,) in solutions(connection, subjects_query(words)))


def ranked(connection, words, limit=0):
    """(subject, text, score) for :label in the default graph, in the order given."""
    return connection.execute(
        """SELECT substr(s, 7), text, score FROM onto.sparql_table(
               'SELECT * { (?s ?score ?text) text:query (<urn:x:label> ?words ?limit) }',
               jsonb_build_object('words', %s::text, 'limit', %s::int))
           AS t(s text, score real, text text)""",
        [words, limit],
    ).fetchall()


def expected(connection, matched, ranked_by, config=None):
    """What `ranked` must give for these two arguments of to_tsquery(), sorted."""
    arguments = {"matched": matched, "ranked": ranked_by, "config": config}
    return sorted(connection.execute(ORACLE, arguments))
