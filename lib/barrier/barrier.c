#include "barrier/barrier.h"

#include "barrier/remembered.h"
#include "heap/types.h"
#include "world/world.h"

#include <string.h>

/* To scan a page costs about as much as so many calls. */
enum { CALLS_PER_PAGE = 64 };

size_t fg_unwatched_bytes;
bool fg_has_remembered;

/* GC_SET tests only the page on which its slot starts, and a slot may be a
 * whole struct.  A flip scans to the end of a small object that runs off the
 * page, but a large one must have no such slots.  And its header's bit must be
 * able to stand for all of it. */
static bool may_be_unwatched(const char *page)
{
    const char *object = block_at(page)->object;
    if (object == NULL)
        return true;
    uint64_t header = *header_of(object);
    const struct type *type = fg_type(header_type(header));
    return page >= object + type->head &&
           (header_kind(header) == REFS || header_kind(header) == CURSORS ||
            (header_kind(header) == LISTED && type->stride == WORD));
}

/* The next flip scans all of the page, and watches it again. */
static FG_NOINLINE void stop_watching(const char *page)
{
    if (fg_deferral.active || !may_be_unwatched(page))
        return;
    defer_stops();
    __atomic_add_fetch(&fg_unwatched_bytes, PAGE, __ATOMIC_RELAXED);
    fg_remember_range((struct range){(char *)page, (char *)page + PAGE});
    *flags_at(page) &= (uint8_t)~WATCHED;
    allow_stops();
}

/* A store beside an earlier one is a sign of many.  Counting those for all
 * pages together still picks each page in proportion to its share.  A slot in
 * a packed struct is remembered by the word in which it starts. */
void fg_note_store(const volatile void *slot, size_t size)
{
    static FG_THREAD_LOCAL unsigned repeats;
    const char *start = (const char *)slot;
    if (bits_around(start) != 0 && ++repeats % CALLS_PER_PAGE == 0)
        stop_watching(align_down(start, PAGE));
    for (char *word = align_down(start, WORD); word + WORD <= start + size;
         word += WORD)
        fg_remember_word(word);
}

void fg_remember_object(const void *object)
{
    if (fg_heap.has_barrier && has_flag(object, IN_USE) &&
        has_state(object, OLD))
        fg_remember_word(header_of(object));

    /* A flip that comes before that is done must find it in a register. */
    __asm__ volatile("" : : "r"(object) : "memory");
}

static void remember_watched(struct range range)
{
    for (char *end; range.start < range.end; range.start = end) {
        end = align_up(range.start + 1, PAGE);
        if (end > range.end)
            end = range.end;
        if (has_flag(range.start, WATCHED))
            fg_remember_range((struct range){range.start, end});
    }
}

/* A flip waits for all of the copy: halfway, a pointer may be half written, or
 * held only where no flip looks. */
void fg_copy_with_barrier(char *to, const char *from, size_t size)
{
    bool was_deferring = fg_deferral.active;
    if (size == 0)
        return;
    defer_stops();
    if (fg_heap.has_barrier)
        remember_watched((struct range){to, to + size});
    memmove(to, from, size);
    if (!was_deferring)
        allow_stops();
}
