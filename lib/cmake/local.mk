cmakedir = $(libdir)/cmake/flipgc
cmake_DATA = lib/cmake/flipgc-config.cmake lib/cmake/flipgc-config-version.cmake
EXTRA_DIST += $(cmake_DATA:=.in)
CLEANFILES += $(cmake_DATA)

# configure would leave ${prefix} in the folders' names.
$(cmake_DATA): %: %.in Makefile
	$(AM_V_GEN)$(MKDIR_P) $(@D) && sed -e 's|[@]libdir@|$(libdir)|' \
		-e 's|[@]includedir@|$(includedir)|' \
		-e 's|[@]VERSION@|$(PACKAGE_VERSION)|' $< >$@
