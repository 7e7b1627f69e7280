/*
 * magic.c
 *	  The IRIs to which other stores give a meaning of their own.
 *
 * Here they are ordinary IRIs, so a pattern with one usually matches nothing.
 * A pattern with Jena's text:query does not get here: see search_patterns.c.
 */
#include "postgres.h"

#include "sparql/parse/magic.h"

#define SUBJECT QUAD_SUBJECT
#define PREDICATE QUAD_PREDICATE
#define GRAPH QUAD_GRAPH
#define START(text)                                                            \
	{                                                                          \
		text, sizeof(text) - 1                                                 \
	}

#define HINTS "Remove the pattern: the planner takes no hints."
#define SEARCH                                                                 \
	"Search a text index with ?s text:query (rdfs:label \"words\"), or use "   \
	"FILTER and CONTAINS or REGEX."
#define LABELS "Match labels with rdfs:label, and filter them by LANG."
#define LISTS "Reach the members of a list with the path rdf:rest*/rdf:first."
#define GRAPHS                                                                 \
	"The settings onto.union_default_graph and onto.inference say what the "   \
	"default graph holds."
#define OTHER "Rewrite the pattern with standard paths, FILTER or BIND."

/* The first that fits counts.  The vendors' plain vocabularies are left out. */
static const MagicNamespace namespaces[] = {
	{"Blazegraph", START("http://www.bigdata.com/queryHints#"), PREDICATE,
	 HINTS},
	{"Blazegraph", START("http://www.bigdata.com/rdf/search#"), PREDICATE,
	 SEARCH},
	{"Blazegraph", START("http://www.bigdata.com/rdf/fts#"), PREDICATE, SEARCH},
	{"Blazegraph", START("http://www.bigdata.com/rdf#serviceParam"), SUBJECT,
	 LABELS},
	{"Blazegraph", START("http://www.bigdata.com/"), PREDICATE, OTHER},
	{"Neptune", START("http://aws.amazon.com/neptune/vocab/v01/QueryHints#"),
	 PREDICATE, HINTS},
	{"Neptune", START("http://aws.amazon.com/neptune/vocab/v01/services/"),
	 PREDICATE, SEARCH},
	{"Virtuoso", START("bif:contains"), PREDICATE, SEARCH},
	{"Virtuoso", START("bif:"), PREDICATE, OTHER},
	{"Virtuoso", START("sql:"), PREDICATE, OTHER},
	{"Virtuoso", START("http://www.openlinksw.com/schemas/bif#"), PREDICATE,
	 SEARCH},
	{"Virtuoso", START("http://www.openlinksw.com/schemas/sql#"), PREDICATE,
	 OTHER},
	{"Virtuoso", START("http://www.openlinksw.com/schema/sparql/extensions#"),
	 PREDICATE, SEARCH},
	{"Jena", START("http://jena.apache.org/text#"), PREDICATE, SEARCH},
	{"Jena", START("http://jena.apache.org/spatial#"), PREDICATE, OTHER},
	{"Jena", START("http://jena.apache.org/ARQ/list#"), PREDICATE, LISTS},
	{"Jena", START("http://jena.apache.org/ARQ/"), PREDICATE, OTHER},
	{"Jena", START("http://jena.hpl.hp.com/ARQ/list#"), PREDICATE, LISTS},
	{"Jena", START("http://jena.hpl.hp.com/ARQ/"), PREDICATE, OTHER},
	{"Jena", START("java:"), PREDICATE, OTHER},
	{"Jena", START("urn:x-arq:"), GRAPH, GRAPHS},
	{"GraphDB", START("http://www.ontotext.com/owlim/lucene#"), PREDICATE,
	 SEARCH},
	{"GraphDB", START("http://www.ontotext.com/connectors/"), PREDICATE,
	 SEARCH},
	{"GraphDB", START("http://www.ontotext.com/fts"), PREDICATE, SEARCH},
	{"GraphDB", START("http://www.ontotext.com/owlim/"), PREDICATE, OTHER},
	{"GraphDB", START("http://www.ontotext.com/graphdb/"), PREDICATE, OTHER},
	{"GraphDB", START("http://www.ontotext.com/plugins/"), PREDICATE, OTHER},
	{"GraphDB", START("http://www.ontotext.com/path#"), PREDICATE, OTHER},
	{"GraphDB", START("http://www.ontotext.com/explicit"), GRAPH, GRAPHS},
	{"GraphDB", START("http://www.ontotext.com/implicit"), GRAPH, GRAPHS},
	{"GraphDB", START("http://www.ontotext.com/disable-sameAs"), GRAPH, GRAPHS},
	{"Stardog", START("tag:stardog:api:property:textMatch"), PREDICATE, SEARCH},
	{"Stardog", START("tag:stardog:api:context:"), GRAPH, GRAPHS},
	{"Stardog", START("tag:stardog:api:"), PREDICATE, OTHER},
	{"RDF4J", START("http://www.openrdf.org/contrib/lucenesail#"), PREDICATE,
	 SEARCH},
	{"RDF4J", START("http://www.openrdf.org/schema/sesame#direct"), PREDICATE,
	 OTHER},
	{"RDF4J", START("http://www.openrdf.org/schema/sesame#nil"), GRAPH, GRAPHS},
	{"RDF4J", START("http://rdf4j.org/schema/rdf4j#nil"), GRAPH, GRAPHS},
	{"AllegroGraph", START("http://franz.com/ns/allegrograph/2.2/textindex/"),
	 PREDICATE, SEARCH},
	{"AllegroGraph", START("http://franz.com/ns/allegrograph/"), PREDICATE,
	 OTHER},
	{"QLever",
	 START("http://qlever.cs.uni-freiburg.de/builtin-functions/contains-"),
	 PREDICATE, SEARCH},
	{"QLever", START("http://qlever.cs.uni-freiburg.de/"), PREDICATE, OTHER},
	{"QLever", START("https://qlever.cs.uni-freiburg.de/"), PREDICATE, OTHER},
	{"QLever", START("QLever-internal-function/"), PREDICATE, OTHER},
	{"SPIN", START("http://spinrdf.org/spif#"), PREDICATE, OTHER},
};

/* Most IRIs begin alike, so the last byte is compared first. */
static inline bool
starts_with(Slice iri, Slice start)
{
	return start.length <= iri.length &&
		   start.data[start.length - 1] == iri.data[start.length - 1] &&
		   memcmp(start.data, iri.data, start.length) == 0;
}

static const MagicNamespace *
find_namespace(Slice iri, QuadPosition position)
{
	for (size_t i = 0; i < lengthof(namespaces); i++)
	{
		if (namespaces[i].position == position &&
			starts_with(iri, namespaces[i].start))
			return &namespaces[i];
	}
	return NULL;
}

List *
magic_add_use(List *uses, const Term *term, QuadPosition position)
{
	const MagicNamespace *space;
	MagicUse *use;
	ListCell *cell;

	if (term == NULL || term->kind != TERM_IRI)
		return uses;
	space = find_namespace(term->text, position);
	if (space == NULL)
		return uses;
	foreach (cell, uses)
	{
		if (((MagicUse *) lfirst(cell))->space == space)
			return uses;
	}
	use = palloc(sizeof(MagicUse));
	*use = (MagicUse){space, term};
	return lappend(uses, use);
}
