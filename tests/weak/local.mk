check_PROGRAMS += tests/weak/suite
other_runs += --modes 'default precise-generational' tests/weak/suite \
	--modes 'precise generational' --filter '*/!(*million*)' \
	tests/weak/suite

tests_weak_suite_CPPFLAGS = $(suite_cppflags)
tests_weak_suite_LDADD = $(suite_ldadd)
tests_weak_suite_LDFLAGS = $(test_ldflags)
tests_weak_suite_SOURCES = \
	tests/weak/ephemerons.c tests/weak/finalizers.c \
	tests/weak/hashes.c tests/weak/objects.c \
	tests/weak/objects.h tests/weak/random-graphs.c \
	tests/weak/threads.c tests/weak/weak.c
