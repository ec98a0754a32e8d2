check_PROGRAMS += tests/debugging/suite tests/debugging/play
plain_suites += tests/debugging/suite

tests_debugging_suite_CPPFLAGS = $(suite_cppflags)
tests_debugging_suite_LDADD = $(suite_ldadd)
tests_debugging_suite_LDFLAGS = $(test_ldflags)
tests_debugging_suite_SOURCES = \
	tests/debugging/innocence.c tests/debugging/inspection.c \
	tests/debugging/log.c tests/debugging/mistakes.c \
	tests/debugging/sanitizers.c tests/debugging/suite.h

tests_debugging_play_CPPFLAGS = $(test_cppflags)
tests_debugging_play_LDADD = $(test_ldadd)
tests_debugging_play_LDFLAGS = $(test_ldflags)
tests_debugging_play_SOURCES = \
	tests/debugging/scenes/correct.c tests/debugging/scenes/crashes.c \
	tests/debugging/scenes/jumps.c tests/debugging/scenes/overruns.c \
	tests/debugging/scenes/play.c tests/debugging/scenes/scenes.h \
	tests/debugging/scenes/slots.c tests/debugging/scenes/stale.c
