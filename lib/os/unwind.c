#include "os/unwind.h"

#include "os/cfi.h"
#include "os/memory.h"

#include <errno.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { CACHE_BITS = 14, OWN_FRAMES = 8 };

#define LARGEST_FRAME MB
#define LARGEST_UNDESCRIBED_FRAME 512

/* No system page is smaller. */
#define LEAST_PAGE (4 * KB)

/* Threads share the cache without a lock: `check` is the exclusive or of the
 * other words and of the address, so a torn entry matches nothing. */
struct cached_frame {
    _Alignas(32) uint64_t check;
    uint64_t rule;
    uint64_t function;
};
static struct region cache;

struct frame {
    const char *pc;
    const char *stack_pointer;
    const char *frame_pointer;
};

/* The part of the thread's present stack that is known to be readable. */
static FG_THREAD_LOCAL struct {
    uintptr_t first_page; /* numbers, which no flip takes for pointers */
    uintptr_t end_page;
} readable;

bool fg_prepare_unwinding(void)
{
    return fg_grow_region(&cache, sizeof(struct cached_frame) << CACHE_BITS);
}

static FG_NOINLINE struct frame_info describe_anew(const char *pc,
                                                   struct cached_frame *entry)
{
    struct frame_info info = fg_describe_frame(pc);
    uint64_t rule;
    uint64_t function = (uintptr_t)info.function;
    memcpy(&rule, &info.rule, sizeof rule);
    __atomic_store_n(&entry->rule, rule, __ATOMIC_RELAXED);
    __atomic_store_n(&entry->function, function, __ATOMIC_RELAXED);
    __atomic_store_n(&entry->check, rule ^ function ^ (uintptr_t)pc,
                     __ATOMIC_RELAXED);
    return info;
}

FG_INLINE struct frame_info describe(const char *pc)
{
    uintptr_t key = (uintptr_t)pc;
    struct cached_frame *entry = (struct cached_frame *)cache.start +
                                 (key ^ key >> CACHE_BITS) % (1 << CACHE_BITS);
    uint64_t rule = __atomic_load_n(&entry->rule, __ATOMIC_RELAXED);
    uint64_t function = __atomic_load_n(&entry->function, __ATOMIC_RELAXED);
    if (UNLIKELY(__atomic_load_n(&entry->check, __ATOMIC_RELAXED) !=
                 (rule ^ function ^ key)))
        return describe_anew(pc, entry);
    struct frame_info info = {.function = (const char *)function};
    memcpy(&info.rule, &rule, sizeof rule);
    return info;
}

/* The kernel reads the mask before it refuses the operation. */
static bool page_is_readable(uintptr_t page)
{
    int saved = errno;
    bool faults =
        syscall(SYS_rt_sigprocmask, -1L, page * LEAST_PAGE, NULL, WORD) != 0 &&
        errno == EFAULT;
    errno = saved;
    return !faults;
}

/* Whether the stack goes on as far as `end`. */
FG_INLINE bool stack_reaches(const char *end)
{
    while (UNLIKELY((uintptr_t)end > readable.end_page * LEAST_PAGE)) {
        if (!page_is_readable(readable.end_page))
            return false;
        readable.end_page++;
    }
    return true;
}

/* Without a description, the first address of code on the stack is taken for
 * the return address.  A stale one only splits a site in two. */
static FG_NOINLINE bool guess_caller(struct frame *frame)
{
    const char *end = frame->stack_pointer + LARGEST_UNDESCRIBED_FRAME;
    for (const char *at = frame->stack_pointer;
         at < end && stack_reaches(at + WORD); at += WORD) {
        const char *word = *(const any_pointer *)at;
        if (!range_holds(fg_arena(), word) &&
            describe(word).rule.kind != NOT_IN_A_MODULE) {
            *frame = (struct frame){word, at + WORD, frame->frame_pointer};
            return true;
        }
    }
    return false;
}

/* Pointer authentication signs a return address in its top bits. */
FG_INLINE const char *unsigned_address(uint64_t word)
{
    return (const char *)(word % (UINT64_C(1) << 48));
}

FG_INLINE bool step_out(struct frame *frame, struct frame_rule rule)
{
    if (UNLIKELY(rule.kind < BY_STACK_POINTER))
        return rule.kind == UNDESCRIBED && guess_caller(frame);
    uintptr_t base =
        (uintptr_t)(rule.kind == BY_STACK_POINTER ? frame->stack_pointer
                                                  : frame->frame_pointer);
    const any_word *end = (const any_word *)(base + (uintptr_t)rule.end * WORD);
    size_t size = (uintptr_t)end - (uintptr_t)frame->stack_pointer;
    if (UNLIKELY(size > LARGEST_FRAME || size % WORD != 0 ||
                 size < (size_t)-rule.return_address * WORD ||
                 size < (size_t)-rule.frame_pointer * WORD ||
                 !stack_reaches((const char *)end)))
        return false;
    frame->pc = unsigned_address(end[rule.return_address]);
    frame->stack_pointer = (const char *)end;
    if (rule.frame_pointer != 0)
        frame->frame_pointer = (const char *)end[rule.frame_pointer];
    return true;
}

FG_INLINE bool is_among(const char *const *functions, size_t count,
                        const char *function)
{
    for (size_t i = 0; i < count; i++)
        if (functions[i] == function)
            return true;
    return false;
}

FG_INLINE size_t follow_calls(struct frame frame, const char **calls,
                              size_t capacity)
{
    const char *functions[LONGEST_CHAIN];
    size_t length = 0;
    for (size_t i = 0; i < 2 * capacity && length < capacity; i++) {
        struct frame_info info = describe(frame.pc);
        if (!is_among(functions, length, info.function)) {
            functions[length] = info.function;
            calls[length++] = frame.pc;
        }
        if (!step_out(&frame, info.rule))
            break;
    }
    return length;
}

/* Asking for the frame's address makes the compiler save the caller's there. */
FG_NOINLINE size_t fg_unwind(const char *first, const char **calls,
                             size_t capacity)
{
    struct frame frame = {
        unsigned_address((uintptr_t)__builtin_return_address(0)),
        __builtin_dwarf_cfa(), *(any_pointer *)__builtin_frame_address(0)};
    uintptr_t page = (uintptr_t)frame.stack_pointer / LEAST_PAGE;
    if (page < readable.first_page || page >= readable.end_page) {
        readable.first_page = page;
        readable.end_page = page + 1;
    }
    for (size_t i = 0; frame.pc != first; i++) {
        if (i == OWN_FRAMES || !step_out(&frame, describe(frame.pc).rule)) {
            calls[0] = first;
            return 1;
        }
    }
    return follow_calls(frame, calls, capacity);
}
