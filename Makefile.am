ACLOCAL_AMFLAGS = -I build-aux/m4
AM_CPPFLAGS = -D_GNU_SOURCE -I$(top_srcdir)/include
AM_CFLAGS = -std=gnu11 $(WARN_CFLAGS)
AM_CXXFLAGS = -std=gnu++17 $(WARN_CXXFLAGS)

# One make for the whole tree: each folder's local.mk adds to these lists.
include_HEADERS = include/flipgc.h
pkginclude_HEADERS = include/flipgc/allocator.hpp include/flipgc/redirect.h
pkgconfig_DATA = lib/flipgc.pc
lib_LTLIBRARIES =
noinst_LTLIBRARIES =
check_LTLIBRARIES =
bin_PROGRAMS =
noinst_PROGRAMS =
check_PROGRAMS =
EXTRA_PROGRAMS =
dist_man_MANS =
EXTRA_DIST = bootstrap
CLEANFILES =

# automake objects to a second .PHONY under a condition.
phony =
.PHONY: $(phony)

include lib/local.mk
include man/local.mk
include bench/local.mk

if HAVE_CRITERION
include tests/local.mk
include tests/package/local.mk
else
check-local dist-hook:
	@echo 'flipgc: the tests need Criterion: install libcriterion-dev' \
	      'and pkg-config, and run configure again' >&2; exit 1
endif
