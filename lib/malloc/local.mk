# Without -fno-builtin a compiler may turn calloc's own body into a call to it.
libflipgc_malloc_la_SOURCES = \
	lib/malloc/family.c lib/malloc/fast.h lib/malloc/free.c \
	lib/malloc/hooks.c lib/malloc/leaks.c lib/malloc/malloc.c \
	lib/malloc/shared.h lib/malloc/obtain.c lib/malloc/obtain.h \
	lib/malloc/realloc.c lib/malloc/syscall.c
libflipgc_malloc_la_CPPFLAGS = $(LIB_CPPFLAGS)
libflipgc_malloc_la_CFLAGS = $(LIB_CFLAGS) -fno-builtin-malloc \
	-fno-builtin-calloc
libflipgc_malloc_la_LIBADD = libcollector.la
libflipgc_malloc_la_LDFLAGS = $(LIB_LDFLAGS) -shared \
	-Wl,--version-script=$(top_srcdir)/lib/flipgc-malloc.map
EXTRA_libflipgc_malloc_la_DEPENDENCIES = lib/flipgc-malloc.map

include lib/reclaim/local.mk
