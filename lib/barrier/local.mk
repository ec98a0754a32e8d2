libcollector_la_SOURCES += \
	lib/barrier/barrier.c \
	lib/barrier/barrier.h \
	lib/barrier/remembered.c \
	lib/barrier/remembered.h
