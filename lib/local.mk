# Each library holds the whole collector: lib/api/calls.h says why.
noinst_LTLIBRARIES += libcollector.la
lib_LTLIBRARIES += libflipgc.la
if HAVE_SHARED
lib_LTLIBRARIES += libflipgc-malloc.la
pkgconfig_DATA += lib/flipgc-malloc.pc
endif
EXTRA_DIST += lib/flipgc.map lib/flipgc-malloc.map

LIB_CPPFLAGS = $(AM_CPPFLAGS) -I$(top_srcdir)/lib
LIB_CFLAGS = $(AM_CFLAGS) -fvisibility=hidden -fno-plt

# Threads and signal handlers refer to a library for good, so it is never
# unloaded.  Lazy binding would enter the loader with the world stopped.
LIB_LDFLAGS = -version-info $(LIBTOOL_VERSION) -Wl,-z,nodelete -Wl,-z,now

libcollector_la_CPPFLAGS = $(LIB_CPPFLAGS)
libcollector_la_CFLAGS = $(LIB_CFLAGS)
libcollector_la_SOURCES = \
	lib/api/calls.h lib/api/census.c lib/api/control.c lib/api/lifetimes.c \
	lib/api/objects.c lib/api/objects.h lib/api/options.c \
	lib/api/options.h lib/api/parse.c lib/api/parse.h lib/api/roots.c \
	lib/api/start.c lib/api/why.c lib/collect/allocate.c \
	lib/collect/allocate.h lib/collect/barrier.c lib/collect/barrier.h \
	lib/collect/cheney.c lib/collect/cheney.h lib/collect/evacuate.c \
	lib/collect/evacuate.h lib/collect/fixed-policy.c \
	lib/collect/fixed-policy.h lib/collect/flip.c lib/collect/flip.h \
	lib/collect/forward.c lib/collect/forward.h lib/collect/inspect.c \
	lib/collect/inspect.h lib/collect/limit.c lib/collect/limit.h \
	lib/collect/log.c lib/collect/log.h lib/collect/mark.c \
	lib/collect/mark.h lib/collect/obtain.c lib/collect/obtain.h \
	lib/collect/overrun.c lib/collect/policy.c lib/collect/policy.h \
	lib/collect/sweep.c lib/collect/sweep.h lib/collect/team.c \
	lib/collect/team.h lib/collect/ties.c \
	lib/collect/ties.h lib/collect/to-space.c lib/collect/to-space.h \
	lib/collect/tracer.c lib/collect/tracer.h \
	lib/collect/trap.c lib/collect/verify.c lib/collect/verify.h \
	lib/heap/block.c lib/heap/block.h lib/heap/cache.c lib/heap/cache.h \
	lib/heap/cursor.c lib/heap/cursor.h lib/heap/fixed.c lib/heap/fixed.h \
	lib/heap/graves.c lib/heap/graves.h lib/heap/guard.c lib/heap/guard.h \
	lib/heap/header.h lib/heap/heap.c lib/heap/heap.h lib/heap/mutator.c \
	lib/heap/mutator.h lib/heap/object.c lib/heap/object.h \
	lib/heap/quarantine.c lib/heap/quarantine.h lib/heap/remembered.c \
	lib/heap/remembered.h lib/heap/settings.h lib/heap/space.c \
	lib/heap/space.h lib/heap/types.c lib/heap/types.h lib/heap/visit.c \
	lib/heap/whole.c lib/heap/whole.h lib/os/backtrace.c \
	lib/os/backtrace.h lib/os/base.h lib/os/cpu.S lib/os/cpu.h \
	lib/os/environment.h lib/os/fault.c lib/os/fault.h lib/os/file.c \
	lib/os/file.h lib/os/fork.c lib/os/fork.h \
	lib/os/helpers.c lib/os/helpers.h lib/os/limits.c \
	lib/os/limits.h lib/os/lock.c lib/os/lock.h lib/os/mapping.c \
	lib/os/maps.c lib/os/maps.h lib/os/memory.c lib/os/memory.h \
	lib/os/pagemap.c lib/os/peek.c lib/os/sanitizer.c lib/os/sanitizer.h \
	lib/os/signal.c lib/os/signal.h lib/os/stack.c lib/os/stack.h \
	lib/os/symbols.c lib/os/symbols.h lib/os/table.c lib/os/table.h \
	lib/os/tasks.c lib/os/tasks.h lib/os/vector.h lib/os/world.c \
	lib/os/world.h lib/roots/frames.c lib/roots/frames.h \
	lib/roots/process.c lib/roots/process.h lib/roots/registered.c \
	lib/roots/registered.h lib/roots/roots.c lib/roots/roots.h

libflipgc_la_SOURCES = lib/api/public.c
libflipgc_la_CPPFLAGS = $(LIB_CPPFLAGS)
libflipgc_la_CFLAGS = $(LIB_CFLAGS)
libflipgc_la_LIBADD = libcollector.la
libflipgc_la_LDFLAGS = $(LIB_LDFLAGS) \
	-Wl,--version-script=$(top_srcdir)/lib/flipgc.map
EXTRA_libflipgc_la_DEPENDENCIES = lib/flipgc.map

# Without -fno-builtin a compiler may turn calloc's own body into a call to it.
libflipgc_malloc_la_SOURCES = \
	lib/malloc/family.c lib/malloc/fast.h lib/malloc/free.c \
	lib/malloc/hooks.c lib/malloc/leaks.c lib/malloc/malloc.c \
	lib/malloc/malloc.h lib/malloc/realloc.c
libflipgc_malloc_la_CPPFLAGS = $(LIB_CPPFLAGS)
libflipgc_malloc_la_CFLAGS = $(LIB_CFLAGS) -fno-builtin-malloc \
	-fno-builtin-calloc
libflipgc_malloc_la_LIBADD = libcollector.la
libflipgc_malloc_la_LDFLAGS = $(LIB_LDFLAGS) -shared \
	-Wl,--version-script=$(top_srcdir)/lib/flipgc-malloc.map
EXTRA_libflipgc_malloc_la_DEPENDENCIES = lib/flipgc-malloc.map

include lib/malloc/waits.mk
include lib/launcher/local.mk
