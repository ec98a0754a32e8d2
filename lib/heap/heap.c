#include "heap/heap.h"

#include "heap/settings.h"
#include "os/limits.h"
#include "os/lock.h"
#include "os/memory.h"
#include "os/sanitizer.h"

/* Marking a heap of this size misses the TLB in the states as in the objects.
 */
#define LARGE_HEAP (128 * MB)

FG_UNSCANNED struct heap fg_heap;
struct settings fg_settings = {.heap_growth = 160, .tagged_pointers = true};

static FG_UNSCANNED struct region memory;
static struct {
    struct region states, flags, owners, slabs, cells;
    struct region tallies[TRACES][MOST_WORKERS];
    struct region remembered[REMEMBERED_LEVELS];
} tables;

static struct lock heap_lock;
static FG_THREAD_LOCAL bool is_forking;
static FG_THREAD_LOCAL bool was_locked;

/* Makes a table serve `size` bytes of heap, with an entry for each `unit`. */
#define GROW(table, size, unit)                                                \
    (grow_table(&tables.table, size, (unit) / sizeof *fg_heap.table) &&        \
     (fg_heap.table = (void *)tables.table.start, true))

static bool grow_table(struct region *table, size_t size, size_t ratio)
{
    if (table->start == NULL)
        table->limit = memory.limit / ratio;
    return fg_grow_region(table, min_size(size / ratio + WORD, table->limit));
}

static bool grow_tables(size_t size)
{
    bool grown = GROW(states, size, GRANULE) && GROW(flags, size, PAGE) &&
                 GROW(owners, size, PAGE) && GROW(slabs, size, PAGE) &&
                 GROW(cells, size, PAGE);
    for (size_t i = 0; i < TRACES * MOST_WORKERS && grown; i++)
        grown = GROW(tallies[i / MOST_WORKERS][i % MOST_WORKERS], size, PAGE);
    for (size_t i = 0; i < REMEMBERED_LEVELS && fg_heap.has_barrier; i++)
        grown = grown && GROW(remembered[i], size, 64 * WORD << 6 * i);
    if (grown && size >= LARGE_HEAP)
        fg_advise_huge_pages(
            (struct range){tables.states.start,
                           tables.states.start + tables.states.mapped},
            true);
    return grown;
}

/* The heap never gives addresses back.  Under `ulimit -v` it must not take the
 * last, which stacks, libc and a flip's own tables may need. */
static bool leaves_headroom(void)
{
    size_t limit = fg_address_limit();
    return limit == SIZE_MAX || fg_could_map(min_size(limit / 16, 16 * MB));
}

/* The heap itself comes first, being the likelier to be refused. */
static bool grow_to(size_t size)
{
    size_t before = memory.mapped;
    if (fg_grow_region(&memory, size) && leaves_headroom() && grow_tables(size))
        return true;
    fg_shrink_region(&memory, before);
    return false;
}

bool fg_place_heap(void)
{
    return memory.start != NULL || fg_place_arena(&memory);
}

void fg_watch_heap(void)
{
    ASSERT(fg_heap.has_barrier);
    fg_heap.is_unwatched = false;
    gc_barrier_.base = (uintptr_t)fg_heap.base;
    gc_barrier_.pages = fg_heap.flags;
    __atomic_store_n(&gc_barrier_.span, fg_heap.size, __ATOMIC_RELEASE);
}

void fg_stop_watching_heap(void)
{
    fg_heap.is_unwatched = true;
    __atomic_store_n(&gc_barrier_.span, 0, __ATOMIC_RELAXED);
}

struct range fg_extend_heap(size_t size)
{
    struct range added = {NULL, NULL};

    /* The first page stays unused, since gc_barrier_ points at it. */
    size_t first = max_size(fg_heap.size, fg_system_page());
    size_t least = round_up(first + size, HUGE_PAGE);
    size_t ample = round_up(least + min_size(first / 8, 64 * MB), 4 * MB);
    if (!grow_to(ample) && !grow_to(least))
        return added;

    /* Other threads read the tables, up to these bounds, without the lock. */
    fg_heap.base = memory.start;
    __atomic_store_n(&fg_heap.size, memory.mapped, __ATOMIC_RELEASE);
    gc_index_.bias =
        (uintptr_t)fg_heap.states - (uintptr_t)fg_heap.base / GRANULE;
    if (fg_heap.has_barrier && !fg_heap.is_unwatched)
        fg_watch_heap();
    added = (struct range){fg_heap.base + first, fg_heap.base + fg_heap.size};
    fg_announce_heap(added);
    return added;
}

void fg_release_states(struct range range)
{
    struct range pages = {
        align_up(fg_heap.states + heap_offset(range.start) / GRANULE,
                 fg_system_page()),
        align_down(fg_heap.states + heap_offset(range.end) / GRANULE,
                   fg_system_page())};
    if (pages.start < pages.end)
        fg_release_memory(pages);
}

void fg_lock_heap(void)
{
    if (!is_forking)
        fg_acquire(&heap_lock);
}

void fg_unlock_heap(void)
{
    if (!is_forking)
        fg_release(&heap_lock);
}

/* If the only thread holds the lock already, a signal handler is forking, and
 * what it interrupted goes on in both processes. */
void fg_lock_heap_for_fork(void)
{
    was_locked = __libc_single_threaded && heap_lock.state != 0;
    if (!was_locked)
        fg_lock_heap();
    is_forking = true;
}

void fg_unlock_heap_after_fork(void)
{
    is_forking = false;
    if (!was_locked)
        fg_unlock_heap();
}

FG_EXPORT struct gc_barrier_ gc_barrier_;
FG_EXPORT struct gc_index_ gc_index_;
