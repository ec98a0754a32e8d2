check_PROGRAMS += tests/process/suite tests/process/play
plain_suites += tests/process/suite

tests_process_suite_CPPFLAGS = $(suite_cppflags)
tests_process_suite_LDADD = $(suite_ldadd)
tests_process_suite_LDFLAGS = $(test_ldflags)

tests_process_play_CPPFLAGS = $(test_cppflags)
tests_process_play_CFLAGS = $(AM_CFLAGS) -fno-builtin
tests_process_play_LDADD = $(test_ldadd)
tests_process_play_LDFLAGS = $(test_ldflags) -export-dynamic
tests_process_play_SOURCES = \
	tests/process/blocks.c \
	tests/process/libc.c \
	tests/process/play.c \
	tests/process/registers.c \
	tests/process/sandbox.c \
	tests/process/scenarios.h \
	tests/process/signals.c \
	tests/process/stacks.c \
	tests/process/transfers.c

check_LTLIBRARIES += tests/process/plugin.la
tests_process_plugin_la_CFLAGS = $(AM_CFLAGS) -fno-builtin
tests_process_plugin_la_LDFLAGS = -module -avoid-version -rpath /nowhere
