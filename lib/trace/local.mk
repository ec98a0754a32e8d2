libcollector_la_SOURCES += \
	lib/trace/cheney.c \
	lib/trace/cheney.h \
	lib/trace/forward.c \
	lib/trace/forward.h \
	lib/trace/mark.c \
	lib/trace/mark.h \
	lib/trace/team.c \
	lib/trace/team.h \
	lib/trace/to-space.c \
	lib/trace/to-space.h \
	lib/trace/tracer.c \
	lib/trace/tracer.h
