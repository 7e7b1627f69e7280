/*
 * iri_rows.c
 *	  Returns the IRIs of terms as text.
 */
#include "postgres.h"

#include "miscadmin.h"

#include "api/call/iri_rows.h"
#include "convert/convert.h"

Datum
iri_datum(World *world, TermId id)
{
	return PointerGetDatum(convert_to_text(graph_term(world->reader, id).text));
}

void
rows_add_iris(Rows *rows, World *world, const Bitmap *set)
{
	int64 count;
	TermId *ids = bitmap_to_array(set, &count);
	MemoryContext caller = MemoryContextSwitchTo(rows->context);

	for (int64 i = 0; i < count && term_id_kind(ids[i]) == TERM_IRI; i++)
	{
		Datum iri = iri_datum(world, ids[i]);

		CHECK_FOR_INTERRUPTS();
		rows_add(rows, &iri, NULL);
	}
	MemoryContextSwitchTo(caller);
}
