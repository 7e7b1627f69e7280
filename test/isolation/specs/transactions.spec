# What a writer and a reader are told before and after a transaction ends.

# A spec cannot hold braces, so its SPARQL has brackets.
setup
{
  CREATE FUNCTION braced(text) RETURNS text RETURN translate($1, '[]', E'\173\175');
  TRUNCATE onto.quads, onto.graphs;
  SELECT onto.update(braced('INSERT DATA [ <urn:a> <urn:p> 1 . <urn:a> <urn:other> 9 ]'));
  CREATE FUNCTION look(predicate text DEFAULT 'urn:p', OUT objects text, OUT cache text)
  LANGUAGE plpgsql STABLE AS $$
  DECLARE
    before bigint := (SELECT hits FROM onto.cache_stats WHERE kind = 'query');
  BEGIN
    SELECT string_agg(o, ' ' ORDER BY o) INTO objects
    FROM onto.sparql_table(format(braced('SELECT ?o [ ?s <%s> ?o ]'), predicate)) AS t(o text);
    SELECT CASE hits WHEN before THEN 'miss' ELSE 'hit' END INTO cache
    FROM onto.cache_stats WHERE kind = 'query';
  END $$;
}
setup { SELECT onto.cache_reset(); }

teardown { DROP FUNCTION look, braced; }

session writer
step begin		{ BEGIN; }
step add2		{ INSERT INTO onto.triples VALUES ('<urn:a>', '<urn:p>', '2'); }
step add3		{ INSERT INTO onto.triples VALUES ('<urn:a>', '<urn:p>', '3'); }
step savepoint	{ SAVEPOINT s; }
step undo		{ ROLLBACK TO s; }
step release	{ RELEASE s; }
step w_look		{ SELECT * FROM look(); }
step w_other	{ SELECT * FROM look('urn:other'); }
step commit		{ COMMIT; }
step rollback	{ ROLLBACK; }

session reader
step r_look		{ SELECT * FROM look(); }
step r_other	{ SELECT * FROM look('urn:other'); }
step r_write	{ INSERT INTO onto.triples VALUES ('<urn:b>', '<urn:unrelated>', '0'); }

session old
step o_begin	{ BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1 AS snapshot_taken; }
step o_look		{ SELECT * FROM look(); }
step o_other	{ SELECT * FROM look('urn:other'); }
step o_commit	{ COMMIT; }

# The writer neither reads nor spoils the entry, and keeps the use of others.
permutation r_look r_other begin add2 w_look w_other r_look rollback r_look w_look

# An entry filled between a write and its commit does not outlive the commit.
permutation begin add2 r_look r_look commit r_look r_look

# The same when the writer has caught up, while open, with a later transaction.
permutation r_look begin add2 r_write w_look r_look commit r_look

# What is rolled back to a savepoint invalidates nothing; the rest does.
permutation r_look begin savepoint add2 w_look undo w_look commit r_look
permutation r_look begin add2 savepoint add3 undo w_look commit r_look
permutation r_look begin savepoint add2 release savepoint add3 undo commit r_look

# An old snapshot is not given a newer answer, but keeps unaffected ones.
permutation r_other o_begin add2 r_look o_look o_other r_look o_commit o_look

# Nor does it leave its older answer behind, though no entry watched the pattern.
permutation o_begin add2 r_other o_look r_look o_commit
