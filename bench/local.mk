# `make bench` runs every section; BENCH='cache trees -r 9' chooses.

EXTRA_DIST += bench/README bench/programs.mk bench/driver bench/heaps \
	bench/workloads

phony += bench bench-programs clean-bench

bench: bench-programs
	python3 -B $(srcdir)/bench/driver $(BENCH)

bench-programs: $(lib_LTLIBRARIES) $(bin_PROGRAMS)
	@$(MAKE) -s -f $(srcdir)/bench/programs.mk \
		srcdir='$(srcdir)' CC='$(CC)' CFLAGS='$(CFLAGS)'

clean-local: clean-bench
clean-bench:
	rm -rf bench/bin bench/inputs bench/*.svg
