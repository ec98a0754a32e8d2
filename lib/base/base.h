/* What every layer uses: attributes, sizes and address arithmetic. */
#ifndef FG_BASE_BASE_H
#define FG_BASE_BASE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define FG_EXPORT __attribute__((visibility("default")))
#define FG_THREAD_LOCAL __thread __attribute__((tls_model("initial-exec")))

/* On a declaration, it spares each use a load from the offset table. */
#define FG_HIDDEN __attribute__((visibility("hidden")))

/* For a variable that holds addresses in the heap: no flip takes it for a root
 * of the program's. */
#define FG_UNSCANNED __attribute__((section("flipgc_unscanned")))

#define FG_INLINE static inline __attribute__((always_inline, unused))
#define FG_NOINLINE __attribute__((noinline))
#define FG_PRINTF(n) __attribute__((format(printf, n, (n) + 1)))

#define LIKELY(condition) __builtin_expect(!!(condition), 1)
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)
#define COUNT_OF(array) (sizeof(array) / sizeof *(array))

/* An invariant.  It is tested only under `configure --enable-checking`. */
#ifndef FG_CHECKING
#define FG_CHECKING 0
#endif
#define ASSERT(condition)                                                      \
    (FG_CHECKING && !(condition)                                               \
         ? fg_fail_assertion(#condition, __FILE__, __LINE__)                   \
         : (void)0)
_Noreturn void fg_fail_assertion(const char *condition, const char *file,
                                 int line);

#define WORD sizeof(void *)
#define KB ((size_t)1 << 10)
#define MB ((size_t)1 << 20)
#define GB ((size_t)1 << 30)

/* A word of the program's, whatever type the program gave it. */
typedef char *any_pointer __attribute__((may_alias));
typedef uint64_t any_word __attribute__((may_alias));

struct range {
    char *start;
    char *end;
};

FG_INLINE size_t range_size(struct range range)
{
    return (uintptr_t)range.end - (uintptr_t)range.start;
}

FG_INLINE bool range_holds(struct range range, const void *address)
{
    return (uintptr_t)address - (uintptr_t)range.start < range_size(range);
}

FG_INLINE size_t min_size(size_t a, size_t b)
{
    return a < b ? a : b;
}

FG_INLINE size_t max_size(size_t a, size_t b)
{
    return a > b ? a : b;
}

/* a - b, but no less than zero. */
FG_INLINE size_t excess(size_t a, size_t b)
{
    return a > b ? a - b : 0;
}

FG_INLINE size_t percent_of(size_t size, size_t percent)
{
    return size / 100 * percent;
}

FG_INLINE bool is_power_of_two(size_t n)
{
    return n != 0 && (n & (n - 1)) == 0;
}

FG_INLINE unsigned floor_log2(size_t n)
{
    return 63U - (unsigned)__builtin_clzl(n);
}

/* `unit` is a power of two in these four. */
FG_INLINE size_t round_down(size_t n, size_t unit)
{
    return n & ~(unit - 1);
}

FG_INLINE size_t round_up(size_t n, size_t unit)
{
    return round_down(n + unit - 1, unit);
}

FG_INLINE char *align_down(const void *address, size_t unit)
{
    return (char *)round_down((uintptr_t)address, unit);
}

FG_INLINE char *align_up(const void *address, size_t unit)
{
    return (char *)round_up((uintptr_t)address, unit);
}

/* Runs with `bit` as the number of each bit set in `word`, the lowest first. */
#define FOR_EACH_BIT(bit, word)                                                \
    for (uint64_t bit##s = (word), (bit);                                      \
         bit##s != 0 && ((bit) = (uint64_t)__builtin_ctzl(bit##s), true);      \
         bit##s &= bit##s - 1)

/* Every bit of the result depends on every bit of `n`. */
FG_INLINE uint64_t scramble(uint64_t n)
{
    const uint64_t golden_ratio = 0x9e3779b97f4a7c15U;
    n = (n ^ n >> 31) * golden_ratio;
    n = (n ^ n >> 29) * golden_ratio;
    return n ^ n >> 32;
}

#endif
