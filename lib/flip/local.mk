libcollector_la_SOURCES += \
	lib/flip/evacuate.c \
	lib/flip/evacuate.h \
	lib/flip/flip.c \
	lib/flip/flip.h \
	lib/flip/hooks.c \
	lib/flip/hooks.h \
	lib/flip/root-set.c \
	lib/flip/root-set.h \
	lib/flip/state.h \
	lib/flip/stores.c \
	lib/flip/stores.h \
	lib/flip/sweep.c \
	lib/flip/sweep.h
