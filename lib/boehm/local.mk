# It has a folder to itself, so that it replaces Boehm's only where it is asked
# to.  The version makes the soname libgc.so.1.
if HAVE_SHARED
pkglib_LTLIBRARIES = lib/boehm/libgc.la
pkgconfig_DATA += lib/flipgc-boehm.pc
endif
EXTRA_DIST += lib/boehm/libgc.map

# From the top down.
lib_boehm_libgc_la_SOURCES = \
	lib/boehm/debug.c lib/boehm/remainder.c lib/boehm/thread-calls.c \
	lib/boehm/objects.c lib/boehm/allocate.c lib/boehm/control.c \
	lib/boehm/start.c lib/boehm/start.h \
	lib/boehm/collect.c lib/boehm/collect.h \
	lib/boehm/stats.c lib/boehm/stats.h lib/boehm/pace.c lib/boehm/pace.h \
	lib/boehm/finalizers.c lib/boehm/finalizers.h \
	lib/boehm/links.c lib/boehm/links.h lib/boehm/roots.c lib/boehm/roots.h \
	lib/boehm/stacks.c lib/boehm/stacks.h \
	lib/boehm/threads.c lib/boehm/threads.h \
	lib/boehm/kinds.c lib/boehm/kinds.h \
	lib/boehm/options.c lib/boehm/options.h \
	lib/boehm/lock.c lib/boehm/lock.h lib/boehm/abi.h \
	lib/space/cell-cache.c lib/space/cell-cache.h \
	lib/space/cell.c lib/space/cell.h
lib_boehm_libgc_la_CPPFLAGS = $(LIB_CPPFLAGS)

# The prototypes of the exported functions are in Boehm's headers.
lib_boehm_libgc_la_CFLAGS = $(LIB_CFLAGS) -Wno-missing-prototypes
lib_boehm_libgc_la_LIBADD = libcollector.la
lib_boehm_libgc_la_LDFLAGS = -shared -version-info 6:0:5 \
	-Wl,-z,nodelete -Wl,-z,now -Wl,-Bsymbolic-functions \
	-Wl,--version-script=$(top_srcdir)/lib/boehm/libgc.map
EXTRA_lib_boehm_libgc_la_DEPENDENCIES = lib/boehm/libgc.map
