libcollector_la_SOURCES += \
	lib/space/bump.c \
	lib/space/bump.h \
	lib/space/cache.c \
	lib/space/cache.h \
	lib/space/cursor.c \
	lib/space/cursor.h \
	lib/space/fixed.c \
	lib/space/fixed.h \
	lib/space/guard.c \
	lib/space/guard.h \
	lib/space/index.c \
	lib/space/index.h \
	lib/space/large-fixed.c \
	lib/space/large-fixed.h \
	lib/space/large.c \
	lib/space/large.h \
	lib/space/mutator.c \
	lib/space/mutator.h \
	lib/space/object.c \
	lib/space/object.h \
	lib/space/space.c \
	lib/space/space.h \
	lib/space/visit.c \
	lib/space/visit.h
