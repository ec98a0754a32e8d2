libcollector_la_SOURCES += \
	lib/weak/weak.c \
	lib/weak/weak.h
