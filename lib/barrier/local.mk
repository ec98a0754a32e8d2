libcollector_la_SOURCES += \
	lib/barrier/remembered.c \
	lib/barrier/remembered.h
