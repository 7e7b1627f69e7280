/*
 * service_join.c
 *	  SERVICE: joins each row with the solutions that its key has.
 *
 * A look-ahead has usually fetched them.  If not, the key is fetched alone.
 */
#include "postgres.h"

#include "sparql/exec/constructors.h"
#include "sparql/exec/remote_table.h"

typedef struct ServiceOperator
{
	Operator base;
	RemoteTable *table;
	Bitmapset *sent;
	bool is_rehearsal;
	const TermId *left;
	uint32 next; /* of the solutions for that row, or 0 */
} ServiceOperator;

static void
start_row(ServiceOperator *service)
{
	Operator *self = &service->base;
	RemoteTable *table = service->table;
	uint32 key = remote_table_want(table, service->left,
								   environment_row(self->environment));

	if (!service->is_rehearsal)
		remote_table_fetch(table, true);
	if (remote_key_has_failed(table, key))
		output_merged(self, service->left, NULL, (Columns){0});
	else
		service->next = remote_key_entry(table, key)->first;
}

static Batch
service_next(Operator *self)
{
	ServiceOperator *service = (ServiceOperator *) self;

	output_begin(self);
	while (!output_is_full(self))
	{
		CHECK_FOR_INTERRUPTS();
		if (service->next != 0)
		{
			const TermId *solution =
				remote_solution(service->table, service->next);

			output_merged(self, service->left, solution + 1,
						  service->table->columns);
			service->next = solution[0];
		}
		else if ((service->left = input_row(self)) != NULL)
			start_row(service);
		else
			break;
	}
	return self->output;
}

static void
service_rescan(Operator *self)
{
	((ServiceOperator *) self)->next = 0;
}

static void
service_explain(Operator *self, StringInfo line, VariableNames names)
{
	const ServiceOperator *service = (ServiceOperator *) self;
	const Algebra *node = service->table->service;
	int64 requests = service->table->requests;

	appendStringInfoString(line, node->remote->is_silent ? "Silent service "
														 : "Service ");
	if (node->graph.term != NULL)
		term_append_ntriples(line, node->graph.term);
	else
		explain_variable(line, node->graph.variable, names);
	if (!bms_is_empty(service->sent))
		appendStringInfoString(line, " given");
	explain_columns(line, columns_from_sets(NULL, service->sent), names);
	if (self->run->timed)
		appendStringInfo(line, ", " INT64_FORMAT " %s", requests,
						 requests == 1 ? "request" : "requests");
}

Operator *
service_operator(Operator *input, RemoteTable *table, const Bitmapset *bound,
				 bool is_rehearsal)
{
	static const OperatorMethods methods = {.next = service_next,
											.rescan = service_rescan,
											.explain = service_explain};
	ServiceOperator *service =
		operator_create(sizeof(ServiceOperator), &methods, input);
	Columns keys = {table->key_count, table->columns.variables};

	service->table = table;
	service->sent = bms_int_members(columns_to_set(keys), bound);
	service->is_rehearsal = is_rehearsal;
	return &service->base;
}
