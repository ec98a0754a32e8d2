#undef _FORTIFY_SOURCE

#include "system.h"

#include "require.h"

#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/sysinfo.h>
#include <unistd.h>

int (*volatile intercept)(long number, long arguments[6]);

/* clang-format off */
#define CALL(name, error) {#name, SYS_##name, error}
static const struct system_call calls[] = {
    CALL(mmap, ENOMEM),           CALL(munmap, ENOMEM),
    CALL(madvise, EINVAL),        CALL(mprotect, ENOMEM),
    CALL(mincore, EAGAIN),        CALL(process_vm_readv, EPERM),
    CALL(openat, EMFILE),         CALL(read, ENOMEM),
    CALL(pread64, ENOMEM),        CALL(getdents64, ENOMEM),
    CALL(ioctl, ENOTTY),          CALL(newfstatat, ENOMEM),
    CALL(prlimit64, EPERM),       CALL(sysinfo, EPERM),
    CALL(rt_sigaction, EPERM),    CALL(sigaltstack, EPERM),
    CALL(rt_tgsigqueueinfo, EAGAIN),
};
/* clang-format on */

static bool lacks[COUNT_OF(calls)];

const struct system_call *system_call_named(const char *name)
{
    size_t i = 0;
    while (strcmp(calls[i].name, name) != 0)
        REQUIRE(++i < COUNT_OF(calls));
    return &calls[i];
}

__attribute__((constructor)) static void read_what_is_lacking(void)
{
    const char *names = getenv("TEST_LACKS");
    while (names != NULL && *names != '\0') {
        char name[32];
        int length = (int)strcspn(names, " ");
        (void)snprintf(name, sizeof name, "%.*s", length, names);
        lacks[system_call_named(name) - calls] = true;
        names += length + (names[length] == ' ');
    }
}

static long enter_kernel(long number, const long arguments[6])
{
#ifdef __x86_64__
    register long fourth __asm__("r10") = arguments[3];
    register long fifth __asm__("r8") = arguments[4];
    register long sixth __asm__("r9") = arguments[5];
    __asm__ volatile("syscall"
                     : "+a"(number)
                     : "D"(arguments[0]), "S"(arguments[1]), "d"(arguments[2]),
                       "r"(fourth), "r"(fifth), "r"(sixth)
                     : "rcx", "r11", "memory");
#else
    __asm__ volatile("mov x8, %0; ldp x0, x1, [%1]; ldp x2, x3, [%1, 16];"
                     "ldp x4, x5, [%1, 32]; svc 0; mov %0, x0"
                     : "+r"(number)
                     : "r"(arguments)
                     : "x0", "x1", "x2", "x3", "x4", "x5", "x8", "memory");
#endif
    return number;
}

static long make_call(long number, long arguments[6])
{
    int (*hook)(long, long *) = intercept;
    long result = hook != NULL ? -hook(number, arguments) : 0;
    for (size_t i = 0; i < COUNT_OF(calls); i++)
        if (lacks[i] && calls[i].number == number)
            result = -calls[i].error;
    if (result == 0)
        result = enter_kernel(number, arguments);
    if (result >= 0 || result < -4095)
        return result;
    errno = (int)-result;
    return -1;
}

#define MAKE_CALL(name, ...) make_call(SYS_##name, (long[6]){__VA_ARGS__})

/* libc gives the parameters reserved names. */
/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name) */

long syscall(long number, ...)
{
    long arguments[6];
    va_list list;
    va_start(list, number);
    for (size_t i = 0; i < COUNT_OF(arguments); i++)
        arguments[i] = va_arg(list, long);
    va_end(list);
    return make_call(number, arguments);
}

void *mmap(void *start, size_t size, int protection, int flags, int file,
           off_t offset)
{
    return (void *)MAKE_CALL(mmap, (long)start, size, protection, flags, file,
                             offset);
}

int munmap(void *start, size_t size)
{
    return (int)MAKE_CALL(munmap, (long)start, size);
}

int madvise(void *start, size_t size, int advice)
{
    return (int)MAKE_CALL(madvise, (long)start, size, advice);
}

int mincore(void *start, size_t size, unsigned char *resident)
{
    return (int)MAKE_CALL(mincore, (long)start, size, (long)resident);
}

int stat(const char *path, struct stat *status)
{
    return (int)MAKE_CALL(newfstatat, AT_FDCWD, (long)path, (long)status);
}

int getrlimit(__rlimit_resource_t resource, struct rlimit *limit)
{
    return (int)MAKE_CALL(prlimit64, 0, resource, 0, (long)limit);
}

int sysinfo(struct sysinfo *system)
{
    return (int)MAKE_CALL(sysinfo, (long)system);
}

/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
