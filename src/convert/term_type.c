/*
 * term_type.c
 *	  The SQL type onto.term: input, output, comparison and hashing.
 */
#include "postgres.h"

#include "common/hashfn.h"
#include "libpq/pqformat.h"

#include "convert/term_type.h"
#include "rdf/term_syntax.h"
#include "store/direct_reads.h"

/* The binary form is this byte, then the text form without prefixed names. */
#define BINARY_VERSION 1

PG_FUNCTION_INFO_V1(onto_term_in);
Datum
onto_term_in(PG_FUNCTION_ARGS)
{
	Term term = term_parse(slice_from_cstring(PG_GETARG_CSTRING(0)),
						   direct_reads_find_prefix);

	return term_to_datum(&term);
}

static Slice
text_form(Datum datum)
{
	Term term = term_from_datum(datum);
	StringInfoData buffer;

	initStringInfo(&buffer);
	term_append_ntriples(&buffer, &term);
	return slice_from_buffer(&buffer);
}

PG_FUNCTION_INFO_V1(onto_term_out);
Datum
onto_term_out(PG_FUNCTION_ARGS)
{
	PG_RETURN_CSTRING(text_form(PG_GETARG_DATUM(0)).data);
}

PG_FUNCTION_INFO_V1(onto_term_recv);
Datum
onto_term_recv(PG_FUNCTION_ARGS)
{
	StringInfo message = (StringInfo) PG_GETARG_POINTER(0);
	int version = pq_getmsgbyte(message);
	Slice form;
	Term term;

	if (version != BINARY_VERSION)
		ereport(ERROR,
				(errcode(ERRCODE_INVALID_BINARY_REPRESENTATION),
				 errmsg("unsupported onto.term version number %d", version)));
	form.data =
		pq_getmsgtext(message, message->len - message->cursor, &form.length);
	term = term_parse(form, NULL);
	return term_to_datum(&term);
}

PG_FUNCTION_INFO_V1(onto_term_send);
Datum
onto_term_send(PG_FUNCTION_ARGS)
{
	Slice form = text_form(PG_GETARG_DATUM(0));
	StringInfoData message;

	pq_begintypsend(&message);
	pq_sendbyte(&message, BINARY_VERSION);
	pq_sendtext(&message, form.data, form.length);
	PG_RETURN_BYTEA_P(pq_endtypsend(&message));
}

/* Index support functions must free what they detoast. */
static int
compare_arguments(FunctionCallInfo fcinfo)
{
	struct varlena *left = PG_GETARG_VARLENA_PP(0);
	struct varlena *right = PG_GETARG_VARLENA_PP(1);
	Term a = term_unpack(slice_from_varlena(left));
	Term b = term_unpack(slice_from_varlena(right));
	int order = term_compare(&a, &b);

	PG_FREE_IF_COPY(left, 0);
	PG_FREE_IF_COPY(right, 1);
	return order;
}

#define COMPARISON(name, result)                                               \
	PG_FUNCTION_INFO_V1(name);                                                 \
	Datum name(PG_FUNCTION_ARGS)                                               \
	{                                                                          \
		int order = compare_arguments(fcinfo);                                 \
                                                                               \
		return result;                                                         \
	}

COMPARISON(onto_term_cmp, Int32GetDatum(order))
COMPARISON(onto_term_eq, BoolGetDatum(order == 0))
COMPARISON(onto_term_ne, BoolGetDatum(order != 0))
COMPARISON(onto_term_lt, BoolGetDatum(order < 0))
COMPARISON(onto_term_le, BoolGetDatum(order <= 0))
COMPARISON(onto_term_gt, BoolGetDatum(order > 0))
COMPARISON(onto_term_ge, BoolGetDatum(order >= 0))

/* Of the text alone, so that an index finds it in any language or datatype. */
static uint32
text_hash(FunctionCallInfo fcinfo)
{
	struct varlena *packed = PG_GETARG_VARLENA_PP(0);
	Term term = term_unpack(slice_from_varlena(packed));
	Digest digest = digest_of(term.text, 0);

	PG_FREE_IF_COPY(packed, 0);
	return (uint32) digest.low;
}

PG_FUNCTION_INFO_V1(onto_term_hash);
Datum
onto_term_hash(PG_FUNCTION_ARGS)
{
	return hash_uint32(text_hash(fcinfo));
}

PG_FUNCTION_INFO_V1(onto_term_hash_extended);
Datum
onto_term_hash_extended(PG_FUNCTION_ARGS)
{
	return hash_uint32_extended(text_hash(fcinfo), PG_GETARG_INT64(1));
}
