/* A filter that allows what glibc's malloc needs, and kills for the rest. */
#include "scenarios.h"

#include <linux/filter.h>
#include <linux/seccomp.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>

#define LOAD(field)                                                            \
    BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, field))
#define ALLOW(value)                                                           \
    BPF_JUMP(BPF_JMP | BPF_JEQ, value, 0, 1),                                  \
        BPF_STMT(BPF_RET, SECCOMP_RET_ALLOW)
#define ONLY(call, argument, value)                                            \
    BPF_JUMP(BPF_JMP | BPF_JEQ, call, 0, 4), LOAD(args[argument]),             \
        ALLOW(value), BPF_STMT(BPF_RET, SECCOMP_RET_KILL_PROCESS)

static struct sock_filter rules[] = {
    LOAD(nr),
    ALLOW(SYS_brk),
    ALLOW(SYS_mmap),
    ALLOW(SYS_munmap),
    ALLOW(SYS_mprotect),
    ALLOW(SYS_futex),
    ALLOW(SYS_write),
    ALLOW(SYS_exit_group),
    ONLY(SYS_madvise, 2, MADV_DONTNEED),
    ONLY(SYS_mremap, 3, MREMAP_MAYMOVE),
    BPF_STMT(BPF_RET, SECCOMP_RET_KILL_PROCESS)};
static const struct sock_fprog filter = {COUNT_OF(rules), rules};

static void prepare(void)
{
    REQUIRE(gc_set_option(GC_OPT_RECLAIM, GC_RECLAIM_BULK) == 0);
    if (prctl(PR_SET_NO_NEW_PRIVS, 1L, 0L, 0L, 0L) != 0 ||
        prctl(PR_GET_SECCOMP) < 0)
        skip_scenario("there is no seccomp");
}

static void leak_grow_and_free(void)
{
    for (size_t total = 0; total < 80 * MB; total += 200)
        explicit_bzero(malloc(200), 200);
    char *block = NULL;
    for (size_t size = KB; size <= 32 * MB; size *= 2) {
        REQUIRE((block = realloc(block, size)) != NULL);
        explicit_bzero(block, size);
        REQUIRE(calloc(1, size) != NULL);
    }
    free(block);
}

void a_filter_from_prctl_is_obeyed(void)
{
    prepare();
    REQUIRE(prctl(PR_SET_SECCOMP, (long)SECCOMP_MODE_FILTER, &filter) == 0);
    leak_grow_and_free();
    REQUIRE(gc_get_stat(GC_STAT_FLIPS) == 0);
}

static _Atomic pid_t sleeper;

static void *sleep_for_ever(void *unused)
{
    static sem_t never;
    sleeper = gettid();
    await_post(&never);
    return unused;
}

/* As libseccomp does it.  Its probes of the kernel install nothing.  The
 * other thread is still on its way out of the stop when the filter comes. */
void a_filter_for_all_threads_is_obeyed(void)
{
    prepare();
    spawn(sleep_for_ever, NULL);
    await_sleep(&sleeper);
    REQUIRE(syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER, 0, NULL) == -1);
    flip();
    REQUIRE(syscall(SYS_seccomp, SECCOMP_SET_MODE_FILTER,
                    SECCOMP_FILTER_FLAG_TSYNC, &filter) == 0);
    leak_grow_and_free();
    REQUIRE(gc_get_stat(GC_STAT_FLIPS) == 1);
}
