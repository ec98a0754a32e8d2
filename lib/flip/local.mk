libcollector_la_SOURCES += \
	lib/flip/barrier.c \
	lib/flip/barrier.h \
	lib/flip/evacuate.c \
	lib/flip/evacuate.h \
	lib/flip/flip.c \
	lib/flip/flip.h \
	lib/flip/sweep.c \
	lib/flip/sweep.h
