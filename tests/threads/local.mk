threads_programs = tests/threads/suite tests/threads/play
check_PROGRAMS += $(threads_programs)
other_runs += --modes '$(all_modes) preloaded' tests/threads/suite
quick_programs += $(threads_programs)
quick_runs += --modes precise-generational \
	--filter 'threads/*' tests/threads/suite

tests_threads_suite_CPPFLAGS = $(suite_cppflags)
tests_threads_suite_LDADD = $(suite_ldadd)
tests_threads_suite_LDFLAGS = $(test_ldflags)

tests_threads_play_CPPFLAGS = $(test_cppflags)
tests_threads_play_LDADD = $(test_ldadd) -ldl -lrt
tests_threads_play_LDFLAGS = $(test_ldflags)
tests_threads_play_SOURCES = \
	tests/threads/children.c tests/threads/deprived.c tests/threads/kinds.c \
	tests/threads/lives.c tests/threads/loader.c tests/threads/pauses.c \
	tests/threads/play.c \
	tests/threads/scenarios.h tests/threads/signals.c tests/threads/states.c \
	tests/threads/stores.c tests/threads/neighbours.c tests/threads/workers.c \
	tests/threads/work.c tests/threads/work.h
