/*
 * triple_pattern.c
 *	  Joins a triple pattern to each input row, by probing the graph.
 *
 * A variable may be bound in only some rows, so each row makes its own probe.
 */
#include "postgres.h"

#include "sparql/algebra/analysis.h"
#include "sparql/exec/constructors.h"

/* Neighbouring rows often make the same probe, so a short answer is kept. */
#define KEPT_QUADS 4
#define MANY_QUADS 16

typedef struct ScanOperator
{
	Operator base;
	const TriplePattern *pattern;
	ActiveGraph graph;
	Quad constants;
	int variable_count;
	Variable variables[QUAD_WIDTH];
	QuadPosition positions[QUAD_WIDTH]; /* of those variables */
	bool repeats_variable;
	bool stops_at_first;

	GraphScan *scan;
	const TermId *row; /* being joined */
	bool reading;	   /* the scan may have more for it */
	const Quad *quads; /* not yet joined to it */
	int quad_count;

	Quad probe;
	int64 found;   /* quads, since the probe */
	bool all_kept; /* "kept" is the probe's whole answer */
	Quad kept[KEPT_QUADS];
} ScanOperator;

static inline Quad
probe_for(const ScanOperator *scan, const TermId *row)
{
	Quad probe = scan->constants;

	for (int i = 0; i < scan->variable_count; i++)
		probe.id[scan->positions[i]] = row[scan->variables[i]];
	return probe;
}

static inline void
start_probe(ScanOperator *scan, Quad probe)
{
	if (scan->scan == NULL)
		scan->scan = graph_scan_open(scan->base.run->reader, scan->graph.scope,
									 &scan->constants);
	graph_scan_seek(scan->scan, &probe);
	scan->probe = probe;
	scan->found = 0;
	scan->all_kept = false;
}

/* The first variable that this row binds is likely to be the others' key. */
static void
expect_probes(ScanOperator *scan)
{
	Operator *self = &scan->base;
	int count = Min(self->pending.count - self->position, EXPECTED_ROWS);
	int width = self->run->width;

	for (int i = 0; i < scan->variable_count && count > 1; i++)
	{
		const TermId *id = scan->row + scan->variables[i];

		if (*id == NO_TERM)
			continue;
		graph_scan_expect(scan->scan, scan->positions[i],
						  (IdSeries){id + width, width, count});
		return;
	}
}

static void
seek(ScanOperator *scan)
{
	Quad probe = probe_for(scan, scan->row);

	if (scan->all_kept && memcmp(&probe, &scan->probe, sizeof(Quad)) == 0)
	{
		scan->quads = scan->kept;
		scan->quad_count = (int) scan->found;
		return;
	}
	start_probe(scan, probe);
	scan->reading = true;
	if (scan->base.position % EXPECTED_ROWS == 1)
		expect_probes(scan);
}

static void
fetch(ScanOperator *scan)
{
	int count = graph_scan_next(scan->scan, &scan->quads);

	scan->reading = count > 0 && !scan->stops_at_first;
	if (scan->stops_at_first)
		count = Min(count, 1);
	if (scan->found + count <= KEPT_QUADS)
	{
		for (int i = 0; i < count; i++)
			scan->kept[scan->found + i] = scan->quads[i];
		scan->all_kept = !scan->reading;
	}
	scan->found += count;
	scan->quad_count = count;
}

/* Only a variable that the pattern repeats can disagree. */
static void
join_agreeing(ScanOperator *scan, int count)
{
	for (int n = 0; n < count; n++)
	{
		TermId *row = output_draft(&scan->base, scan->row);
		bool agrees = true;

		for (int i = 0; i < scan->variable_count; i++)
			agrees &= row_bind(row, scan->variables[i],
							   scan->quads[n].id[scan->positions[i]]);
		if (agrees)
			output_keep(&scan->base);
	}
}

/* Copies the input row by doubling, and then fills in a column at a time. */
static void
join_many(ScanOperator *scan, int count)
{
	Size width = scan->base.run->width;
	TermId *rows = output_draft(&scan->base, scan->row);

	for (int done = 1; done < count; done *= 2)
		memcpy(rows + done * width, rows,
			   Min(done, count - done) * width * sizeof(TermId));
	for (int i = 0; i < scan->variable_count; i++)
	{
		const Quad *quads = scan->quads;
		QuadPosition position = scan->positions[i];
		TermId *column = rows + scan->variables[i];

#pragma GCC unroll 4
		for (int n = 0; n < count; n++)
			column[n * width] = quads[n].id[position];
	}
	scan->base.output.count += count;
}

