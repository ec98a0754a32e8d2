libcollector_la_SOURCES += \
	lib/heap/bitmap.c \
	lib/heap/bitmap.h \
	lib/heap/block.c \
	lib/heap/block.h \
	lib/heap/header.h \
	lib/heap/heap.c \
	lib/heap/heap.h \
	lib/heap/marks.c \
	lib/heap/marks.h \
	lib/heap/paging.c \
	lib/heap/paging.h \
	lib/heap/settings.h \
	lib/heap/types.c \
	lib/heap/types.h
