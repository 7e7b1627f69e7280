# Tasks that install their own prerequisites; see docs/development.md.
TASKS = demo test test-stress test-mutations test-peer test-python test-sanitized \
	test-packed test-packages fuzz lint bench dist deb

# They must work before PostgreSQL is installed, so alone they do without PGXS.
ifneq ($(filter-out $(TASKS),$(or $(MAKECMDGOALS),all)),)

EXTENSION = ontocache
MODULE_big = ontocache
DATA = $(wildcard sql/extension/ontocache--*.sql)

SOURCES = $(filter-out src/cli/%,$(wildcard src/*/*.c src/*/*/*.c))
GRAMMARS = $(wildcard src/*/*.y src/*/*/*.y)
SCANNERS = $(wildcard src/*/*.l src/*/*/*.l)
GENERATED = $(GRAMMARS:.y=.c) $(SCANNERS:.l=.c)
OBJS = $(patsubst %.c,%.o,$(sort $(SOURCES) $(GENERATED)))

LIBRARIES = serd-0 libxml-2.0 libpcre2-8 zlib libzstd liblzma libarchive
PG_CPPFLAGS = -Isrc $(shell pkg-config --cflags $(LIBRARIES) libxxhash)
PG_CFLAGS = -MMD -MP -fno-semantic-interposition
SHLIB_LINK = $(shell pkg-config --libs $(LIBRARIES)) $(if $(CROARING_SONAME),,-lroaring) -lbz2 -ldl -lm \
	-Wl,--version-script=src/exports.map

REGRESS = $(sort $(basename $(notdir $(wildcard test/regress/sql/*.sql))))
TEST_DATABASE = --load-extension=ontocache --encoding=UTF8 --no-locale
REGRESS_OPTS = $(TEST_DATABASE) --inputdir=test/regress
ISOLATION = $(sort $(basename $(notdir $(wildcard test/isolation/specs/*.spec))))
ISOLATION_OPTS = $(TEST_DATABASE) --inputdir=test/isolation
EXTRA_CLEAN = $(GENERATED) $(GRAMMARS:.y=.h) $(OBJS:.o=.d) build

override with_llvm = no

PG_CONFIG ?= pg_config
PGXS := $(shell $(PG_CONFIG) --pgxs)
ifeq ($(wildcard $(PGXS)),)
$(error PostgreSQL's development files are missing: run scripts/packages.sh, or set PG_CONFIG)
endif
include $(PGXS)
include src/cli/cli.mk

# A shared CRoaring is opened at run time, not linked; croaring.c says why.
CROARING_SONAME := $(shell bash scripts/soname.sh roaring $(CC) $(LDFLAGS) $(LDFLAGS_SL))
override CPPFLAGS += $(CROARING_SONAME:%=-DCROARING_SONAME='"%"')

%_gram.c %_gram.h: %_gram.y
	bison -Wall -Werror -d -o $*_gram.c $<

%_scan.c: %_scan.l
	flex -o $@ $<

$(OBJS): | $(GRAMMARS:.y=.h)
-include $(OBJS:.o=.d)

endif

# Each task builds in the checkout, so no other goal may run beside it.
ifneq ($(filter $(TASKS),$(MAKECMDGOALS)),)
.NOTPARALLEL:
endif

.PHONY: $(TASKS)
$(TASKS):
	@scripts/task.sh $@
