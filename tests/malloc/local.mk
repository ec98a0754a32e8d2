malloc_programs = tests/malloc/suite tests/malloc/play tests/malloc/mixed \
	tests/malloc/gc-first tests/malloc/malloc-first tests/malloc/namesake \
	tests/malloc/leaker
check_PROGRAMS += $(malloc_programs)
plain_suites += tests/malloc/suite
EXTRA_DIST += tests/malloc/programs

tests_malloc_suite_CPPFLAGS = $(suite_cppflags)
tests_malloc_suite_LDADD = $(suite_ldadd)
tests_malloc_suite_LDFLAGS = $(test_ldflags)
tests_malloc_suite_SOURCES = \
	tests/malloc/debian.c tests/malloc/launcher.c tests/malloc/linking.c \
	tests/malloc/promise.c tests/malloc/report.c \
	tests/malloc/suite.c tests/malloc/suite.h

# A compiler that knows malloc leaves out the calls whose blocks go unused.
malloc_cflags = $(AM_CFLAGS) -fno-builtin

tests_malloc_play_CPPFLAGS = $(test_cppflags)
tests_malloc_play_CFLAGS = $(malloc_cflags)
tests_malloc_play_LDADD = tests/malloc/libundescribed.la $(test_ldadd)
tests_malloc_play_LDFLAGS = $(test_ldflags)
tests_malloc_play_SOURCES = \
	tests/malloc/contract.c tests/malloc/economy.c tests/malloc/hidden.c \
	tests/malloc/leaking.c tests/malloc/lifespan.c tests/malloc/misuse.c \
	tests/malloc/play.c tests/malloc/scenarios.h tests/malloc/waits.c \
	tests/malloc/hoard.c tests/malloc/hoard.h tests/malloc/innocent.c \
	tests/malloc/sparing.c tests/malloc/unaligned.c

check_LTLIBRARIES += tests/malloc/libundescribed.la
tests_malloc_libundescribed_la_SOURCES = tests/malloc/undescribed.c
tests_malloc_libundescribed_la_CPPFLAGS = $(test_cppflags)
tests_malloc_libundescribed_la_CFLAGS = $(malloc_cflags) -fomit-frame-pointer \
	-fno-asynchronous-unwind-tables -fno-unwind-tables

check_LTLIBRARIES += tests/malloc/survey/leaker.la
tests_malloc_survey_leaker_la_SOURCES = tests/malloc/survey/leaker.c
tests_malloc_survey_leaker_la_CFLAGS = $(malloc_cflags)
tests_malloc_survey_leaker_la_LDFLAGS = -module -avoid-version -rpath /nowhere
EXTRA_DIST += tests/malloc/survey/offsets.cc tests/malloc/survey/run \
	tests/malloc/survey/work

# ONLY='ruby java' chooses some.
phony += survey
survey: all tests/malloc/survey/leaker.la
	$(SHELL) $(srcdir)/tests/malloc/survey/run \
		$(abs_builddir)/.libs/libflipgc-malloc.so \
		$(abs_builddir)/tests/malloc/survey/.libs/leaker.so $(ONLY)

tests_malloc_mixed_SOURCES = tests/malloc/mixed.c
tests_malloc_mixed_CPPFLAGS = $(test_cppflags)
tests_malloc_mixed_CFLAGS = $(malloc_cflags)
tests_malloc_mixed_LDADD = $(test_ldadd)
tests_malloc_mixed_LDFLAGS = $(test_ldflags)

tests_malloc_gc_first_SOURCES = tests/malloc/mixed.c
tests_malloc_gc_first_CPPFLAGS = $(test_cppflags)
tests_malloc_gc_first_CFLAGS = $(malloc_cflags)
tests_malloc_gc_first_LDADD = $(test_ldadd) libflipgc-malloc.la
tests_malloc_gc_first_LDFLAGS = $(test_ldflags)

tests_malloc_malloc_first_SOURCES = tests/malloc/mixed.c
tests_malloc_malloc_first_CPPFLAGS = $(test_cppflags)
tests_malloc_malloc_first_CFLAGS = $(malloc_cflags)
tests_malloc_malloc_first_LDADD = libflipgc-malloc.la $(test_ldadd)
tests_malloc_malloc_first_LDFLAGS = $(test_ldflags)

tests_malloc_namesake_CPPFLAGS = $(test_cppflags)
tests_malloc_namesake_CFLAGS = $(malloc_cflags)
tests_malloc_namesake_LDADD = tests/libsupport.la
tests_malloc_namesake_LDFLAGS = $(test_ldflags) -export-dynamic

# A per-program flag would come before the user's, and lose to them.
tests/malloc/%leaker.o: override CFLAGS = -O0 -g
tests_malloc_leaker_CPPFLAGS = $(test_cppflags)
tests_malloc_leaker_LDADD = tests/libsupport.la
tests_malloc_leaker_LDFLAGS = $(test_ldflags)

if HAVE_CXX
check_PROGRAMS += tests/malloc/containers
endif
tests_malloc_containers_SOURCES = tests/malloc/containers.cc
tests_malloc_containers_CPPFLAGS = $(test_cppflags)
tests_malloc_containers_LDADD = tests/libsupport.la
tests_malloc_containers_LDFLAGS = $(test_ldflags)
