# A mapped triple lasts as long as a row gives it, whoever writes meanwhile.

# A spec cannot hold braces, so the template gets them from chr().
setup
{
  CREATE FUNCTION map(t regclass) RETURNS void RETURN onto.map_table(
    t, 'urn:row:' || chr(123) || 'id' || chr(125), 'urn:Row');
  CREATE TABLE a (id int);
  CREATE TABLE b (id int);
  CREATE TABLE late (id int);
  INSERT INTO a VALUES (1), (2);
  INSERT INTO b VALUES (2);
  SELECT map('a'), map('b');
}

teardown { DROP TABLE a, b, late; DROP FUNCTION map; TRUNCATE onto.quads, onto.terms; }

session one
step begin1		{ BEGIN; }
step strict1	{ BEGIN ISOLATION LEVEL SERIALIZABLE; }
step again1		{ INSERT INTO b VALUES (1); }
step new1		{ INSERT INTO a VALUES (3); }
step half1		{ DELETE FROM b WHERE id = 2; }
step hand1		{ INSERT INTO onto.triples VALUES ('<urn:row:1>', 'rdf:type', '<urn:Row>'); }
step late1		{ INSERT INTO late VALUES (5); }
step look1		{ SELECT count(*) FROM onto.triples; }
step commit1	{ COMMIT; }
step rollback1	{ ROLLBACK; }

session two
step begin2		{ BEGIN; }
step old2		{ BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1 AS snapshot_taken; }
step strict2	{ BEGIN ISOLATION LEVEL SERIALIZABLE; }
step last2		{ DELETE FROM a WHERE id = 1; }
step half2		{ DELETE FROM a WHERE id = 2; }
step other2		{ INSERT INTO a VALUES (4); }
step map2		{ SELECT map('late'); }
step look2		{ SELECT count(*) FROM onto.triples; }
step commit2	{ COMMIT; }
step show		{ SELECT string_agg(right(onto.value(subject), 1), ' ' ORDER BY subject) AS ids FROM onto.triples; }

# Writers with no triple in common neither wait nor fail.
permutation begin1 new1 other2 last2 commit1 show
permutation strict1 strict2 new1 other2 commit1 commit2 show

# The last row goes while another comes.
permutation begin1 again1 last2 commit1 show
permutation begin1 again1 last2 rollback1 show
permutation begin2 last2 again1 commit2 show
permutation old2 again1 last2 commit2 show

# The last two rows go at once.
permutation begin1 half1 half2 commit1 show
permutation begin1 half1 half2 rollback1 show
permutation old2 half1 half2 commit2 show

# One who has read its own triples holds them, and must fit them to its snapshot.
permutation begin1 again1 look1 last2 commit1 show
permutation begin1 half1 look1 half2 commit1 show
permutation old2 again1 last2 look2 commit2 show
permutation old2 half1 half2 look2 commit2 show

# The last row goes while its triple is stored by hand.
permutation begin1 hand1 last2 commit1 show
permutation begin2 last2 hand1 commit2 show

# Mapping misses no row.
permutation begin1 late1 map2 commit1 show
permutation old2 begin1 late1 map2 commit1 commit2 show
permutation begin2 map2 late1 commit2 show
