check_PROGRAMS += tests/cycle/suite
modal_suites += tests/cycle/suite
quick_programs += tests/cycle/suite
quick_runs += --modes 'default precise-generational' tests/cycle/suite
EXTRA_DIST += tests/cycle/protocol.pml tests/cycle/check-protocol

tests_cycle_suite_CPPFLAGS = $(suite_cppflags)
tests_cycle_suite_LDADD = $(suite_ldadd)
tests_cycle_suite_LDFLAGS = $(test_ldflags)
tests_cycle_suite_SOURCES = \
	tests/cycle/lifetimes.c tests/cycle/marking.c tests/cycle/process.c \
	tests/cycle/slices.c tests/cycle/slices.h

check_PROGRAMS += tests/cycle/sleeper
other_runs += --modes 'generational precise-generational' tests/cycle/sleeper

tests_cycle_sleeper_CPPFLAGS = $(suite_cppflags)
tests_cycle_sleeper_LDADD = $(suite_ldadd)
tests_cycle_sleeper_LDFLAGS = $(test_ldflags)
tests_cycle_sleeper_SOURCES = \
	tests/cycle/sleeper.c tests/cycle/slices.c tests/cycle/slices.h
