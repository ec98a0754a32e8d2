libcollector_la_SOURCES += \
	lib/containers/table.c \
	lib/containers/table.h \
	lib/containers/vector.h
