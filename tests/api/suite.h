/* What the files of this suite share. */
#ifndef TESTS_API_SUITE_H
#define TESTS_API_SUITE_H

#include "support/memory.h"
#include "support/mode.h"
#include "support/nodes.h"
#include "support/require.h"

#include <criterion/criterion.h>
#include <errno.h>
#include <string.h>

#define assert_fails(failed, code)                                             \
    do {                                                                       \
        errno = 0;                                                             \
        bool has_failed = (failed);                                            \
        int error = errno;                                                     \
        cr_assert(has_failed, "did not fail: %s", #failed);                    \
        cr_assert_eq(error, code, "errno is %d after %s", error, #failed);     \
    } while (0)

/* Elsewhere a stray word may keep an object alive, or in place. */
static inline void only_when_precise(void)
{
    if (!mode_is_precise())
        cr_skip_test("needs GC_PRECISE");
}

/* Flips in both ways, and reuses what they freed: an object that was lost, or
 * a pointer that was not updated, is wrong afterwards. */
static inline void shake_heap(void)
{
    allocate_through_flips(2);
    collect();
    allocate_through_flips(1);
}

static inline uint64_t live_bytes(void)
{
    collect();
    return gc_get_stat(GC_STAT_LIVE_BYTES);
}

#endif
