# The extension under AddressSanitizer and UBSan, with the fuzzers linked in;
# read after the Makefile.  It is built in build/sanitized.

SANITIZED = build/sanitized
SANITIZED_OBJS = $(addprefix $(SANITIZED)/,$(OBJS))
FUZZER_OBJS = $(patsubst %.c,$(SANITIZED)/%.o,$(wildcard test/fuzz/*.c))

# The server's own flags would hide signed overflow, and calls of memcpy.
SANITIZE = -fsanitize=address,undefined,float-cast-overflow
$(SANITIZED_OBJS): INSTRUMENT = -Og -g1 -fno-wrapv -U_FORTIFY_SOURCE $(SANITIZE) \
	-fsanitize-recover=address

# The code whose coverage guides the fuzzers.
TRACED = rdf store/pack io owl/syntax owl/triples owl/axioms sparql/parse sparql/canon sparql/expr
TRACED_OBJS = $(foreach folder,$(TRACED),$(filter $(SANITIZED)/src/$(folder)/%,$(SANITIZED_OBJS)))
$(TRACED_OBJS): TRACE = -fsanitize-coverage=trace-pc

# See red_zones.c and targets.c in test/fuzz.
WRAPPED = AllocSetContextCreateInternal MemoryContextAlloc MemoryContextAllocZero \
	palloc palloc0 palloc_extended quad_writer_add

$(SANITIZED)/%.o: %.c | $(GRAMMARS:.y=.h)
	mkdir -p $(@D)
	$(CC) $(CFLAGS) $(CPPFLAGS) $(INSTRUMENT) $(TRACE) -c -o $@ $<

# Without the list of exports, since UBSan must find its hooks.
$(SANITIZED)/ontocache.so: $(SANITIZED_OBJS) $(FUZZER_OBJS)
	$(CC) -shared $(SANITIZE) -o $@ $^ -Wl,-Bsymbolic $(WRAPPED:%=-Wl,--wrap=%) \
		$(filter-out %/exports.map,$(SHLIB_LINK))

.PHONY: install-sanitized
install-sanitized: $(SANITIZED)/ontocache.so installdirs install-cli
	$(INSTALL_DATA) ontocache.control $(DATA) '$(DESTDIR)$(datadir)/extension/'
	$(INSTALL_SHLIB) $< '$(DESTDIR)$(pkglibdir)/'

-include $(SANITIZED_OBJS:.o=.d) $(FUZZER_OBJS:.o=.d)
