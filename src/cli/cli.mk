# The program "ontocache"; read by the Makefile, after PGXS.
# It has the command "serve" only where pkg-config finds libmicrohttpd.

CLI = src/cli/ontocache
CLI_OBJS = $(patsubst %.c,%.o,$(wildcard src/cli/*.c src/cli/client/*.c))
# From version 17 on, $(libpq_pgport) leaves out the first two.
CLI_LIBS = -L$(pkglibdir) -L$(libdir) -lpgcommon -lpgport $(libpq)
CLI_LIBS += $(filter -lintl,$(LIBS)) $(shell pkg-config --libs libxml-2.0) -lm
CLI_VERSION := $(shell sed -n "s/^default_version = '\(.*\)'/\1/p" ontocache.control)
CLI_CPPFLAGS = -I$(includedir) -DONTOCACHE_VERSION='"$(CLI_VERSION)"'

ifeq ($(shell pkg-config --exists libmicrohttpd && echo found),found)
CLI_OBJS += $(patsubst %.c,%.o,$(wildcard src/cli/http/*.c)) src/cli/page/embedded.o
CLI_CPPFLAGS += -DHAVE_MICROHTTPD $(shell pkg-config --cflags libmicrohttpd)
CLI_LIBS += $(shell pkg-config --libs libmicrohttpd zlib) $(PTHREAD_CFLAGS)
endif

$(CLI_OBJS): override CPPFLAGS += $(CLI_CPPFLAGS)

# The flags change with the version, and when libmicrohttpd comes or goes.
src/cli/main.o: src/cli/flags
src/cli/flags: cli-force
	@echo $(CLI_CPPFLAGS) | cmp -s - $@ || echo $(CLI_CPPFLAGS) >$@

src/cli/page/embedded.c: scripts/embed.sh $(wildcard $(addprefix src/cli/page/*.,html css js svg))
	bash $^ >$@

$(CLI): $(CLI_OBJS)
	$(CC) $(CFLAGS) $^ $(LDFLAGS) $(LDFLAGS_EX) $(CLI_LIBS) -o $@

.PHONY: cli-force install-cli uninstall-cli clean-cli
all: $(CLI)
install: install-cli
uninstall: uninstall-cli
clean: clean-cli

install-cli: $(CLI)
	$(MKDIR_P) '$(DESTDIR)$(bindir)' '$(DESTDIR)$(mandir)/man1'
	$(INSTALL_PROGRAM) $(CLI) '$(DESTDIR)$(bindir)/'
	$(INSTALL_DATA) $(CLI).1 '$(DESTDIR)$(mandir)/man1/'

uninstall-cli:
	rm -f '$(DESTDIR)$(bindir)/ontocache' '$(DESTDIR)$(mandir)/man1/ontocache.1'

clean-cli:
	rm -f $(CLI) src/cli/flags src/cli/*.[od] src/cli/*/*.[od] src/cli/page/embedded.c

-include $(CLI_OBJS:.o=.d)
