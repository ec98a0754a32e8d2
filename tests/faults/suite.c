/* The system refuses, or limits, what the library asks of it. */
#include "support/memory.h"
#include "support/mode.h"
#include "support/scenario.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>
#include <sys/sysinfo.h>

TestSuite(faults, .timeout = 120);

/* TEST_SPARSENESS=1000000 tries every turn. */
static void fail_in_turn(const char *call, const char *lacks)
{
    const char *sparseness = getenv("TEST_SPARSENESS");
    setenv("TEST_LACKS", lacks, 1);
    struct outcome outcome = run_in_mode(
        WORDS(BUILT("tests/faults/play"), call, sparseness ? sparseness : "2"));
    if (outcome.status == SKIPPED)
        cr_skip_test("%s", outcome.err);
    cr_assert_eq(outcome.status, 0, "%s%s", outcome.out, outcome.err);

    /* Whether a flip gives advice is a matter of policy. */
    cr_assert(!strstr(outcome.out, " 0 in a flip") || !strcmp(call, "madvise"),
              "%s", outcome.out);
    cr_log_info("%s: %s", call, outcome.out);
}

#define FAILS(call)                                                            \
    Test(faults, call)                                                         \
    {                                                                          \
        fail_in_turn(#call, "");                                               \
    }
FAILS(munmap)
FAILS(madvise)
FAILS(openat)
FAILS(read)
FAILS(getdents64)
FAILS(newfstatat)
FAILS(prlimit64)
FAILS(rt_sigaction)
FAILS(rt_tgsigqueueinfo)

/* Each use of this one is for a different table. */
Test(faults, mmap)
{
    setenv("TEST_SPARSENESS", "16", 0);
    fail_in_turn("mmap", "");
}

Test(faults, mprotect)
{
    setenv("FLIPGC_VERIFY", "1", 1);
    setenv("TEST_SPARSENESS", "1", 0);
    fail_in_turn("mprotect", "");
}

/* Of the ways to read memory, each is used only where the better ones fail. */
#define FAILS_TO_READ(name, call, lacks)                                       \
    Test(faults, name)                                                         \
    {                                                                          \
        if (mode_is_precise())                                                 \
            cr_skip_test("GC_PRECISE does not read the process's memory");     \
        fail_in_turn(#call, lacks);                                            \
    }
FAILS_TO_READ(sigaltstack, sigaltstack, "")
FAILS_TO_READ(ioctl, ioctl, "")
FAILS_TO_READ(process_vm_readv, process_vm_readv, "")
FAILS_TO_READ(reading_the_page_map, pread64, "ioctl")
FAILS_TO_READ(reading_the_memory_file, pread64, "process_vm_readv")
FAILS_TO_READ(sysinfo, sysinfo, "ioctl pread64")

Test(faults, mincore)
{
    struct sysinfo system;
    if (mode_is_precise() || sysinfo(&system) != 0 || system.totalswap != 0)
        cr_skip_test("it is not called under GC_PRECISE, or with swap");
    fail_in_turn("mincore", "ioctl pread64");
}

static void skip_all_modes_but_one(void)
{
    if (mode_flags() != 0 || mode_is_preloaded())
        cr_skip_test("one mode is enough");
}

TestSuite(cgroups, .init = skip_all_modes_but_one, .timeout = 120);

#define GROUPS BUILT("tests/faults/cgroup"), "/proc/self/cgroup"

/* With a `limit` of 0, nothing may hold the heap back. */
static void assert_keeps_to(size_t limit, const char *const *command)
{
    struct outcome outcome = RUN(command);
    cr_assert_eq(outcome.status, 0, "%s", outcome.err);
    char *rest = NULL;
    size_t max_heap = strtoul(outcome.out, &rest, 10);
    size_t filled = strtoul(rest, &rest, 10);
    size_t resident = strtoul(rest, NULL, 10);
    cr_assert_eq(max_heap, limit / 100 * 85, "%s", outcome.out);
    cr_assert_geq(filled, limit != 0 ? max_heap / 10 * 8 : 64 * MB);
    cr_assert(limit == 0 || resident < limit, "%s", outcome.out);
}

Test(cgroups, version_2_takes_the_least_limit_of_the_ancestors)
{
    assert_keeps_to(
        40 * MB, WORDS(GROUPS, "0::/a/b/c\n", "/sys/fs/cgroup/a/b/c/memory.max",
                       "max\n", "/sys/fs/cgroup/a/b/memory.max", "41943040\n",
                       "/sys/fs/cgroup/a/memory.max", "99999999\n"));
}

Test(cgroups, version_1_in_a_container_has_its_limit_at_the_root)
{
    assert_keeps_to(40 * MB,
                    WORDS(GROUPS, "5:pids:/x\n4:cpu,memory:/docker/1\n0::/\n",
                          "/sys/fs/cgroup/memory/memory.limit_in_bytes",
                          "41943040\n"));
}

/* The program's data is twice that, so the limit cannot be kept. */
Test(cgroups, a_throttle_makes_no_allocation_fail)
{
    assert_keeps_to(0, WORDS(GROUPS, "0::/a\n", "/sys/fs/cgroup/a/memory.high",
                             "33554432\n"));
}

/* Without it, there would be no flip for some hundreds of megabytes. */
Test(cgroups, a_throttle_brings_flips_forward)
{
    struct outcome outcome = RUN(
        WORDS(GROUPS, "0::/a\n", "/sys/fs/cgroup/a/memory.high", "33554432\n"),
        .environment = WORDS("FLIPGC_MIN_HEAP=500M", "FLIPGC_LOG=1"));
    cr_assert_not_null(strstr(outcome.err, "flip 2 "), "%s", outcome.err);
}

Test(cgroups, no_limit_and_nonsense_hold_nothing_back)
{
    assert_keeps_to(0, WORDS(GROUPS, "4:memory:/\n\n:\n0::/\n",
                             "/sys/fs/cgroup/memory/memory.limit_in_bytes",
                             "9223372036854771712\n",
                             "/sys/fs/cgroup/memory.max", "?"));
}
