model_programs = tests/model/suite tests/model/play
check_PROGRAMS += $(model_programs) tests/model/soak
other_runs += --modes '$(all_modes) preloaded $(sliced_modes)' tests/model/suite
quick_programs += $(model_programs)
quick_runs += --modes 'default precise-generational' tests/model/suite

model_sources = \
	tests/model/compare.c tests/model/flips.c tests/model/graph.c \
	tests/model/lifetimes.c tests/model/model.h tests/model/objects.c \
	tests/model/picture.h tests/model/reach.c tests/model/roots.c \
	tests/model/script.c

check_LTLIBRARIES += tests/libmodel.la
tests_libmodel_la_CPPFLAGS = $(test_cppflags)
tests_libmodel_la_SOURCES = $(model_sources)

tests_model_suite_CPPFLAGS = $(suite_cppflags)
tests_model_suite_LDADD = $(suite_ldadd)
tests_model_suite_LDFLAGS = $(test_ldflags)

tests_model_play_CPPFLAGS = $(test_cppflags)
tests_model_play_LDADD = tests/libmodel.la $(test_ldadd)
tests_model_play_LDFLAGS = $(test_ldflags)

tests_model_soak_CPPFLAGS = $(test_cppflags)
tests_model_soak_LDADD = tests/libmodel.la $(test_ldadd)
tests_model_soak_LDFLAGS = $(test_ldflags)

# The time is for each mode.
SOAK_SECONDS = 300
phony += soak
soak: tests/model/soak
	@for mode in $(all_modes) $(sliced_modes); do \
		echo "TEST_MODE=$$mode $<"; \
		TEST_MODE=$$mode $< $(SOAK_SECONDS) || exit; \
	done
