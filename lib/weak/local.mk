libcollector_la_SOURCES += \
	lib/weak/references.c \
	lib/weak/references.h \
	lib/weak/weak.c \
	lib/weak/weak.h
