# The checks of "make lint" that go file by file; read after the Makefile.
# Their results are kept in build/lint, so only what has changed is checked again.

LINT_OBJS = $(addprefix build/lint/,$(OBJS) $(CLI_OBJS))
LINT_STAMPS = $(patsubst %.c,build/lint/%.tidy,$(filter-out $(GENERATED) %/embedded.c,\
	$(OBJS:.o=.c) $(CLI_OBJS:.o=.c)))

# Warnings inside the server's and the libraries' headers are not ours.
LINT_CPPFLAGS = $(patsubst -I/%,-isystem /%,$(CPPFLAGS) $(if $(filter src/cli/%,$<),$(CLI_CPPFLAGS)))

# Bounds the static analyser's search in each function, and so its time.
ANALYSER_LIMIT = -Xclang -analyzer-config -Xclang max-nodes=20000

.PHONY: lint-warnings lint-tidy
lint-warnings: $(LINT_OBJS)
lint-tidy: $(LINT_STAMPS)

# Servers from version 16 on build extensions with this -Wshadow.
build/lint/%.o: %.c | $(GRAMMARS:.y=.h)
	mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LINT_CPPFLAGS) -g0 -Wshadow=compatible-local -Werror -c -o $@ $<

# Depends on the object, which depends on the headers.
build/lint/%.tidy: %.c build/lint/%.o .clang-tidy
	clang-tidy --quiet $< -- $(LINT_CPPFLAGS) -fno-caret-diagnostics $(ANALYSER_LIMIT)
	touch $@

-include $(LINT_OBJS:.o=.d)
