libflipgc_malloc_la_SOURCES += \
	lib/os/cfi.c lib/os/cfi.h lib/os/module.c lib/os/module.h \
	lib/os/unwind.c lib/os/unwind.h \
	lib/reclaim/marker.c lib/reclaim/marker.h \
	lib/reclaim/pace.c lib/reclaim/pace.h \
	lib/reclaim/sites.c lib/reclaim/sites.h \
	lib/reclaim/sparing.c lib/reclaim/sparing.h \
	lib/reclaim/verdict.c lib/reclaim/verdict.h \
	lib/reclaim/watch.c lib/reclaim/watch.h
