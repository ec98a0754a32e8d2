check_PROGRAMS += tests/core/suite tests/core/probe
modal_suites += tests/core/suite
quick_programs += tests/core/suite
quick_runs += --modes 'default precise-generational' \
	--filter '@(ambiguity|frames|generations|interior|registered|resizing|traced)/*' \
	tests/core/suite

tests_core_suite_CPPFLAGS = $(suite_cppflags)
tests_core_suite_LDADD = $(suite_ldadd)
tests_core_suite_LDFLAGS = $(test_ldflags)
tests_core_suite_SOURCES = \
	tests/core/ambiguity.c tests/core/control.c tests/core/coroutines.c \
	tests/core/footprint.c \
	tests/core/frames.c tests/core/generations.c \
	tests/core/homonym.c tests/core/homonym.h \
	tests/core/interior.c tests/core/overhead.c tests/core/scaling.c \
	tests/core/limits.c tests/core/realloc.c tests/core/registered.c \
	tests/core/shapes.c tests/core/sizes.c tests/core/suite.h \
	tests/core/traced.c tests/core/types.c

# This has the compiler keep the address of a thread's variable across a call, as
# it always does on aarch64.
tests/core/%coroutines.o: override CFLAGS += \
	$(if $(filter x86_64,$(host_cpu)),-mno-tls-direct-seg-refs)

tests_core_probe_CPPFLAGS = $(test_cppflags)
tests_core_probe_LDADD = $(test_ldadd)
tests_core_probe_LDFLAGS = $(test_ldflags)
