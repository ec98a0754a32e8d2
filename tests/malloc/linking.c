/* The ways in which a program comes by the library. */
#include "suite.h"

#include <unistd.h>

MALLOC_SUITE(linking);

Test(linking, one_heap_with_libflipgc_first)
{
    run_quietly(WORDS(BUILT("tests/malloc/gc-first")), WORDS("LD_PRELOAD"));
}

Test(linking, one_heap_with_libflipgc_malloc_first)
{
    run_quietly(WORDS(BUILT("tests/malloc/malloc-first")), WORDS("LD_PRELOAD"));
}

Test(linking, one_heap_under_the_preload)
{
    const char *const *mixed = WORDS(BUILT("tests/malloc/mixed"));
    run_quietly(mixed, FREE_HONOURED);
    run_quietly(mixed, FREE_IGNORED);
    run_quietly(mixed, WORDS(PRELOAD, "FLIPGC_VERIFY=1"));
}

Test(linking, one_heap_when_linked_and_preloaded)
{
    run_quietly(WORDS(BUILT("tests/malloc/gc-first")), FREE_HONOURED);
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
    run_quietly(program, FREE_HONOURED);
    run_quietly(program, FREE_IGNORED);
}
