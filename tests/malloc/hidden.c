/* Blocks that a program puts out of a flip's sight, through libc. */
#include "scenarios.h"

#include "support/thread.h"

#include <flipgc.h>
#include <malloc.h>
#include <signal.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <time.h>
#include <unistd.h>

enum { SIZE = 200, READ_WRITE = PROT_READ | PROT_WRITE };

static OWN_FRAME void register_blocks(int epoll, int count)
{
    for (int i = 0; i < count; i++) {
        struct epoll_event event = {EPOLLIN, {.ptr = patterned(SIZE)}};
        REQUIRE(epoll_ctl(epoll, EPOLL_CTL_ADD, eventfd(1, 0), &event) == 0);
    }
}

void an_epoll_registration_keeps_a_block(void)
{
    static struct epoll_event events[300];
    int epoll = epoll_create1(0);
    register_blocks(epoll, COUNT_OF(events));
    collect_and_overwrite(SIZE);
    REQUIRE(epoll_wait(epoll, events, COUNT_OF(events), 0) == COUNT_OF(events));
    for (size_t i = 0; i < COUNT_OF(events); i++)
        REQUIRE(has_pattern(events[i].data.ptr, SIZE, SIZE));
}

static OWN_FRAME void create_timer(timer_t *timer)
{
    struct sigevent event = {.sigev_notify = SIGEV_SIGNAL,
                             .sigev_signo = SIGALRM,
                             .sigev_value.sival_ptr = patterned(SIZE)};
    REQUIRE(timer_create(CLOCK_MONOTONIC, &event, timer) == 0);
}

void a_timer_keeps_a_block(void)
{
    if (access("/proc/self/timers", R_OK) != 0)
        skip_scenario("the kernel does not list timers");
    timer_t timer;
    create_timer(&timer);
    collect_and_overwrite(SIZE);

    sigset_t alarm_only;
    siginfo_t info;
    sigemptyset(&alarm_only);
    sigaddset(&alarm_only, SIGALRM);
    sigprocmask(SIG_BLOCK, &alarm_only, NULL);
    timer_settime(timer, 0, &(struct itimerspec){.it_value = {0, 1}}, NULL);
    REQUIRE(sigwaitinfo(&alarm_only, &info) == SIGALRM);
    REQUIRE(has_pattern(info.si_value.sival_ptr, SIZE, SIZE));
}

static OWN_FRAME void put(const char *setting)
{
    REQUIRE(putenv(strdup(setting)) == 0);
}

static bool is_set_to(const char *name, const char *expected)
{
    const char *value = getenv(name);
    return value != NULL && strcmp(value, expected) == 0;
}

/* A variable that is replaced stays in the array that the kernel made. */
void the_environment_keeps_a_block(void)
{
    put("PATH=replaced");
    collect_and_overwrite(sizeof "PATH=replaced");
    REQUIRE(is_set_to("PATH", "replaced"));
    put("ADDED=by-put");
    REQUIRE(setenv("SET", "by-setenv", 1) == 0);
    collect_and_overwrite(sizeof "ADDED=by-put");
    REQUIRE(is_set_to("ADDED", "by-put"));
    REQUIRE(is_set_to("SET", "by-setenv"));
}

/* As the example in sigaltstack(2) does. */
static OWN_FRAME void register_signal_stack(void)
{
    stack_t stack = {.ss_sp = patterned(64 * KB), .ss_size = 64 * KB};
    REQUIRE(sigaltstack(&stack, NULL) == 0);
}

/* A stop uses the top of it. */
static void check_signal_stack(void)
{
    stack_t stack;
    REQUIRE(sigaltstack(NULL, &stack) == 0);
    REQUIRE(has_pattern(stack.ss_sp, 32 * KB, 64 * KB));
}

static void *collect_with_signal_stack(void *unused)
{
    register_signal_stack();
    collect_and_overwrite(64 * KB);
    check_signal_stack();
    return unused;
}

void a_signal_stack_that_only_the_kernel_knows_is_kept(void)
{
    register_signal_stack();
    scrub_stack();
    join(spawn(collect_with_signal_stack, NULL));
    check_signal_stack();
}

static size_t page_size(void)
{
    return (size_t)getpagesize();
}

/* A block with a whole page in it, which holds the only pointer to another. */
static OWN_FRAME void **page_of_new_block(size_t size, void **block)
{
    *block = malloc(size);
    REQUIRE(*block != NULL);
    void **page =
        (void **)(((uintptr_t)*block + page_size() - 1) & ~(page_size() - 1));
    *page = patterned(SIZE);
    return page;
}

void a_protected_block_keeps_a_block(void)
{
    const int protections[] = {PROT_NONE, PROT_READ, PROT_READ | PROT_EXEC};
    for (size_t size = 2 * page_size(); size < 8 * MB; size *= 16) {
        for (size_t i = 0; i < COUNT_OF(protections); i++) {
            void *block;
            void **page = page_of_new_block(size, &block);
            REQUIRE(mprotect(page, page_size(), protections[i]) == 0);
            collect_and_overwrite(SIZE);
            REQUIRE(mprotect(page, page_size(), READ_WRITE) == 0);
            REQUIRE(has_pattern(*page, SIZE, SIZE));
            free(block);
        }
    }
}

void pages_changed_behind_libcs_back_are_not_touched(void)
{
    void *blocks[2];
    void **page = page_of_new_block(100 * KB, &blocks[0]);
    REQUIRE(syscall(SYS_mprotect, page, page_size(), PROT_NONE) == 0);
    REQUIRE(munmap(page_of_new_block(100 * KB, &blocks[1]), page_size()) == 0);
    collect_and_overwrite(SIZE);
    REQUIRE(pkey_mprotect(page, page_size(), READ_WRITE, -1) == 0);
    REQUIRE(has_pattern(*page, SIZE, SIZE));
    free(blocks[0]);
    free(blocks[1]);
    collect_and_overwrite(100 * KB);
}

/* glibc unmaps a large block, so programs free one with its guard in place. */
void a_protected_block_is_usable_after_free(void)
{
    for (int i = 0; i < 20; i++) {
        void *stack = memset(valloc(256 * KB), 1, 256 * KB);
        REQUIRE(mprotect(stack, page_size(), PROT_NONE) == 0);
        free(stack);
    }
    collect_and_overwrite(256 * KB);
}

void a_protected_block_is_reclaimed(void)
{
    for (int i = 0; i < 1000; i++) {
        void *stack = memset(valloc(256 * KB), 1, 256 * KB);
        REQUIRE(mprotect(stack, page_size(), PROT_NONE) == 0);
        if (i % 2 == 0)
            REQUIRE(mprotect(stack, page_size(), READ_WRITE) == 0);
    }
    REQUIRE(peak_resident_bytes() < 100 * MB);
}
