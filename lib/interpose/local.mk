libflipgc_malloc_la_SOURCES += \
	lib/interpose/dlopen.S \
	lib/interpose/handlers.c \
	lib/interpose/originals.c \
	lib/interpose/originals.h \
	lib/interpose/queues.c \
	lib/interpose/streams.c \
	lib/interpose/timeout.c \
	lib/interpose/timeout.h \
	lib/interpose/transfer.c \
	lib/interpose/transfer.h \
	lib/interpose/outlast.c lib/interpose/outlast.h \
	lib/interpose/wait.h \
	lib/interpose/waits.c \
	lib/interpose/waits.h
