hiding_programs = tests/roots/suite tests/roots/play
check_PROGRAMS += $(hiding_programs)
other_runs += --modes 'default generational preloaded' tests/roots/suite
quick_programs += $(hiding_programs)
quick_runs += --modes default tests/roots/suite

tests_roots_suite_CPPFLAGS = $(suite_cppflags)
tests_roots_suite_LDADD = $(suite_ldadd)
tests_roots_suite_LDFLAGS = $(test_ldflags)

tests_roots_play_CPPFLAGS = $(test_cppflags)
tests_roots_play_LDADD = $(test_ldadd) -ldl
tests_roots_play_LDFLAGS = $(test_ldflags)
tests_roots_play_SOURCES = $(system_sources) \
	tests/roots/data.c tests/roots/load.S tests/roots/mappings.c \
	tests/roots/play.c tests/roots/registers.c tests/roots/scenarios.h \
	tests/roots/stacks.c tests/roots/treasure.c tests/roots/treasure.h
