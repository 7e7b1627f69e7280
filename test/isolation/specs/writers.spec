# Writers wait only for what they have in common, and lose nothing.

# A spec cannot hold braces, so its SPARQL has brackets.
setup
{
  CREATE FUNCTION braced(text) RETURNS text RETURN translate($1, '[]', E'\173\175');
  TRUNCATE onto.quads, onto.graphs, onto.terms;
  SELECT onto.update(braced('INSERT DATA [ <urn:a> <urn:p> 0 . GRAPH <urn:g> [ <urn:a> <urn:p> 0 ] ]'));
}

teardown { DROP FUNCTION braced; }

session one
step begin1		{ BEGIN; }
step strict1	{ BEGIN ISOLATION LEVEL SERIALIZABLE; }
step add1		{ SELECT onto.update(braced('INSERT DATA [ GRAPH <urn:g> [ <urn:new> <urn:p> 1 ] ]')); }
step remove1	{ SELECT onto.update(braced('DELETE DATA [ <urn:a> <urn:p> 0 ]')); }
step claim1		{ SELECT onto.update(braced('INSERT [ <urn:x> <urn:p> 0 ] WHERE [ FILTER NOT EXISTS [ <urn:y> ?p ?o ] ]')); }
step commit1	{ COMMIT; }
step rollback1	{ ROLLBACK; }

session two
step old2		{ BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1 AS snapshot_taken; }
step strict2	{ BEGIN ISOLATION LEVEL SERIALIZABLE; }
step same2		{ SELECT onto.update(braced('INSERT DATA [ GRAPH <urn:g> [ <urn:new> <urn:p> 1 ] ]')); }
step other2		{ SELECT onto.update(braced('INSERT DATA [ GRAPH <urn:g> [ <urn:else> <urn:p> 2 ] ]')); }
step remove2	{ SELECT onto.update(braced('DELETE DATA [ <urn:a> <urn:p> 0 ]')); }
step drop2		{ SELECT onto.update(braced('DROP GRAPH <urn:g>')); }
step claim2		{ SELECT onto.update(braced('INSERT [ <urn:y> <urn:p> 0 ] WHERE [ FILTER NOT EXISTS [ <urn:x> ?p ?o ] ]')); }
step commit2	{ COMMIT; }
step show		{ SELECT subject, graph FROM onto.triples ORDER BY 1, 2; }

permutation begin1 add1 other2 commit1 show
permutation begin1 add1 same2 commit1 show
permutation begin1 add1 same2 rollback1 show
permutation begin1 remove1 remove2 commit1 show
permutation old2 add1 same2 commit2 show
permutation old2 remove1 remove2 commit2 show

# No quad is left in a graph that has been dropped.
permutation begin1 add1 drop2 commit1 show
permutation old2 add1 drop2 commit2 show

# Write skew is caught, even over terms that the dictionary does not have yet.
permutation strict1 strict2 claim1 claim2 commit1 commit2 show
