# Builds bench/bin/WORKLOAD-HEAP from one source for every heap.  This takes
# GNU make's patterns, so automake does not see it: local.mk runs it in the
# build directory, and passes srcdir, CC and CFLAGS.

bench = $(srcdir)/bench
bin = bench/bin

# $(call builds,WORKLOADS,HEAPS) names each workload's program for each heap.
builds = $(foreach workload,$(1),$(addprefix $(workload)-,$(2)))

collected = precise generational plain boehm boehm-plain
heaps = $(collected) glibc mimalloc
programs := $(call builds,trees cache splay queue sort,$(heaps)) \
	$(call builds,map gcbench,$(collected)) \
	$(call builds,peak,precise generational plain boehm glibc) \
	locality-precise copy-precise lisp-generational lisp-boehm measure

flipgc = -I$(srcdir)/include -L.libs -Wl,-rpath,$(CURDIR)/.libs -lflipgc
boehm = -I$(bench)/heaps/boehm $(bench)/heaps/boehm/boehm.c -lgc

flags-precise = $(flipgc)
flags-generational = '-DPROMISES=(GC_PRECISE | GC_GENERATIONAL)' $(flipgc)
flags-plain = -I$(bench)/heaps/plain $(flipgc)
flags-boehm = $(boehm)
flags-boehm-plain = -I$(bench)/heaps/plain $(boehm)
flags-glibc = -I$(bench)/heaps/by-hand
flags-mimalloc = -I$(bench)/heaps/by-hand -lmimalloc

shared = $(srcdir)/include/flipgc.h $(bench)/programs.mk \
	$(wildcard $(bench)/workloads/*.h $(bench)/heaps/*.h $(bench)/heaps/*/*)
compile = $(CC) -std=gnu11 -D_GNU_SOURCE -Wall -Wextra -pthread $(CFLAGS) -o $@

.DEFAULT_GOAL = all

# Each may add to `programs` and `heaps`, and give flags and rules of its own.
include $(wildcard $(bench)/workloads/*.mk)

all: $(addprefix $(bin)/,$(programs))

define heap_rule
$$(bin)/%-$(1): $$(bench)/workloads/%.c $$(shared) | $$(bin)
	$$(compile) $$< $$(flags-$(1))
endef
$(foreach heap,$(heaps),$(eval $(call heap_rule,$(heap))))

lisp = $(wildcard $(srcdir)/man/examples/lisp/*.[ch])
$(bin)/lisp-%: $(lisp) $(shared) | $(bin)
	$(compile) $(filter %.c,$(lisp)) $(flags-$*)

$(bin)/measure: $(bench)/driver/measure.c | $(bin)
	$(compile) $<

$(bin):
	mkdir -p $@
