check_PROGRAMS += tests/package/demo tests/package/strings
plain_suites += tests/package/demo
modal_suites += tests/package/strings

tests_package_demo_CPPFLAGS = $(suite_cppflags)
tests_package_demo_LDADD = $(suite_ldadd)
tests_package_demo_LDFLAGS = $(test_ldflags)

tests_package_strings_CPPFLAGS = $(suite_cppflags)
tests_package_strings_LDADD = $(suite_ldadd)
tests_package_strings_LDFLAGS = $(test_ldflags)

# These need other compilers or an installed copy, so .ci/run runs them.
EXTRA_DIST += tests/package/abi tests/package/cross tests/package/header \
	tests/package/install tests/package/manual tests/package/programs
