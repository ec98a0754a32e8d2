/* A process that takes away what a flip would read the roots from. */
#include "work.h"

#include <fcntl.h>
#include <linux/filter.h>
#include <linux/io_uring.h>
#include <linux/seccomp.h>
#include <sched.h>
#include <signal.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/syscall.h>

enum { DESCRIPTORS = 64 };

static sem_t ready, released;

static void *hold_a_tree(void *unused)
{
    const node *volatile tree = make_tree(10, 1);
    sem_post(&ready);
    await_post(&released);
    REQUIRE(is_tree(tree, 10, 1));
    return unused;
}

static void close_from(int first)
{
    for (int file = first; file < 1024; file++)
        close(file);
}

/* The numbers go to new files, which a flip must neither use nor close. */
void all_descriptors_are_closed(void)
{
    pthread_t holder = spawn(hold_a_tree, NULL);
    await_post(&ready);
    flip_repeatedly(2);
    close_from(0);
    flip_repeatedly(2);
    for (int file = 0; file < DESCRIPTORS; file++) {
        REQUIRE(memfd_create("reused", 0) == file);
        REQUIRE(pwrite(file, "mine", 4, 0) == 4);
    }
    work_through_flips(NULL);
    for (int file = 0; file < DESCRIPTORS; file++) {
        char text[8];
        REQUIRE(read(file, text, sizeof text) == 4);
    }
    sem_post(&released);
    join(holder);
}

/* Whether anything that the library logs during `run` has `reason` in it. */
static bool logs(void (*run)(void), const char *reason)
{
    static char text[64 * KB];
    int saved = dup(STDERR_FILENO);
    int log = memfd_create("log", 0);
    REQUIRE(dup2(log, STDERR_FILENO) == STDERR_FILENO);
    REQUIRE(gc_set_option(GC_OPT_LOG, 1) == 0);
    run();
    REQUIRE(dup2(saved, STDERR_FILENO) == STDERR_FILENO);
    REQUIRE(pread(log, text, sizeof text - 1, 0) > 0);
    (void)fputs(text, stderr);
    return strstr(text, reason) != NULL;
}

/* The heap grows, since a flip could not find the other thread. */
static void allocate_without_flips(void)
{
    uint64_t flips = gc_get_stat(GC_STAT_FLIPS);
    node *list = make_list(1000);
    GC_ROOT(list);
    make_garbage(32 * MB);
    gc_collect();
    make_garbage(MB);
    REQUIRE(is_list(list, 1000));
    REQUIRE(gc_get_stat(GC_STAT_FLIPS) == flips);
}

static void check_deprived(void (*run)(void), const char *reason)
{
    flip_repeatedly(1);
    pthread_t holder = spawn(hold_a_tree, NULL);
    await_post(&ready);
    REQUIRE(logs(run, reason));
    flip_repeatedly(2);
    sem_post(&released);
    join(holder);
}

static void without_descriptors(void (*run)(void))
{
    struct rlimit old;
    REQUIRE(getrlimit(RLIMIT_NOFILE, &old) == 0);
    REQUIRE(setrlimit(RLIMIT_NOFILE, &(struct rlimit){0, old.rlim_max}) == 0);
    run();
    REQUIRE(setrlimit(RLIMIT_NOFILE, &old) == 0);
}

static void allocate_without_descriptors(void)
{
    without_descriptors(allocate_without_flips);
}

void no_descriptor_is_allowed(void)
{
    check_deprived(allocate_without_descriptors, "/proc");
}

