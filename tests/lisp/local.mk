check_PROGRAMS += tests/lisp/lisp
plain_suites += tests/lisp/lisp
tests_lisp_lisp_CPPFLAGS = $(suite_cppflags)
tests_lisp_lisp_LDADD = $(suite_ldadd)
tests_lisp_lisp_LDFLAGS = $(test_ldflags)
EXTRA_DIST += tests/lisp/check.lisp tests/lisp/data.lisp \
	tests/lisp/errors.lisp tests/lisp/forms.lisp tests/lisp/ports.lisp \
	tests/lisp/symbols.lisp
