check_PROGRAMS += tests/api/suite tests/api/probe
modal_suites += tests/api/suite
quick_programs += tests/api/suite
quick_runs += --modes 'default precise-generational' \
	--filter '@(ambiguity|frames|generations|interior|registered|resizing|traced)/*' \
	tests/api/suite

tests_api_suite_CPPFLAGS = $(suite_cppflags)
tests_api_suite_LDADD = $(suite_ldadd)
tests_api_suite_LDFLAGS = $(test_ldflags)
tests_api_suite_SOURCES = \
	tests/api/ambiguity.c tests/api/control.c tests/api/coroutines.c \
	tests/api/footprint.c \
	tests/api/frames.c tests/api/generations.c \
	tests/api/same-name.c tests/api/same-name.h \
	tests/api/interior.c tests/api/overhead.c tests/api/scaling.c \
	tests/api/limits.c tests/api/realloc.c tests/api/registered.c \
	tests/api/shapes.c tests/api/sizes.c tests/api/suite.h \
	tests/api/traced.c tests/api/types.c

# This has the compiler keep the address of a thread's variable across a call, as
# it always does on aarch64.
tests/api/%coroutines.o: override CFLAGS += \
	$(if $(filter x86_64,$(host_cpu)),-mno-tls-direct-seg-refs)

tests_api_probe_CPPFLAGS = $(test_cppflags)
tests_api_probe_LDADD = $(test_ldadd)
tests_api_probe_LDFLAGS = $(test_ldflags)
