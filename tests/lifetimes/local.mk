check_PROGRAMS += tests/lifetimes/suite
other_runs += --modes 'default precise-generational' tests/lifetimes/suite \
	--modes 'precise generational' --filter '*/!(*million*)' \
	tests/lifetimes/suite

tests_lifetimes_suite_CPPFLAGS = $(suite_cppflags)
tests_lifetimes_suite_LDADD = $(suite_ldadd)
tests_lifetimes_suite_LDFLAGS = $(test_ldflags)
tests_lifetimes_suite_SOURCES = \
	tests/lifetimes/ephemerons.c tests/lifetimes/finalizers.c \
	tests/lifetimes/hashes.c tests/lifetimes/objects.c \
	tests/lifetimes/objects.h tests/lifetimes/tangle.c \
	tests/lifetimes/threads.c tests/lifetimes/weak.c
