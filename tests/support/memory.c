#include "memory.h"

#include "require.h"

#include <fcntl.h>
#include <string.h>
#include <unistd.h>

/* /proc/self stands for the main thread, which may have exited. */
static size_t status_bytes(const char *label)
{
    char text[8 * KB];
    int file = open("/proc/thread-self/status", O_RDONLY | O_CLOEXEC);
    REQUIRE(file >= 0);
    ssize_t length = read(file, text, sizeof text - 1);
    close(file);
    REQUIRE(length > 0);
    text[length] = '\0';
    const char *line = strstr(text, label);
    REQUIRE(line != NULL);
    return strtoul(line + strlen(label), NULL, 10) * KB;
}

size_t resident_bytes(void)
{
    return status_bytes("VmRSS:");
}

size_t peak_resident_bytes(void)
{
    return status_bytes("VmHWM:");
}

static void ignore_arguments(long first, ...)
{
    (void)first;
}

OWN_FRAME void scrub_stack(void)
{
    static void (*volatile const call)(long, ...) = ignore_arguments;
    char dead[16 * KB];
    call(0L, 0L, 0L, 0L, 0L, 0L, 0L, 0L);
    explicit_bzero(dead, sizeof dead);
}

/* The empty asm keeps an optimiser from cancelling the two complements, and
 * so from holding on to the plain address in between. */
static uintptr_t complement(uintptr_t word)
{
    word = ~word;
    __asm__ volatile("" : "+r"(word));
    return word;
}

OWN_FRAME uintptr_t disguise(const void *pointer)
{
    return complement((uintptr_t)pointer);
}

OWN_FRAME void *reveal(uintptr_t disguised)
{
    return (void *)complement(disguised);
}

static unsigned char pattern_byte(uint64_t seed, size_t index)
{
    return (unsigned char)((seed * 0x9e3779b1U + index) * 0x85ebca6bU >> 24 |
                           0x80U);
}

void fill_pattern(void *memory, size_t size, uint64_t seed)
{
    unsigned char *bytes = memory;
    for (size_t i = 0; i < size; i++)
        bytes[i] = pattern_byte(seed, i);
}

bool has_pattern(const void *memory, size_t size, uint64_t seed)
{
    const unsigned char *bytes = memory;
    for (size_t i = 0; i < size; i++)
        if (bytes[i] != pattern_byte(seed, i))
            return false;
    return true;
}

bool is_zeroed(const void *memory, size_t size)
{
    const unsigned char *bytes = memory;
    return size == 0 ||
           (bytes[0] == 0 && memcmp(bytes, bytes + 1, size - 1) == 0);
}
