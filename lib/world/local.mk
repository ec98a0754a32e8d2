libcollector_la_SOURCES += \
	lib/world/world.c \
	lib/world/world.h
