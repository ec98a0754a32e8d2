libcollector_la_SOURCES += \
	lib/debug/dead.c \
	lib/debug/dead.h \
	lib/debug/inspect.c \
	lib/debug/inspect.h \
	lib/debug/log.c \
	lib/debug/log.h \
	lib/debug/modes.c \
	lib/debug/modes.h \
	lib/debug/overrun.c \
	lib/debug/overrun.h \
	lib/debug/quarantine.c \
	lib/debug/quarantine.h \
	lib/debug/trace-file.h \
	lib/debug/trap.c \
	lib/debug/trap.h \
	lib/debug/unlisted.c \
	lib/debug/unlisted.h \
	lib/debug/verify.c \
	lib/debug/verify.h \
	lib/debug/walk.c \
	lib/debug/walk.h
