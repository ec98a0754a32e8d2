libcollector_la_SOURCES += \
	lib/policy/fixed-policy.c \
	lib/policy/fixed-policy.h \
	lib/policy/idle.c \
	lib/policy/idle.h \
	lib/policy/limit.c \
	lib/policy/limit.h \
	lib/policy/nursery.c \
	lib/policy/nursery.h \
	lib/policy/policy.c \
	lib/policy/policy.h \
	lib/policy/record.c \
	lib/policy/record.h
