# Each folder builds its programs as check_PROGRAMS, and lists those that are
# Criterion suites in one of these.  See support/mode.h for the modes.
modal_suites =
plain_suites =
all_modes = default precise generational precise-generational
sliced_modes = default-sliced precise-generational-sliced

# Arguments of run-suites: for suites with modes of their own, and for
# check-quick, which builds only quick_programs.
other_runs =
quick_runs =
quick_programs =

# What a test program is built with.  A suite adds Criterion to the first two.
test_cppflags = -D_GNU_SOURCE -I$(top_srcdir)/include -I$(top_srcdir)/tests \
	-DTEST_BUILD_DIR='"$(abs_top_builddir)"' \
	-DTEST_SOURCE_DIR='"$(abs_top_srcdir)"'
test_ldadd = tests/libsupport.la libflipgc.la
# Lazy binding would leave copies of registers below the part of the stack that a
# test scrubs.
test_ldflags = -no-install -pthread -Wl,-z,now
suite_cppflags = $(test_cppflags) $(CRITERION_CFLAGS)
suite_ldadd = $(test_ldadd) $(CRITERION_LIBS)

# A program that uses neither mode.h nor nodes.h needs no libflipgc with it.
check_LTLIBRARIES += tests/libsupport.la
tests_libsupport_la_CPPFLAGS = $(test_cppflags)
tests_libsupport_la_SOURCES = \
	tests/support/memory.c tests/support/memory.h \
	tests/support/mode.c tests/support/mode.h \
	tests/support/nodes.c tests/support/nodes.h \
	tests/support/process.c tests/support/process.h \
	tests/support/random.h tests/support/require.h \
	tests/support/scenario.c tests/support/scenario.h tests/support/thread.h
EXTRA_DIST += tests/support/run-suites

# Not in that library, where it would replace every program's mmap.
system_sources = tests/support/system.c tests/support/system.h

check_LTLIBRARIES += tests/support/plugin.la
tests_support_plugin_la_CPPFLAGS = $(test_cppflags)
tests_support_plugin_la_LDFLAGS = -module -avoid-version -rpath /nowhere
tests_support_plugin_la_SOURCES = tests/support/plugin.c tests/support/plugin.h

run_suites = $(SHELL) $(top_srcdir)/tests/support/run-suites

check-local:
	@$(run_suites) --modes '$(all_modes)' $(modal_suites) $(other_runs) \
		--modes default $(plain_suites)

# For other compilers, flags and processors: a little of everything.
phony += check-quick
check-quick: all
	@$(MAKE) $(AM_MAKEFLAGS) $(check_LTLIBRARIES) $(quick_programs)
	@$(run_suites) $(quick_runs)

# The other folders.
include tests/api/local.mk
include tests/roots/local.mk
include tests/world/local.mk
include tests/cycle/local.mk
include tests/process/local.mk
include tests/model/local.mk
include tests/faults/local.mk
include tests/fuzz/local.mk
include tests/weak/local.mk
include tests/lisp/local.mk
include tests/debug/local.mk
include tests/malloc/local.mk
include tests/boehm/local.mk
