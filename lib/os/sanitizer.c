#include "os/sanitizer.h"

#include "os/cpu.h"

#define WEAK __attribute__((weak, visibility("default")))
WEAK void __asan_poison_memory_region(const volatile void *start, size_t size);
WEAK void __asan_unpoison_memory_region(const volatile void *start,
                                        size_t size);
WEAK void __asan_get_shadow_mapping(size_t *scale, size_t *offset);
WEAK void __lsan_register_root_region(const void *start, size_t size);

/* The numbers of Valgrind's client requests. */
enum request {
    IS_RUNNING = 0x1001,
    REGISTER_STACK = 0x1501,
    MUTE_ERRORS = 0x1801,
    MAKE_INACCESSIBLE = 0x4d430000,
    MAKE_DEFINED = 0x4d430002,
    GET_VALIDITY = 0x4d430008
};
enum { INACCESSIBLE = 3 };

bool fg_sanitized;
static bool under_valgrind;

static uintptr_t ask_valgrind(enum request request, uintptr_t first,
                              uintptr_t second, uintptr_t third)
{
    const uintptr_t words[6] = {request, first, second, third};
    return fg_ask_valgrind(words);
}

static bool under_asan(void)
{
    return __asan_poison_memory_region != NULL;
}

void fg_find_sanitizers(void)
{
    under_valgrind = ask_valgrind(IS_RUNNING, 0, 0, 0) != 0;
    fg_sanitized = under_valgrind || under_asan();
}

void fg_poison(struct range range)
{
    if (under_asan())
        __asan_poison_memory_region(range.start, range_size(range));
    else if (under_valgrind)
        ask_valgrind(MAKE_INACCESSIBLE, (uintptr_t)range.start,
                     range_size(range), 0);
}

void fg_unpoison(struct range range)
{
    if (under_asan())
        __asan_unpoison_memory_region(range.start, range_size(range));
    else if (under_valgrind)
        ask_valgrind(MAKE_DEFINED, (uintptr_t)range.start, range_size(range),
                     0);
}

void fg_announce_heap(struct range range)
{
    if (__lsan_register_root_region != NULL)
        __lsan_register_root_region(range.start, range_size(range));
}

void fg_announce_stack(struct range range)
{
    ask_valgrind(REGISTER_STACK, (uintptr_t)range.start, (uintptr_t)range.end,
                 0);
}

void fg_mute_sanitizers(bool muted)
{
    if (under_valgrind)
        ask_valgrind(MUTE_ERRORS, muted ? 1 : UINTPTR_MAX, 0, 0);
}

const void *fg_vouch_for(const void *word)
{
    if (under_valgrind)
        ask_valgrind(MAKE_DEFINED, (uintptr_t)&word, sizeof word, 0);
    return word;
}

bool fg_stacks_may_be_fake(void)
{
    return under_asan();
}

/* The shadow of all addresses up to the stack's. */
static bool is_asan_shadow(struct range range)
{
    size_t scale = 0;
    size_t offset = 0;
    __asan_get_shadow_mapping(&scale, &offset);
    size_t space = (size_t)2
                   << floor_log2((uintptr_t)__builtin_return_address(0));
    return (uintptr_t)range.start >= round_down(offset, 64 * KB) &&
           (uintptr_t)range.end <= round_up(offset + (space >> scale), 64 * KB);
}

/* Valgrind keeps its own memory from 64 GB up, and out of the program's reach.
 * The blocks of its malloc, which are out of reach in part, lie lower. */
static bool is_valgrinds_own(struct range range)
{
    char validity = 0;
    return (uintptr_t)range.start >= 64 * GB &&
           (uintptr_t)range.end <= 96 * GB &&
           ask_valgrind(GET_VALIDITY, (uintptr_t)range.end - 1,
                        (uintptr_t)&validity, 1) == INACCESSIBLE;
}

bool fg_is_sanitizer_memory(struct range range)
{
    return under_asan() ? is_asan_shadow(range)
                        : under_valgrind && is_valgrinds_own(range);
}
