libcollector_la_SOURCES += \
	lib/roots/coroutines.c \
	lib/roots/coroutines.h \
	lib/roots/frames.c \
	lib/roots/frames.h \
	lib/roots/process.c \
	lib/roots/process.h \
	lib/roots/registered.c \
	lib/roots/registered.h \
	lib/roots/registers.c \
	lib/roots/registers.h \
	lib/roots/roots.c \
	lib/roots/roots.h \
	lib/roots/scan.c \
	lib/roots/scan.h
