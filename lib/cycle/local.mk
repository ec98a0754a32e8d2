libcollector_la_SOURCES += \
	lib/cycle/cycle.c \
	lib/cycle/cycle.h \
	lib/cycle/marking.c \
	lib/cycle/marking.h \
	lib/cycle/state.h \
	lib/cycle/sweeping.c \
	lib/cycle/sweeping.h
