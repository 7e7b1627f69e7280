/*
 * printer.c
 *	  Chooses the printer for a format.
 */
#include "postgres.h"

#include "io/write/printer.h"

Printer *
printer_begin(StringInfo output, Format format, List *prefixes)
{
	if (format == FORMAT_RDFXML)
		return rdfxml_printer_begin(output, prefixes);
	if (format == FORMAT_JSONLD)
		return jsonld_printer_begin(output);
	return turtle_printer_begin(output, format, prefixes);
}
