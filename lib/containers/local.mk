libcollector_la_SOURCES += \
	lib/containers/ranges.c \
	lib/containers/ranges.h \
	lib/containers/table.c \
	lib/containers/table.h \
	lib/containers/vector.h
