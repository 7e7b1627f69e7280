/*
 * reader.h
 *	  One call's view of the store: a snapshot, its terms and its graphs.
 *
 * Query languages read only through graph/, which records what they read, so
 * the dependencies of a cache entry are complete by construction.
 *
 * A reader has a memory context under the one in which it was opened.  Closing
 * it frees its scans, columns and pins; after an error, so does that context.
 */
#ifndef ONTO_READER_H
#define ONTO_READER_H

#include "nodes/pg_list.h"

#include "store/quad.h"

typedef struct GraphReader GraphReader;

/* What holds for a reader's whole life.  A view has its own. */
typedef struct ReadOptions
{
	Oid role; /* whose right to read is checked */
	bool inference;
	bool union_default_graph;
	bool infer_hierarchy; /* only ever with "inference" */
	bool stored_successors_only;
	bool uncounted; /* for planning: no look-up is a hit, a miss or a use */
} ReadOptions;

/* The current user and settings. */
extern ReadOptions graph_session_options(void);
extern const ReadOptions *graph_options(const GraphReader *reader);

/*
 * Checks the right to read, and reads under the active snapshot.  To a role
 * with graph grants, the store has no other graphs.
 */
extern GraphReader *graph_open(void);
extern GraphReader *graph_open_with(const ReadOptions *options);
extern void graph_close(GraphReader *reader);

/*
 * The term's id in the dictionary, or else a local id, which a scan accepts
 * and finds nothing for.  Make that scan all the same: it is what records that
 * the answer depends on the term.  A reader always gives one term the same id.
 */
extern TermId graph_term_id(GraphReader *reader, const Term *term);

/*
 * A local id, whether or not the term is stored: cheaper, but comparable only
 * with other ids from this function, and not for scans.
 */
extern TermId graph_local_id(GraphReader *reader, const Term *term);

/*
 * Whether the id is a stored term's.  Ask this before telling a user so: a term
 * that only hidden graphs have is not known.  It is no dependency.
 */
extern bool graph_knows(GraphReader *reader, TermId id);

/* A copy in the current memory context. */
extern Term graph_term(GraphReader *reader, TermId id);

/*
 * A List of the stored Terms with that text, of any kind, datatype or language.
 * No pattern describes this read, so nothing may be cached on its strength.
 */
extern List *graph_terms_with_text(GraphReader *reader, Slice text);

/* The named graphs, empty ones too, in ascending order. */
extern const TermId *graph_names(GraphReader *reader, int *count);
extern bool graph_exists(GraphReader *reader, TermId graph);

/* If not, the default graph seems empty. */
extern bool graph_sees_default(const GraphReader *reader);

/* From onto.prefixes; the list is of Prefix (store/prefixes.h). */
extern bool graph_prefix(GraphReader *reader, Slice name, Slice *iri);
extern List *graph_prefixes(GraphReader *reader);

#endif /* ONTO_READER_H */
