/* Faults that have nothing to do with the collector. */
#include "scenes.h"

#include <signal.h>
#include <sys/mman.h>
#include <unistd.h>

static void use_heap(void)
{
    make_list(10);
    collect();
}

static volatile char *forbidden_page(void)
{
    void *page = mmap(NULL, 1, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    REQUIRE(page != MAP_FAILED);
    return page;
}

void fault(void)
{
    use_heap();
    *forbidden_page() = 1;
}

void send_segv(void)
{
    use_heap();
    REQUIRE(raise(SIGSEGV) == 0);
}

static void handle(void (*handler)(int, siginfo_t *, void *), int flags)
{
    struct sigaction action = {.sa_sigaction = handler,
                               .sa_flags = SA_SIGINFO | flags};
    REQUIRE(sigaction(SIGSEGV, &action, NULL) == 0);
}

static void say_handled(int number, siginfo_t *info, void *context)
{
    (void)info;
    (void)context;
    REQUIRE(number == SIGSEGV && write(STDOUT_FILENO, "handled\n", 8) == 8);
}

static void allow(int number, siginfo_t *info, void *context)
{
    say_handled(number, info, context);
    REQUIRE(mprotect(info->si_addr, 1, PROT_READ | PROT_WRITE) == 0);
}

void recover_twice(void)
{
    handle(allow, 0);
    fault();
    fault();
}

void recover_with_late_handler(void)
{
    use_heap();
    recover_twice();
}

/* A crash reporter: the fault comes again, and is fatal the second time. */
void report_and_die(void)
{
    handle(say_handled, SA_RESETHAND);
    fault();
}

static void leave(int number, siginfo_t *info, void *context)
{
    say_handled(number, info, context);
    _exit(EXIT_SUCCESS);
}

static OWN_FRAME size_t descend(const volatile char *above, size_t depth)
{
    volatile char room[KB] = {above[0]};
    return depth == 0 ? 0 : descend(room, depth - 1) + (size_t)room[1];
}

void overflow_stack(void)
{
    static char memory[256 * KB];
    stack_t stack = {.ss_sp = memory, .ss_size = sizeof memory};
    REQUIRE(sigaltstack(&stack, NULL) == 0);
    handle(leave, SA_ONSTACK);
    use_heap();
    printf("%zu\n", descend("", SIZE_MAX));
}

static struct sigaction earlier;

/* As Python's faulthandler does, after it has printed its own backtrace. */
static void report_and_pass_on(int number, siginfo_t *info, void *context)
{
    say_handled(number, info, context);
    REQUIRE(sigaction(SIGSEGV, &earlier, NULL) == 0);
}

void restore_the_earlier_handler(void)
{
    use_heap();
    REQUIRE(sigaction(SIGSEGV, NULL, &earlier) == 0);
    handle(report_and_pass_on, 0);
    fault();
}
