libcollector_la_SOURCES += \
	lib/trace/cheney.c \
	lib/trace/cheney.h \
	lib/trace/keep.c \
	lib/trace/keep.h \
	lib/trace/mark.c \
	lib/trace/mark.h \
	lib/trace/parallel.c \
	lib/trace/parallel.h \
	lib/trace/to-space.c \
	lib/trace/to-space.h \
	lib/trace/tracer.h \
	lib/trace/work.c \
	lib/trace/work.h
