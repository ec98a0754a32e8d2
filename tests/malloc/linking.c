/* The ways in which a program comes by the library. */
#include "suite.h"

#include <unistd.h>

MALLOC_SUITE(linking);

/* A block that is spared would keep all that it points to, too. */
#define ALL "FLIPGC_RECLAIM=all"

Test(linking, one_heap_with_libflipgc_first)
{
    run_quietly(WORDS(BUILT("tests/malloc/gc-first")),
                WORDS("LD_PRELOAD", ALL));
}

Test(linking, one_heap_with_libflipgc_malloc_first)
{
    run_quietly(WORDS(BUILT("tests/malloc/malloc-first")),
                WORDS("LD_PRELOAD", ALL));
}

Test(linking, one_heap_under_the_preload)
{
    const char *const *mixed = WORDS(BUILT("tests/malloc/mixed"));
    run_quietly(mixed, ALL_RECLAIMED);
    run_quietly(mixed, WORDS(PRELOAD, ALL, "FLIPGC_IGNORE_FREE=1"));
    run_quietly(mixed, WORDS(PRELOAD, ALL, "FLIPGC_VERIFY=1"));
}

Test(linking, one_heap_when_linked_and_preloaded)
{
    run_quietly(WORDS(BUILT("tests/malloc/gc-first")), ALL_RECLAIMED);
}

Test(linking, a_program_keeps_its_own_gc_names)
{
    run_quietly(WORDS(BUILT("tests/malloc/namesake")), FREE_HONOURED);
}

Test(linking, cplusplus)
{
    const char *const *program = WORDS(BUILT("tests/malloc/containers"));
    if (access(program[0], X_OK) != 0)
        cr_skip_test("no C++ compiler");
    run_quietly(program, ALL_RECLAIMED);
    run_quietly(program, WORDS(PRELOAD, ALL, "FLIPGC_IGNORE_FREE=1"));
}
