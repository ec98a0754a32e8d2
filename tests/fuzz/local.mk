# `make fuzz` gives FUZZ_SECONDS to each of three: the parsers, the interface on
# one thread, and on four.  It needs clang, whatever CC is, and tests the
# library's assertions.  The corpora and any input that fails stay in tests/fuzz.
FUZZ_SECONDS = 60
FUZZ_CC = clang
FUZZ_CFLAGS = -O1 -g
FUZZ_MODES = $(all_modes) $(sliced_modes)
fuzz_targets = tests/fuzz/interface tests/fuzz/parsers
EXTRA_DIST += $(fuzz_targets:=.c) tests/fuzz/run
CLEANFILES += $(fuzz_targets)

fuzz_link = $(AM_V_CCLD)$(MKDIR_P) $(@D) && $(FUZZ_CC) -std=gnu11 \
	$(FUZZ_CFLAGS) $(test_cppflags) -I$(top_srcdir)/lib -DFG_CHECKING \
	-fsanitize=fuzzer,undefined -fno-sanitize-recover=all -pthread \
	-o $@ $(filter-out %.h,$^)

# Comparisons in a flip are of addresses, which no input can steer.
tests/fuzz/interface: tests/fuzz/interface.c tests/support/memory.c \
		tests/support/mode.c $(model_sources) $(include_HEADERS) \
		$(libcollector_la_SOURCES) $(libflipgc_la_SOURCES)
	$(fuzz_link) -fno-sanitize-coverage=trace-cmp,stack-depth

tests/fuzz/parsers: tests/fuzz/parsers.c lib/api/parse.c lib/os/file.c \
		lib/os/mapping.c
	$(fuzz_link) -fsanitize=address

phony += fuzz
fuzz: $(fuzz_targets)
	@$(SHELL) $(top_srcdir)/tests/fuzz/run $(FUZZ_SECONDS) $(FUZZ_MODES)
