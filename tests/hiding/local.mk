hiding_programs = tests/hiding/suite tests/hiding/play
check_PROGRAMS += $(hiding_programs)
other_runs += --modes 'default generational preloaded' tests/hiding/suite
quick_programs += $(hiding_programs)
quick_runs += --modes default tests/hiding/suite

tests_hiding_suite_CPPFLAGS = $(suite_cppflags)
tests_hiding_suite_LDADD = $(suite_ldadd)
tests_hiding_suite_LDFLAGS = $(test_ldflags)

tests_hiding_play_CPPFLAGS = $(test_cppflags)
tests_hiding_play_LDADD = $(test_ldadd) -ldl
tests_hiding_play_LDFLAGS = $(test_ldflags)
tests_hiding_play_SOURCES = $(system_sources) \
	tests/hiding/data.c tests/hiding/load.S tests/hiding/mappings.c \
	tests/hiding/play.c tests/hiding/registers.c tests/hiding/scenarios.h \
	tests/hiding/stacks.c tests/hiding/treasure.c tests/hiding/treasure.h
