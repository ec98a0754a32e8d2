AC_PREREQ([2.69])
AC_INIT([flipgc], [0.2.0])
AC_CONFIG_SRCDIR([include/flipgc.h])
AC_CONFIG_AUX_DIR([build-aux])
AC_CONFIG_MACRO_DIRS([build-aux/m4])
AM_INIT_AUTOMAKE([1.14 foreign subdir-objects tar-ustar -Wall -Wno-portability])
AM_SILENT_RULES([yes])

# current:revision:age.  tests/package/abi/check says which to change, and when.
AC_SUBST([LIBTOOL_VERSION], [1:0:1])

AC_CANONICAL_HOST
AC_DEFUN([FLIPGC_REFUSE], [AC_MSG_ERROR([flipgc needs 64-bit Linux with glibc, on x86-64 or
little-endian aarch64, because it reads registers, /proc and glibc's signals.
$1])])
AS_CASE([$host],
        [x86_64-*linux-gnu | aarch64-*linux-gnu], [],
        [FLIPGC_REFUSE([This build is for $host.])])

: "${CFLAGS=-O2 -g}" "${CXXFLAGS=-O2 -g}" "${AR_FLAGS=cr}" "${ARFLAGS=cr}"
AC_PROG_CC
AC_PROG_CXX
AM_PROG_AS
AM_PROG_AR
AC_PROG_LN_S
LT_INIT

# The malloc library stands in front of libc's functions and calls on to them,
# which takes the dynamic loader.
AM_CONDITIONAL([HAVE_SHARED], [test "$enable_shared" = yes])
AS_IF([test "$enable_shared" != yes],
      [AC_MSG_NOTICE([without shared libraries there is no libflipgc-malloc and no
launcher, and of the tests only "make check-quick" runs])])

# The triplet does not tell of -m32, or of a wrapper for another C library.
AC_MSG_CHECKING([whether $CC builds for 64-bit glibc])
AC_COMPILE_IFELSE([AC_LANG_SOURCE([[
#include <limits.h>
#if !defined __GLIBC__ || !defined __LP64__ || !(__x86_64__ || __AARCH64EL__)
#error unsupported
#endif
]])], [AC_MSG_RESULT([yes])], [AC_MSG_RESULT([no])
       FLIPGC_REFUSE(["$CC $CFLAGS" builds for something else.])])

# Before 2.34, threads and the loader's functions were libraries of their own.
AC_MSG_CHECKING([for glibc 2.34 or later])
AC_COMPILE_IFELSE([AC_LANG_SOURCE([[
#include <features.h>
#if !__GLIBC_PREREQ(2, 34)
#error too old
#endif
]])], [AC_MSG_RESULT([yes])], [AC_MSG_RESULT([no])
       AC_MSG_ERROR([flipgc needs glibc 2.34 or later, as in Debian 12, Ubuntu 22.04
and RHEL 9.])])

AC_ARG_ENABLE([werror],
              [AS_HELP_STRING([--enable-werror], [treat warnings as errors])])
WARN_CFLAGS="-Wall -Wextra -Wshadow -Wundef -Wvla -Wformat=2 -Wwrite-strings \
-Wstrict-prototypes -Wmissing-prototypes -Wold-style-definition \
-Wpointer-arith -Wimplicit-fallthrough"
WARN_CXXFLAGS="-Wall -Wextra -Wshadow -Wundef"
AS_IF([test "$enable_werror" = yes],
      [WARN_CFLAGS="$WARN_CFLAGS -Werror" WARN_CXXFLAGS="$WARN_CXXFLAGS -Werror"])
AC_SUBST([WARN_CFLAGS])
AC_SUBST([WARN_CXXFLAGS])

AC_ARG_ENABLE([checking],
              [AS_HELP_STRING([--enable-checking], [test the library's assertions])])
AS_IF([test "$enable_checking" = yes], [AC_DEFINE([FG_CHECKING], [1])])

# Only the tests and the benchmarks use C++ and Criterion.
AC_MSG_CHECKING([whether $CXX links C++ programs])
AC_LANG_PUSH([C++])
AC_LINK_IFELSE([AC_LANG_PROGRAM([[#include <string>]], [[std::string s(99, 0);]])],
               [have_cxx=yes], [have_cxx=no])
AC_LANG_POP([C++])
AC_MSG_RESULT([$have_cxx])
AM_CONDITIONAL([HAVE_CXX], [test "$have_cxx" = yes])

PKG_PROG_PKG_CONFIG
PKG_INSTALLDIR
AC_ARG_WITH([criterion],
            [AS_HELP_STRING([--without-criterion], [leave out the tests])])
have_criterion=no
AS_IF([test "$with_criterion" != no],
      [PKG_CHECK_MODULES([CRITERION], [criterion], [have_criterion=yes],
         [AS_IF([test "$with_criterion" = yes],
                [AC_MSG_ERROR([Criterion was not found; install libcriterion-dev])],
                [AC_MSG_NOTICE([without Criterion there is no "make check"])])])])
AC_CHECK_HEADER([gc/gc_mark.h], [have_boehm=yes], [have_boehm=no], [/* alone */])
AM_CONDITIONAL([HAVE_BOEHM], [test "$have_boehm$enable_shared" = yesyes])
AM_CONDITIONAL([HAVE_CRITERION], [test "$have_criterion" = yes])

AC_CONFIG_FILES([Makefile lib/flipgc.pc lib/flipgc-malloc.pc
                 lib/flipgc-boehm.pc])
AC_OUTPUT