/* A list that only a page without any access points at. */
static OWN_FRAME node **seal_a_list(void)
{
    node **page = mmap(NULL, MB, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    REQUIRE(page != MAP_FAILED && gc_add_range(page, MB) == 0);
    *page = make_list(100);
    REQUIRE(mprotect(page, MB, PROT_NONE) == 0);
    return page;
}

static void flip_beside_a_new_thread(node **sealed)
{
    pthread_t holder = spawn(hold_a_tree, NULL);
    await_post(&ready);
    flip_repeatedly(2);
    make_garbage(MB);
    sem_post(&released);
    join(holder);
    REQUIRE(access((char *)sealed, F_OK) == -1 && errno == EFAULT);
    REQUIRE(mprotect(sealed, MB, PROT_READ) == 0 && is_list(*sealed, 100));
    REQUIRE(mprotect(sealed, MB, PROT_NONE) == 0);
}

/* The program's descriptors stay open, and no other is left open. */
void few_descriptors_are_left(void)
{
    const struct rlimit limit = {DESCRIPTORS, DESCRIPTORS};
    node **sealed = seal_a_list();
    REQUIRE(setrlimit(RLIMIT_NOFILE, &limit) == 0);
    for (int spare = 0; spare < 4; spare++) {
        while (dup(STDERR_FILENO) >= 0)
            continue;
        close_from(DESCRIPTORS - spare);
        flip_beside_a_new_thread(sealed);
        for (int file = 0; file < DESCRIPTORS; file++)
            REQUIRE((fcntl(file, F_GETFD) >= 0) ==
                    (file < DESCRIPTORS - spare));
    }
}

static node *box;

static OWN_FRAME void fill_box(void)
{
    GC_SET(box->left, make_list(10));
}

static void *fill_box_when_released(void *unused)
{
    await_post(&released);
    fill_box();
    scrub_stack();
    sem_post(&ready);
    await_post(&released);
    return unused;
}

/* It stops the threads, and then cannot read memory.  The box was young and the
 * list still is, so no barrier has recorded that the one holds the other. */
void a_flip_is_given_up_halfway(void)
{
    pthread_t filler = spawn(fill_box_when_released, NULL);
    REQUIRE(gc_add_root(&box) == 0);
    collect();
    box = make_list(1);
    sem_post(&released);
    await_post(&ready);
    without_descriptors(gc_collect);
    REQUIRE(gc_get_stat(GC_STAT_FLIPS) == 1 || mode_is_precise());
    sem_post(&released);
    join(filler);
    allocate_through_flips(3);
    REQUIRE(is_list(box->left, 10));
}

/* The root is for a while a directory that has no "proc" in it. */
static void allocate_without_proc(void)
{
    REQUIRE(chdir("/") == 0 && chroot(BUILT("tests/world")) == 0);
    allocate_without_flips();
    REQUIRE(chroot(".") == 0);
}

void there_is_no_proc(void)
{
    if (chroot("/") != 0 && (unshare(CLONE_NEWUSER) != 0 || chroot("/") != 0))
        skip_scenario("chroot is not permitted");
    check_deprived(allocate_without_proc, "/proc");
}

/* Its files in /proc then belong to root. */
static void become_undumpable(void)
{
    if (getuid() == 0 && setuid(UINT16_MAX - 1) != 0)
        skip_scenario("there is no other user");
    REQUIRE(prctl(PR_SET_DUMPABLE, 0) == 0);
}

void the_process_has_changed_its_user(void)
{
    node **sealed = seal_a_list();
    become_undumpable();
    flip_beside_a_new_thread(sealed);
}

void reading_its_own_memory_is_refused(void)
{
    struct sock_filter rules[] = {
        BPF_STMT(BPF_LD | BPF_W | BPF_ABS, offsetof(struct seccomp_data, nr)),
        BPF_JUMP(BPF_JMP | BPF_JEQ, SYS_process_vm_readv, 0, 1),
        BPF_STMT(BPF_RET, SECCOMP_RET_ERRNO | EPERM),
        BPF_STMT(BPF_RET, SECCOMP_RET_ALLOW)};
    struct sock_fprog filter = {COUNT_OF(rules), rules};
    node **sealed = seal_a_list();
    REQUIRE(gc_set_option(GC_OPT_RECLAIM, GC_RECLAIM_ALL) == 0);
    if (prctl(PR_SET_NO_NEW_PRIVS, 1L, 0L, 0L, 0L) != 0 ||
        prctl(PR_SET_SECCOMP, (long)SECCOMP_MODE_FILTER, &filter) != 0)
        skip_scenario("there is no seccomp");
    flip_beside_a_new_thread(sealed);
    become_undumpable();
    flip_beside_a_new_thread(sealed);
}

/* The ring has a thread that polls it, which answers no signal. */
void the_kernel_has_a_thread_in_the_process(void)
{
    struct io_uring_params parameters = {.flags = IORING_SETUP_SQPOLL};
    node **sealed = seal_a_list();
    int ring = (int)syscall(SYS_io_uring_setup, 4, &parameters);
    if (ring < 0)
        skip_scenario("there is no io_uring");
    flip_beside_a_new_thread(sealed);
    REQUIRE(close(ring) == 0);
    flip_beside_a_new_thread(sealed);
}

static void *hold_a_tree_deafly(void *unused)
{
    uint64_t all = UINT64_MAX;
    REQUIRE(syscall(SYS_rt_sigprocmask, SIG_BLOCK, &all, NULL, 8) == 0);
    hold_a_tree(NULL);
    REQUIRE(syscall(SYS_rt_sigprocmask, SIG_UNBLOCK, &all, NULL, 8) == 0);
    return work_through_flips(unused);
}

/* The signal comes in the end, long after its flip was given up. */
void one_blocks_the_signal_by_system_call(void)
{
    pthread_t holder = spawn(hold_a_tree_deafly, NULL);
    await_post(&ready);
    REQUIRE(logs(gc_collect, "does not answer"));
    REQUIRE(gc_get_stat(GC_STAT_FLIPS) == 0);
    make_garbage(MB);
    sem_post(&released);
    join(holder);
}
