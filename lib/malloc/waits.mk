libflipgc_malloc_la_SOURCES += \
	lib/malloc/waits.c lib/malloc/waits.h lib/malloc/waits-io.c \
	lib/malloc/waits-ipc.c lib/malloc/waits-poll.c \
	lib/malloc/waits-signal.c lib/malloc/waits-sleep.c
