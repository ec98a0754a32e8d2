libcollector_la_SOURCES += \
	lib/world/helpers.c \
	lib/world/helpers.h \
	lib/world/world.c \
	lib/world/world.h
