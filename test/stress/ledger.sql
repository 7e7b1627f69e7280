-- Each function changes the store and this table alike, and checks the store's count by it.
CREATE TABLE ledger (graph int, subject int, value int, PRIMARY KEY (graph, subject, value));
CREATE TABLE graphs (number int PRIMARY KEY, changes int DEFAULT 0);
CREATE TABLE notes (id int PRIMARY KEY, value text);
INSERT INTO onto.prefixes VALUES ('x', 'x:');
SELECT onto.map_table('notes', 'x:note', properties => '{"value": "x:says"}');

CREATE FUNCTION triples_of(subjects int[], value int) RETURNS text LANGUAGE sql AS
    $$SELECT string_agg(format('<x:s%s> <x:p> "v%s" .', s, value), E'\n') FROM unnest(subjects) AS s$$;

CREATE FUNCTION expect(changed bigint, expected bigint) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    ASSERT changed = expected, format('%s quads changed instead of %s', changed, expected);
END $$;

-- Writers of one graph go on side by side, on other rows of the ledger.
CREATE FUNCTION put(g int, first int, count int, v int) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    added int[];
BEGIN
    PERFORM FROM graphs WHERE number = g FOR SHARE;
    WITH new AS (INSERT INTO ledger SELECT g, generate_series(first, first + count - 1), v
                 ON CONFLICT DO NOTHING RETURNING subject)
    SELECT array_agg(subject) INTO added FROM new;
    PERFORM expect(onto.load(triples_of(added, v), 'ntriples', '<x:g' || g || '>'), cardinality(added))
    WHERE added IS NOT NULL;
END $$;

CREATE FUNCTION take(g int, first int, count int, v int) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    gone text;
    expected bigint;
BEGIN
    PERFORM FROM graphs WHERE number = g FOR SHARE;
    WITH old AS (DELETE FROM ledger WHERE graph = g AND subject BETWEEN first AND first + count RETURNING *)
    SELECT string_agg(triples_of(ARRAY[subject], value), ' '), count(*) INTO gone, expected FROM old;
    PERFORM expect(onto.update(format('DELETE DATA { GRAPH <x:g%s> { %s } }', g, gone)), expected);
END $$;

CREATE FUNCTION clear(g int, first int, count int, v int) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
    expected bigint;
BEGIN
    UPDATE graphs SET changes = changes + 1 WHERE number = g;
    DELETE FROM ledger WHERE graph = g;
    GET DIAGNOSTICS expected = ROW_COUNT;
    PERFORM expect(onto.update(format('CLEAR SILENT GRAPH <x:g%s>', g)), expected);
END $$;

CREATE FUNCTION note(g int, first int, count int, v int) RETURNS void LANGUAGE sql AS $$
    INSERT INTO notes SELECT i, 'v' || v + i % 3 FROM generate_series(first, first + count - 1) AS i
    ON CONFLICT (id) DO UPDATE SET value = excluded.value
$$;

-- Above READ COMMITTED, a writer sees a row of the ledger twice if it adds what another has removed.
CREATE FUNCTION agree(what text, store text[], ledger text[]) RETURNS void STABLE LANGUAGE plpgsql AS $$
BEGIN
    ASSERT store @> ledger AND ledger @> store
        AND cardinality(store) = (SELECT count(DISTINCT item) FROM unnest(ledger) AS item),
        format('%s at %s: the store has %s more and %s fewer', what, current_setting('transaction_isolation'),
               ARRAY(SELECT unnest(store) EXCEPT ALL SELECT unnest(ledger)),
               ARRAY(SELECT unnest(ledger) EXCEPT ALL SELECT unnest(store)));
END $$;

CREATE FUNCTION answer(g int, pattern text) RETURNS text[] STABLE LANGUAGE sql AS $$
    SELECT ARRAY(SELECT concat(r ->> 's', r ->> 'v')
                 FROM onto.sparql(format('SELECT * { GRAPH <x:g%s> { %s } }', g, pattern)) AS r)
$$;

-- Being STABLE, it reads both under one snapshot.
CREATE FUNCTION audit(g int, n int) RETURNS void STABLE LANGUAGE plpgsql AS $$
DECLARE
    whole text[] := ARRAY(SELECT format('x:s%sv%s', subject, value) FROM ledger WHERE graph = g);
BEGIN
    PERFORM agree('by graph', answer(g, '?s <x:p> ?v'), whole),
        agree('in the view', ARRAY(SELECT onto.value(subject) || onto.value(object) FROM onto.triples
                                   WHERE onto.value(graph) = 'x:g' || g), whole),
        agree('by subject', answer(g, format('<x:s%s> ?p ?v', n)),
              ARRAY(SELECT 'v' || value FROM ledger WHERE (graph, subject) = (g, n))),
        agree('by object', answer(g, format('?s ?p "v%s"', n % 5)),
              ARRAY(SELECT 'x:s' || subject FROM ledger WHERE (graph, value) = (g, n % 5)));

    -- A writer's triples go by the latest counts of the rows, not by its snapshot.
    PERFORM agree('mapped', ARRAY(SELECT r ->> 'v' FROM onto.sparql('SELECT * { ?s <x:says> ?v }') AS r),
                  ARRAY(SELECT DISTINCT value FROM notes))
    WHERE pg_current_xact_id_if_assigned() IS NULL;
END $$;
