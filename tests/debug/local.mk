check_PROGRAMS += tests/debug/suite tests/debug/play
plain_suites += tests/debug/suite

tests_debug_suite_CPPFLAGS = $(suite_cppflags)
tests_debug_suite_LDADD = $(suite_ldadd)
tests_debug_suite_LDFLAGS = $(test_ldflags)
tests_debug_suite_SOURCES = \
	tests/debug/false-alarms.c tests/debug/inspection.c \
	tests/debug/log.c tests/debug/mistakes.c \
	tests/debug/sanitizers.c tests/debug/suite.h

tests_debug_play_CPPFLAGS = $(test_cppflags)
tests_debug_play_LDADD = $(test_ldadd)
tests_debug_play_LDFLAGS = $(test_ldflags)
tests_debug_play_SOURCES = \
	tests/debug/scenes/correct.c tests/debug/scenes/crashes.c \
	tests/debug/scenes/jumps.c tests/debug/scenes/overruns.c \
	tests/debug/scenes/play.c tests/debug/scenes/scenes.h \
	tests/debug/scenes/slots.c tests/debug/scenes/stale.c
