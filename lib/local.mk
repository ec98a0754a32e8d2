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
libcollector_la_SOURCES =

include lib/api/local.mk
include lib/debug/local.mk
include lib/alloc/local.mk
include lib/cycle/local.mk
include lib/flip/local.mk
include lib/policy/local.mk
include lib/weak/local.mk
include lib/trace/local.mk
include lib/roots/local.mk
include lib/barrier/local.mk
include lib/space/local.mk
include lib/heap/local.mk
include lib/world/local.mk
include lib/containers/local.mk
include lib/os/local.mk
include lib/base/local.mk

libflipgc_la_SOURCES = lib/api/public.c lib/api/redirect.c lib/api/strings.c
libflipgc_la_CPPFLAGS = $(LIB_CPPFLAGS)
libflipgc_la_CFLAGS = $(LIB_CFLAGS)
libflipgc_la_LIBADD = libcollector.la
libflipgc_la_LDFLAGS = $(LIB_LDFLAGS) \
	-Wl,--version-script=$(top_srcdir)/lib/flipgc.map
EXTRA_libflipgc_la_DEPENDENCIES = lib/flipgc.map

include lib/malloc/local.mk
include lib/malloc/leaks.mk
include lib/interpose/local.mk
include lib/boehm/local.mk
include lib/launcher/local.mk
include lib/cmake/local.mk
