/*
 * state.h
 *	  The inside of a reader.  Private to this folder.
 */
#ifndef ONTO_STATE_H
#define ONTO_STATE_H

#include "portability/instr_time.h"

#include "base/settings.h"
#include "cache/cache.h"
#include "graph/column.h"
#include "graph/memo.h"
#include "store/dictionary.h"
#include "store/quad_table.h"

/* The settings that change what a key means. */
#define KEY_UNION_DEFAULT_GRAPH 0x01
#define KEY_EXACT 0x02
#define KEY_INFERENCE 0x04
#define KEY_INFER_HIERARCHY 0x08
#define KEY_STORED_SUCCESSORS 0x10
#define KEY_SETTINGS_END 0x20

typedef struct Recording
{
	struct Recording *outer;
	uint64 serial;
	instr_time started;
	int64 work_before; /* of the reader */
	Dependencies *dependencies;
	bool is_patch;
	CachePin *base; /* if its bytes are a difference from that */
} Recording;

struct GraphReader
{
	MemoryContext context;
	ReadOptions options;
	const GraphSet *graphs;			/* that the role may read; NULL for all */
	const GraphFilter *granted_ids; /* confine.c; NULL until needed */
	Snapshot snapshot;
	QuadTable *quads;
	Dictionary *dictionary;

	CacheMode mode;
	CacheView view; /* unless the mode is off */
	uint8 settings; /* for keys */

	bool is_speculative; /* see speculation.h */

	/* It holds an id that a rollback would void, and so may store nothing. */
	bool has_uncommitted_id;

	Recording *recording; /* the innermost; NULL if there is none */
	uint64 recordings_begun;
	bool has_patched;
	int64 work; /* the quads and rows that it has read or made */
	const struct ChangedQuads *past; /* to be undone by scans; or NULL */
	uint64 object_serial;			 /* see objects_note_reader() */

	struct TermTable *terms;	  /* reader_ids.c */
	struct columns_hash *columns; /* column.c */
	double quad_count;			  /* statistics.c; negative until needed */
	const TermId *named_graphs;	  /* NULL until needed */
	int named_graph_count;
};

static inline CacheKey
reader_key(const GraphReader *reader, EntryKind kind, Slice text)
{
	uint8 settings = reader->settings;

	/* These mean the same with inference or without, and so are shared. */
	if (kind == ENTRY_CONCEPT || kind == ENTRY_COLUMN)
		settings &= ~KEY_INFERENCE;
	return (CacheKey){kind, InvalidOid, settings, text};
}

static inline uint64
reader_audience(const GraphReader *reader)
{
	return graph_set_fingerprint(reader->graphs);
}

static inline LookupMode
reader_lookup(const GraphReader *reader, LookupMode mode)
{
	return reader->options.uncounted ? LOOKUP_UNCOUNTED : mode;
}

static inline Memo
memo_of_pin(CachePin *pin)
{
	return (Memo){pin->data, pin->size, pin->rows, pin};
}

/* depend.c.  Each does nothing if the set is NULL. */
extern void depend_on_quads(GraphReader *reader, Dependencies *set,
							const GraphScope *scope, const Quad *probe);
extern void depend_on_graph(GraphReader *reader, Dependencies *set,
							TermId graph); /* NO_TERM: on which there are */
extern void depend_on_prefix(GraphReader *reader, Dependencies *set,
							 const Slice *name); /* NULL: on all */
extern void depend_on_text_indexes(GraphReader *reader, Dependencies *set);

static inline Dependencies *
reader_dependencies(const GraphReader *reader)
{
	return reader->recording != NULL ? reader->recording->dependencies : NULL;
}

/* One predicate in one merged scope, as this reader knows it. */
typedef struct ColumnState ColumnState;

extern ColumnState *column_state(GraphReader *reader, const GraphScope *wanted,
								 TermId predicate);

/* NULL unless the column is at hand and up to date. */
extern const Column *column_if_cached(ColumnState *state);

/* Pairs that begin with a probe's matches, if it has any. */
typedef struct PairCursor
{
	const TermPair *next;
	const TermPair *end;
	bool by_object;
} PairCursor;

/* Builds the column if that is worthwhile.  False if it cannot serve. */
extern bool column_seek(ColumnState *state, const Quad *probe,
						PairCursor *cursor);

/* A hint of the subjects, or the objects, of the next seeks. */
extern void column_expect(ColumnState *state, bool by_object, IdSeries keys);

/* Notes what reading the store has cost, in nanoseconds. */
extern void column_charge(ColumnState *state, int cost);

/* past.c.  It serves one scan, of a scope whose graphs are in order. */
extern Derivation *past_derivation(GraphReader *reader,
								   const GraphScope *present);

/* For a scope whose graphs are in ascending order. */
static inline bool
scope_contains(const GraphScope *scope, TermId graph)
{
	if (scope->every)
		return scope->merged || graph != DEFAULT_GRAPH;
	if (scope->count < 2)
		return scope->count == 1 && scope->graphs[0] == graph;
	return bsearch(&graph, scope->graphs, scope->count, sizeof(TermId),
				   term_ids_compare) != NULL;
}

/* To build a column from: it records nothing, and always reads the present. */
extern GraphScan *graph_scan_open_plain(GraphReader *reader,
										const GraphScope *scope);

extern double microseconds_since(instr_time start);

#endif /* ONTO_STATE_H */
