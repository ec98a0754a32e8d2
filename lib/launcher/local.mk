if HAVE_SHARED
bin_PROGRAMS += flipgc
endif
flipgc_SOURCES = \
	lib/launcher/launcher.h lib/launcher/leaks.c lib/launcher/main.c \
	lib/launcher/options.c lib/launcher/preload.c lib/launcher/profile.h \
	lib/launcher/program.c lib/launcher/request.c \
	lib/launcher/suppressions.c lib/launcher/symbolize.c \
	lib/launcher/viewers.c lib/launcher/watch.c \
	lib/api/parse.c lib/debug/trace-file.h lib/os/file.c lib/os/symbols.c

# libtool numbers a soname with current - age.
soname_number = $$(echo $(LIBTOOL_VERSION) | $(AWK) -F: '{ print $$1 - $$3 }')
flipgc_CPPFLAGS = $(AM_CPPFLAGS) -I$(top_srcdir)/lib -DLIBDIR='"$(libdir)"' \
	-DSONAME="\"libflipgc-malloc.so.$(soname_number)\""
