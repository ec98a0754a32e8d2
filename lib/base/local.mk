libcollector_la_SOURCES += \
	lib/base/base.h
