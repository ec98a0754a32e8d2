libcollector_la_SOURCES += \
	lib/alloc/allocate.c \
	lib/alloc/allocate.h \
	lib/alloc/obtain.c \
	lib/alloc/obtain.h
