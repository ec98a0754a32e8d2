dist_man_MANS += \
	man/GC_NEW.3 man/GC_ROOT.3 man/GC_SET.3 man/GC_TYPE.3 \
	man/gc_add_root.3 man/gc_collect.3 man/gc_get_stat.3 man/gc_hash.3 \
	man/gc_init.3 man/gc_malloc.3 man/gc_on_exhausted.3 man/gc_pin.3 \
	man/gc_set_finalizer.3 man/gc_set_option.3 man/gc_weak_new.3 \
	man/gc_frames_new.3 man/gc_why.3
dist_man_MANS += man/flipgc.7
dist_man_MANS += man/flipgc-converting.7
dist_man_MANS += man/flipgc-allocator.7 man/flipgc-leaks.7 man/flipgc-redirect.7
dist_man_MANS += man/flipgc-debugging.7
dist_man_MANS += man/flipgc-internals.7 man/flipgc-pauses.7
dist_man_MANS += man/flipgc.1 man/flipgc-malloc.7 man/flipgc-boehm.7

# Prints "alias.3 page.3" for each further name in a page's NAME section.
man3_aliases = for page in $(filter %.3,$(dist_man_MANS)); do \
	    for name in $$(sed -n '1,/^\.SH NAME/d; s/,//g; /\\-/!{p;d}; s/\\-.*//p; q' \
	                       $(srcdir)/$$page); do \
	        test man/$$name.3 = $$page || echo $$name.3 $${page\#man/}; \
	    done; \
	done

phony += install-man-aliases uninstall-man-aliases
install-data-hook: install-man-aliases
uninstall-hook: uninstall-man-aliases

install-man-aliases:
	@$(man3_aliases) | while read -r alias page; do \
	    ln -sf $$page '$(DESTDIR)$(man3dir)'/$$alias || exit 1; \
	done

uninstall-man-aliases:
	@$(man3_aliases) | while read -r alias page; do \
	    rm -f '$(DESTDIR)$(man3dir)'/$$alias; \
	done

noinst_PROGRAMS += man/examples/wordindex
man_examples_wordindex_SOURCES = man/examples/wordindex.c man/examples/accents.h
man_examples_wordindex_LDADD = libflipgc.la
man_examples_wordindex_LDFLAGS = -no-install

# The README has the reader compile these.
EXTRA_DIST += man/examples/boehm.c man/examples/leaky.c

include man/examples/lisp/local.mk
