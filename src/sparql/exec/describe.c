/*
 * describe.c
 *	  DESCRIBE: the concise bounded description of each resource.
 *
 * That is its triples, with the descriptions of the blank nodes among their
 * objects and of the resources that reify them.  Each subject is read once, so
 * no triple comes out twice.
 */
#include "postgres.h"

#include "rdf/vocabulary.h"
#include "sparql/exec/constructors.h"
#include "sparql/rows/row_table.h"
#include "sparql/rows/spool.h"

typedef struct DescribeOperator
{
	Operator base;
	List *described;
	Columns triple;
	GraphScan *triples;
	GraphScan *reifiers; /* by rdf:subject */
	GraphScan *parts;	 /* what else they say */
	GraphScan *check;
	TermId rdf_subject;

	RowTable seen;	/* an id set */
	Spool *reading; /* resources to describe */
	Spool *found;	/* and those found meanwhile */
	bool scanning;
	const Quad *quads;
	int quad_count;
} DescribeOperator;

static TermId
iri_id(DescribeOperator *describe, Slice iri)
{
	Term term = term_iri(iri);

	return graph_term_id(describe->base.run->reader, &term);
}

static void
add_resource(DescribeOperator *describe, TermId id)
{
	if (id != NO_TERM && id_set_add(&describe->seen, 0, id))
		spool_add(describe->found, &id);
}

/* The constants are described even if the pattern has no solution. */
static void
add_described(DescribeOperator *describe)
{
	const TermId *row;
	ListCell *cell;

	foreach (cell, describe->described)
	{
		const Slot *slot = lfirst(cell);

		if (slot->variable == NO_VARIABLE)
			add_resource(describe,
						 graph_term_id(describe->base.run->reader, slot->term));
	}
	while ((row = input_row(&describe->base)) != NULL)
		foreach (cell, describe->described)
		{
			const Slot *slot = lfirst(cell);

			if (slot->variable != NO_VARIABLE)
				add_resource(describe, row[slot->variable]);
		}
}

static bool
has_triple(DescribeOperator *describe, TermId subject, TermId predicate,
		   TermId object)
{
	const Quad *quads;

	graph_scan_seek(describe->check, &(Quad){{subject, predicate, object}});
	return graph_scan_next(describe->check, &quads) > 0;
}

/* Whether one of the subject's triples is what the reifier spells out. */
static bool
reifies_triple_of(DescribeOperator *describe, TermId reifier, TermId subject)
{
	TermId rdf_predicate = iri_id(describe, SLICE(RDF_NS "predicate"));
	TermId rdf_object = iri_id(describe, SLICE(RDF_NS "object"));
	List *predicates = NIL;
	List *objects = NIL;
	bool found = false;
	const Quad *quads;
	int count;

	graph_scan_seek(describe->parts, &(Quad){{reifier}});
	while ((count = graph_scan_next(describe->parts, &quads)) > 0)
		for (const Quad *quad = quads; quad < quads + count; quad++)
		{
			if (quad->id[QUAD_PREDICATE] == rdf_predicate)
				predicates = lappend_oid(predicates, quad->id[QUAD_OBJECT]);
			else if (quad->id[QUAD_PREDICATE] == rdf_object)
				objects = lappend_oid(objects, quad->id[QUAD_OBJECT]);
		}
	for (int p = 0; !found && p < list_length(predicates); p++)
		for (int o = 0; !found && o < list_length(objects); o++)
			found = has_triple(describe, subject, list_nth_oid(predicates, p),
							   list_nth_oid(objects, o));
	list_free(predicates);
	list_free(objects);
	return found;
}

static void
add_reifiers(DescribeOperator *describe, TermId subject)
{
	const Quad *quads;
	int count;

	graph_scan_seek(describe->reifiers,
					&(Quad){{NO_TERM, describe->rdf_subject, subject}});
	while ((count = graph_scan_next(describe->reifiers, &quads)) > 0)
		for (int i = 0; i < count; i++)
			if (reifies_triple_of(describe, quads[i].id[QUAD_SUBJECT], subject))
				add_resource(describe, quads[i].id[QUAD_SUBJECT]);
}

static bool
start_next_resource(DescribeOperator *describe)
{
	const TermId *resource =
		spool_advance(&describe->reading, &describe->found);

	if (resource == NULL)
		return false;
	add_reifiers(describe, *resource);
	graph_scan_seek(describe->triples, &(Quad){{*resource}});
	describe->scanning = true;
	return true;
}

static void
output_triple(DescribeOperator *describe, const Quad *quad)
{
	Operator *self = &describe->base;

	if (term_id_kind(quad->id[QUAD_OBJECT]) == TERM_BLANK)
		add_resource(describe, quad->id[QUAD_OBJECT]);
	output_merged(self, environment_row(self->environment), quad->id,
				  describe->triple);
}

static Batch
describe_next(Operator *self)
{
	DescribeOperator *describe = (DescribeOperator *) self;

	output_begin(self);
	if (!self->started)
		add_described(describe);
	while (!output_is_full(self))
	{
		if (describe->quad_count > 0)
		{
			describe->quad_count--;
			output_triple(describe, describe->quads++);
		}
		else if (describe->scanning)
		{
			describe->quad_count =
				graph_scan_next(describe->triples, &describe->quads);
			describe->scanning = describe->quad_count > 0;
		}
		else if (!start_next_resource(describe))
			break;
	}
	return self->output;
}

static void
describe_end(Operator *self)
{
	DescribeOperator *describe = (DescribeOperator *) self;

	graph_scan_close(describe->triples);
	graph_scan_close(describe->reifiers);
	graph_scan_close(describe->parts);
	graph_scan_close(describe->check);
	spool_free(describe->reading);
	spool_free(describe->found);
}

static void
describe_explain(Operator *self, StringInfo line, VariableNames names)
{
	ListCell *cell;

	appendStringInfoString(line, "Describe");
	foreach (cell, ((DescribeOperator *) self)->described)
	{
		const Slot *slot = lfirst(cell);

		appendStringInfoChar(line, ' ');
		if (slot->variable == NO_VARIABLE)
			term_append_ntriples(line, slot->term);
		else
			explain_variable(line, slot->variable, names);
	}
}

Operator *
describe_operator(Operator *input, const GraphScope *scope, List *described,
				  Columns triple)
{
	static const OperatorMethods methods = {.next = describe_next,
											.end = describe_end,
											.explain = describe_explain};
	DescribeOperator *describe =
		operator_create(sizeof(DescribeOperator), &methods, input);
	GraphReader *reader = input->run->reader;
	Quad constants = {{NO_TERM}};

	describe->described = described;
	describe->triple = triple;
	describe->triples = graph_scan_open(reader, scope, &constants);
	describe->parts = graph_scan_open(reader, scope, &constants);
	describe->check = graph_scan_open(reader, scope, &constants);
	describe->rdf_subject = iri_id(describe, SLICE(RDF_NS "subject"));
	constants.id[QUAD_PREDICATE] = describe->rdf_subject;
	describe->reifiers = graph_scan_open(reader, scope, &constants);
	id_set_init(&describe->seen);
	describe->reading = spool_create(1);
	describe->found = spool_create(1);
	return &describe->base;
}
