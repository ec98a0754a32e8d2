lisp_sources = \
	man/examples/lisp/code.h man/examples/lisp/compile.c \
	man/examples/lisp/data.c man/examples/lisp/error.c \
	man/examples/lisp/eval.c man/examples/lisp/lisp.h \
	man/examples/lisp/main.c man/examples/lisp/number.c \
	man/examples/lisp/object.c man/examples/lisp/port.c \
	man/examples/lisp/print.c man/examples/lisp/read.c \
	man/examples/lisp/symbol.c man/examples/lisp/syntax.c

noinst_PROGRAMS += man/examples/lisp/lisp
man_examples_lisp_lisp_SOURCES = $(lisp_sources)
man_examples_lisp_lisp_LDADD = libflipgc.la
man_examples_lisp_lisp_LDFLAGS = -no-install

EXTRA_DIST += \
	man/examples/lisp/programs/derive.expected \
	man/examples/lisp/programs/derive.lisp \
	man/examples/lisp/programs/sort.expected \
	man/examples/lisp/programs/sort.lisp \
	man/examples/lisp/programs/table.expected \
	man/examples/lisp/programs/table.lisp