static void
join_quads(ScanOperator *scan)
{
	Operator *self = &scan->base;
	int count = Min(scan->quad_count, self->output_limit - self->output.count);

	if (count < MANY_QUADS || scan->repeats_variable)
		join_agreeing(scan, count);
	else
		join_many(scan, count);
	scan->quads += count;
	scan->quad_count -= count;
}

static Batch
scan_next(Operator *self)
{
	ScanOperator *scan = (ScanOperator *) self;

	output_begin(self);
	while (!output_is_full(self))
	{
		if (scan->quad_count > 0)
			join_quads(scan);
		else if (scan->reading)
			fetch(scan);
		else if ((scan->row = input_row(self)) != NULL)
			seek(scan);
		else
			break;
	}
	return self->output;
}

void
scan_stop_at_first(Operator *self)
{
	ScanOperator *scan = (ScanOperator *) self;

	if (self->methods->next == scan_next)
		scan->stops_at_first = !scan->repeats_variable;
}

int64
scan_count(Operator *self)
{
	ScanOperator *scan = (ScanOperator *) self;
	const TermId *row;
	int64 count = 0;

	if (self->methods->next != scan_next || scan->repeats_variable)
		return -1;
	while ((row = input_row(self)) != NULL)
	{
		start_probe(scan, probe_for(scan, row));
		count += graph_scan_count(scan->scan);
	}
	self->started = self->finished = true;
	self->rows += count;
	self->loops++;
	return count;
}

static void
scan_rescan(Operator *self)
{
	ScanOperator *scan = (ScanOperator *) self;

	scan->reading = false;
	scan->quad_count = 0;
}

static void
scan_end(Operator *self)
{
	ScanOperator *scan = (ScanOperator *) self;

	if (scan->scan != NULL)
		graph_scan_close(scan->scan);
}

void
explain_graph(StringInfo line, ActiveGraph graph, VariableNames names)
{
	if (graph.variable != NO_VARIABLE)
	{
		appendStringInfoString(line, " in ");
		explain_variable(line, graph.variable, names);
	}
	else if (graph.name != NULL)
	{
		appendStringInfoString(line, " in ");
		term_append_ntriples(line, graph.name);
	}
}

void
explain_pattern(StringInfo line, const TriplePattern *pattern,
				ActiveGraph graph, VariableNames names)
{
	pattern_append(line, pattern, names);
	explain_graph(line, graph, names);
}

static void
scan_explain(Operator *self, StringInfo line, VariableNames names)
{
	ScanOperator *scan = (ScanOperator *) self;

	appendStringInfoString(line,
						   operator_is_start(self->input) ? "Scan " : "Probe ");
	explain_pattern(line, scan->pattern, scan->graph, names);
	if (scan->stops_at_first)
		appendStringInfoString(line, ", first match");
}

static TermId
slot_constant(GraphReader *reader, Slot slot)
{
	return slot.variable == NO_VARIABLE ? graph_term_id(reader, slot.term)
										: NO_TERM;
}

Quad
pattern_constants(GraphReader *reader, const TriplePattern *pattern)
{
	Quad constants = {{NO_TERM}};

	constants.id[QUAD_SUBJECT] = slot_constant(reader, pattern->subject);
	constants.id[QUAD_OBJECT] = slot_constant(reader, pattern->object);
	if (pattern->path == NULL)
		constants.id[QUAD_PREDICATE] =
			slot_constant(reader, pattern->predicate);
	return constants;
}

Operator *
scan_operator(Operator *input, ActiveGraph graph, const TriplePattern *pattern,
			  Quad constants)
{
	static const OperatorMethods methods = {scan_next, scan_rescan, scan_end,
											scan_explain};
	ScanOperator *scan = operator_create(sizeof(ScanOperator), &methods, input);
	Variable variables[QUAD_WIDTH] = {pattern->subject.variable,
									  pattern->predicate.variable,
									  pattern->object.variable, graph.variable};

	scan->pattern = pattern;
	scan->graph = graph;
	scan->constants = constants;
	for (int position = 0; position < QUAD_WIDTH; position++)
		if (variables[position] != NO_VARIABLE)
		{
			for (int i = 0; i < scan->variable_count; i++)
				scan->repeats_variable |=
					scan->variables[i] == variables[position];
			scan->variables[scan->variable_count] = variables[position];
			scan->positions[scan->variable_count++] = position;
		}
	return &scan->base;
}
