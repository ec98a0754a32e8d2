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
