libflipgc_malloc_la_SOURCES += \
	lib/malloc/leaks.h lib/malloc/listener.c lib/malloc/send.c \
	lib/malloc/profile.h lib/malloc/report.c lib/malloc/stale.c
libflipgc_malloc_la_CPPFLAGS += -DBINDIR='"$(bindir)"'
