# A user's project.  Each wordindex-* and leak-* that it builds is run.
LDFLAGS = -Wl,--as-needed,-rpath,$(shell pkg-config --variable=libdir flipgc)

all: wordindex-shared leak-shared wordindex-static

wordindex-shared: ../wordindex.c
	$(CC) -O2 $(LDFLAGS) $< $$(pkg-config --cflags --libs flipgc) -o $@

wordindex-static: ../wordindex.c
	$(CC) -O2 -static $< $$(pkg-config --static --cflags --libs flipgc) -o $@

leak-shared: ../leak.c
	$(CC) $(LDFLAGS) $< $$(pkg-config --libs flipgc-malloc) -o $@
