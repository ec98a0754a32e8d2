/* What else may happen to a process in the middle of a cycle. */
#include "slices.h"

#include <errno.h>
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

SLICED_SUITE(process);

enum { DEPTH = 14 };

static node *tree;

static void get_into_a_cycle(void)
{
    REQUIRE(gc_add_root(&tree) == 0);
    tree = make_tree(DEPTH, 1);
    allocate_through_cycles(1);
    uint64_t cycles = major_flips();
    REQUIRE(gc_set_option(GC_OPT_STRESS, 10) == 0);
    make_garbage(1000 * NODE_BYTES);
    REQUIRE(gc_set_option(GC_OPT_STRESS, 0) == 0 && major_flips() == cycles);
}

static void replace_and_check(void)
{
    GC_SET(tree->left, make_tree(DEPTH - 1, 2));
    allocate_through_cycles(2);
    make_garbage(2 * MB);
    REQUIRE(is_tree(tree, DEPTH, 1));
}

Test(process, gc_collect_is_still_a_compacting_flip)
{
    get_into_a_cycle();
    uint64_t copied = gc_get_stat(GC_STAT_COPIED_BYTES);
    collect();
    REQUIRE(count_in_log("(compacting)") == 1);
    REQUIRE(gc_get_stat(GC_STAT_COPIED_BYTES) - copied > NODE_BYTES << DEPTH);
    replace_and_check();
}

Test(process, both_sides_of_a_fork_go_on)
{
    get_into_a_cycle();
    pid_t child = fork();
    replace_and_check();
    if (child == 0)
        _exit(EXIT_SUCCESS);
    int status = 0;
    REQUIRE(waitpid(child, &status, 0) == child && status == 0);
}

Test(process, the_program_may_close_descriptors_that_it_does_not_know)
{
    get_into_a_cycle();
    closefrom(100);
    replace_and_check();
    REQUIRE(count_in_log("cannot be kept") == !mode_is_generational());
}

Test(process, the_option_can_be_turned_off)
{
    get_into_a_cycle();
    REQUIRE(gc_set_option(GC_OPT_MAX_PAUSE, 0) == 0);
    replace_and_check();
    REQUIRE(count_in_log("(compacting)") != 0);
}

Test(process, the_limit_holds_and_nothing_is_refused)
{
    REQUIRE(gc_set_option(GC_OPT_MAX_HEAP, 24 * MB) == 0);
    node **lists = GC_NEW_REFS(node, 64);
    GC_ROOT(lists);
    for (int i = 0; i < 1000; i++) {
        GC_SET(lists[i % 64], make_list(96 * KB / NODE_BYTES));
        REQUIRE(gc_get_stat(GC_STAT_HEAP_BYTES) <= 24 * MB);
    }
    for (int i = 0; i < 64; i++)
        REQUIRE(is_list(lists[i], 96 * KB / NODE_BYTES));
    REQUIRE(count_in_log("(incremental)") > major_flips() / 2);
}

/* Each of these objects overspends the nursery. */
Test(process, cycles_end_though_every_allocation_is_due_a_flip)
{
    void **ring = GC_NEW_REFS(void, 8);
    GC_ROOT(ring);
    for (int i = 0; i < 1000; i++)
        GC_SET(ring[i % 8], gc_malloc_atomic(256 * KB));
    REQUIRE(major_flips() > 4 && gc_get_stat(GC_STAT_HEAP_BYTES) < 64 * MB);
    require_only_cycles();
}

/* As a container does. */
static void refuse_userfaultfd(void)
{
    struct sock_filter rules[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
        BPF_JUMP(BPF_JMP | BPF_JEQ, SYS_userfaultfd, 0, 1),
        BPF_STMT(BPF_RET, SECCOMP_RET_ERRNO | EPERM),
        BPF_STMT(BPF_RET, SECCOMP_RET_ALLOW)};
    REQUIRE(prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0);
    REQUIRE(prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER,
                  &(struct sock_fprog){COUNT_OF(rules), rules}) == 0);
}

Test(process, without_the_kernels_help_only_a_barrier_gives_slices)
{
    refuse_userfaultfd();
    REQUIRE(gc_add_root(&tree) == 0);
    tree = make_tree(DEPTH, 1);
    replace_and_check();
    if (mode_is_generational())
        require_only_cycles();
    else
        REQUIRE(count_in_log("(major)") == major_flips() &&
                count_in_log("refuses userfaultfd") == 1);
}
