libcollector_la_SOURCES += \
	lib/debug/dead.c \
	lib/debug/dead.h \
	lib/debug/inspect.c \
	lib/debug/inspect.h \
	lib/debug/log.c \
	lib/debug/log.h \
	lib/debug/overrun.c \
	lib/debug/quarantine.c \
	lib/debug/quarantine.h \
	lib/debug/trap.c \
	lib/debug/verify.c \
	lib/debug/verify.h
