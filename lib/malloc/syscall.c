/* The system calls by which a program puts things out of a flip's sight, or
 * limits what a flip may do.  They may be made by name or through syscall. */
#include "heap/heap.h"
#include "heap/settings.h"
#include "interpose/originals.h"
#include "interpose/waits.h"
#include "os/cpu.h"
#include "os/sandbox.h"
#include "os/tasks.h"
#include "policy/limit.h"
#include "space/guard.h"
#include "world/world.h"

#include <errno.h>
#include <linux/seccomp.h>
#include <stdarg.h>
#include <sys/epoll.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { LAST_ERROR = 4095 };

/* MADV_GUARD_INSTALL, of Linux 6.13, which older headers lack. */
enum { GUARD_INSTALL = 102 };

/* The library itself makes calls before the originals can be looked for. */
static long enter_kernel(long a, long b, long c, long d, long e, long f,
                         long number)
{
    __typeof__(syscall) *original = ORIGINAL_ENTRY(syscall)->function;
    if (original != NULL)
        return original(number, a, b, c, d, e, f);
    long result = fg_system_call(a, b, c, d, e, f, number);
    if (result >= 0 || result < -LAST_ERROR)
        return result;
    errno = (int)-result;
    return -1;
}

/* With the heap locked no flip is under way, on any thread.  But the child of a
 * bare clone may have inherited the lock from a thread that it does not have.
 * libseccomp first probes the kernel with calls that fail. */
static long enter_sandbox(long number, long a, long b, long c)
{
    bool locks = !fg_is_sandboxed() && !fg_is_borrowed_thread();
    if (locks) {
        fg_lock_heap();
        fg_learn_limits(); /* while it still may */
        fg_await_departures();
    }
    long result = enter_kernel(a, b, c, 0, 0, 0, number);
    if (result >= 0)
        fg_note_sandbox();
    if (locks)
        fg_unlock_heap();
    return result;
}

static bool installs_filter(long number, int operation)
{
    return number == SYS_prctl ? operation == PR_SET_SECCOMP
                               : number == SYS_seccomp &&
                                     (operation == SECCOMP_SET_MODE_STRICT ||
                                      operation == SECCOMP_SET_MODE_FILTER);
}

/* The blocks are flagged first, so that no flip finds one changed unawares. */
static void guard(char *start, size_t size)
{
    if (!has_flag(start, HEADERLESS))
        return;
    fg_lock_heap();
    fg_guard_range((struct range){start, start + min_size(size, fg_heap.size)});
    fg_unlock_heap();
}

/* glibc unmaps a large block when it is freed, which undoes what was done to
 * its pages.  A guarded block gets new pages then.  Small blocks share theirs.
 */
static void guard_if_large(char *start, size_t size)
{
    if (has_flag(start, HEADERLESS) && block_at(start)->role == LARGE_FIXED)
        guard(start, size);
}

/* The memory map does not show a guard region. */
static void note_advice(char *start, size_t size, int advice)
{
    if (advice == GUARD_INSTALL)
        guard(start, size);
    else if (advice == MADV_DONTFORK || advice == MADV_WIPEONFORK ||
             advice == MADV_DONTDUMP)
        guard_if_large(start, size);
}

FG_EXPORT long syscall(long number, ...)
{
    struct wait wait = {.call = enter_kernel, .number = number};
    long *a = wait.arguments;
    va_list list;
    va_start(list, number);
    for (size_t i = 0; i < WAIT_ARGUMENTS; i++)
        a[i] = va_arg(list, long);
    va_end(list);

    if (fg_describe_system_call(&wait))
        return fg_outlast_stops(&wait);
    if (installs_filter(number, (int)a[0]))
        return enter_sandbox(number, a[0], a[1], a[2]);
    if (number == SYS_epoll_ctl)
        fg_settings.uses_epoll = true;
    else if (number == SYS_madvise)
        note_advice((char *)a[0], (size_t)a[1], (int)a[2]);
    else if (number == SYS_mlock || number == SYS_mlock2)
        guard_if_large((char *)a[0], (size_t)a[1]);
    return enter_kernel(a[0], a[1], a[2], a[3], a[4], a[5], number);
}

FG_EXPORT int wrap_prctl(int operation, long a, long b, long c,
                         long d) __asm__("prctl");
int wrap_prctl(int operation, long a, long b, long c, long d)
{
    return (int)syscall(SYS_prctl, operation, a, b, c, d);
}

FG_EXPORT int epoll_ctl(int epoll, int operation, int fd,
                        struct epoll_event *event)
{
    return (int)syscall(SYS_epoll_ctl, epoll, operation, fd, event);
}

FG_EXPORT int madvise(void *start, size_t size, int advice)
{
    return (int)syscall(SYS_madvise, start, size, advice);
}

FG_EXPORT int mlock(const void *start, size_t size)
{
    return (int)syscall(SYS_mlock, start, size);
}

FG_EXPORT int mlock2(const void *start, size_t size, unsigned flags)
{
    guard_if_large((char *)start, size);
    return ORIGINAL(mlock2)(start, size, flags);
}

FG_EXPORT int mprotect(void *start, size_t size, int protection)
{
    if (protection != (PROT_READ | PROT_WRITE))
        guard(start, size);
    return (int)syscall(SYS_mprotect, start, size, protection);
}

/* The memory map does not show what a key forbids. */
FG_EXPORT int pkey_mprotect(void *start, size_t size, int protection, int key)
{
    if (key == -1)
        return mprotect(start, size, protection);
    guard(start, size);
    return (int)syscall(SYS_pkey_mprotect, start, size, protection, key);
}
