libcollector_la_SOURCES += \
	lib/api/calls.h \
	lib/api/census.c \
	lib/api/control.c \
	lib/api/lifetimes.c \
	lib/api/misnomer.c \
	lib/api/misnomer.h \
	lib/api/objects.c \
	lib/api/objects.h \
	lib/api/options.c \
	lib/api/options.h \
	lib/api/parse.c \
	lib/api/parse.h \
	lib/api/roots.c \
	lib/api/start.c \
	lib/api/why.c
