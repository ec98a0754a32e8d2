threads_programs = tests/world/suite tests/world/play
check_PROGRAMS += $(threads_programs)
other_runs += --modes '$(all_modes) preloaded precise-generational-sliced' tests/world/suite
quick_programs += $(threads_programs)
quick_runs += --modes precise-generational \
	--filter 'threads/*' tests/world/suite

tests_world_suite_CPPFLAGS = $(suite_cppflags)
tests_world_suite_LDADD = $(suite_ldadd)
tests_world_suite_LDFLAGS = $(test_ldflags)

tests_world_play_CPPFLAGS = $(test_cppflags)
tests_world_play_LDADD = $(test_ldadd) -ldl -lrt
tests_world_play_LDFLAGS = $(test_ldflags)
tests_world_play_SOURCES = \
	tests/world/children.c tests/world/missing-resources.c tests/world/kinds.c \
	tests/world/starts-and-exits.c tests/world/loader.c tests/world/pauses.c \
	tests/world/play.c \
	tests/world/scenarios.h tests/world/signals.c tests/world/states.c \
	tests/world/stores.c tests/world/neighbours.c tests/world/workers.c \
	tests/world/work.c tests/world/work.h
