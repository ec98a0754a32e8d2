# These are compiled against Boehm's own headers.
if HAVE_BOEHM
check_PROGRAMS += tests/boehm/suite tests/boehm/play
check_LTLIBRARIES += tests/boehm/plugin.la
plain_suites += tests/boehm/suite
endif
EXTRA_DIST += tests/boehm/programs

tests_boehm_suite_CPPFLAGS = $(suite_cppflags)
tests_boehm_suite_LDADD = tests/libsupport.la $(CRITERION_LIBS)
tests_boehm_suite_LDFLAGS = $(test_ldflags)
tests_boehm_suite_SOURCES = tests/boehm/debian.c tests/boehm/suite.c \
	tests/boehm/suite.h

# It is linked to Boehm's library, as the programs that switch are.
tests_boehm_play_CPPFLAGS = $(test_cppflags)
tests_boehm_play_LDADD = tests/libsupport.la -lgc
tests_boehm_play_LDFLAGS = $(test_ldflags)
tests_boehm_play_SOURCES = \
	tests/boehm/batch.c tests/boehm/batch.h tests/boehm/control.c \
	tests/boehm/kinds.c tests/boehm/lifetimes.c tests/boehm/objects.c \
	tests/boehm/play.c tests/boehm/roots.c tests/boehm/scenarios.h \
	tests/boehm/threads.c

tests_boehm_plugin_la_LDFLAGS = -module -avoid-version -rpath /nowhere
tests_boehm_plugin_la_SOURCES = tests/boehm/plugin.c

# Debian's programs at full size, and Crystal's compiler and fibers as well.
phony += check-boehm
check-boehm: all tests/boehm/suite
	@TEST_BOEHM_SIZE=10 $(run_suites) --filter 'debian/*' tests/boehm/suite
