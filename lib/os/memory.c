#include "os/memory.h"

#include "os/sandbox.h"

#include <string.h>
#include <sys/auxv.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

/* The arena is the heap, and three times as much for the other regions.  Each
 * takes one place, or as many as its limit asks for. */
enum { PLACES_PER_HEAP = 128, PLACES = 3 * 128, PLACEMENT_TRIES = 4 };

static FG_UNSCANNED struct range arena;
static FG_UNSCANNED char *next_place;
static size_t place_size;

/* The bytes that are mapped at each multiple of that, the heap's included. */
static size_t mapped_at[PLACES_PER_HEAP + PLACES];

size_t fg_system_page(void)
{
    return (size_t)getpagesize();
}

uint64_t fg_random_seed(void)
{
    /* libc makes its canaries of these bytes, so neither half may show. */
    uint64_t halves[2] = {0, (uintptr_t)&arena};
    const void *bytes = (const void *)getauxval(AT_RANDOM);
    if (bytes != NULL)
        memcpy(halves, bytes, sizeof halves);
    return scramble(halves[0]) + scramble(~halves[1]);
}

/* A hint, unlike MAP_FIXED, cannot replace a mapping of the program's.  Without
 * MAP_NORESERVE a heap larger than memory, however idle, makes fork fail. */
static bool map_at(char *start, size_t size)
{
    void *mapped = mmap(start, size, PROT_READ | PROT_WRITE,
                        MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (mapped != start && mapped != MAP_FAILED)
        munmap(mapped, size);
    return mapped == start;
}

bool fg_could_map(size_t size)
{
    void *probe = mmap(NULL, size, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    return probe != MAP_FAILED && munmap(probe, size) == 0;
}

static void set_mapped(struct region *region, size_t size)
{
    size_t *place =
        &mapped_at[(size_t)(region->start - arena.start) / place_size];
    for (size_t below = 0; below < region->limit; below += place_size)
        *place++ = min_size(excess(size, below), place_size);
    region->mapped = size;
}

static bool try_arena(struct region *heap, uintptr_t start, size_t heap_size)
{
    if (!map_at((char *)start, fg_system_page()))
        return false;
    *heap = (struct region){(char *)start, 0, heap_size};
    place_size = heap_size / PLACES_PER_HEAP;
    next_place = heap->start + heap_size;
    arena = (struct range){heap->start, next_place + PLACES * place_size};
    set_mapped(heap, fg_system_page());
    return true;
}

/* With 47 address bits, the fifth byte of a heap address is one that UTF-8
 * never has, and the sixth is far from zero: text and counters seldom pass for
 * pointers.  Kernels with 42 or 39 bits get the later tries. */
bool fg_place_arena(struct region *heap)
{
    uint64_t seed = fg_random_seed();
    for (int i = 0; i < PLACEMENT_TRIES; i++) {
        seed = scramble(seed + 1);
        uintptr_t terabyte = 0x41 + (seed >> 61);
        uintptr_t jitter = round_down(seed % (8 * GB), HUGE_PAGE);
        if (try_arena(heap, terabyte << 40 | 0xf8UL << 32 | jitter, 1024 * GB))
            return true;
    }
    uintptr_t jitter = round_down(seed % (8 * GB), HUGE_PAGE);
    return try_arena(heap, 1024 * GB + jitter, 256 * GB) ||
           try_arena(heap, 64 * GB + jitter, 32 * GB);
}

struct range fg_arena(void)
{
    return arena;
}

struct range fg_own_memory_in(struct range range)
{
    size_t i =
        excess((uintptr_t)range.start, (uintptr_t)arena.start) / place_size;
    for (; i < COUNT_OF(mapped_at); i++) {
        char *start = arena.start + i * place_size;
        if (start >= range.end)
            break;
        if (mapped_at[i] != 0 && start + mapped_at[i] > range.start)
            return (struct range){start, start + mapped_at[i]};
    }
    return (struct range){range.end, range.end};
}

static bool place_region(struct region *region)
{
    size_t size = round_up(max_size(region->limit, 1), place_size);
    if (size + NEVER_MAPPED > (size_t)(arena.end - next_place))
        return false;
    *region = (struct region){.start = next_place, .limit = size};
    next_place += size;
    return true;
}

bool fg_grow_region(struct region *region, size_t size)
{
    if (size <= region->mapped)
        return true;
    if (next_place == NULL)
        return false;
    if ((region->start == NULL && !place_region(region)) ||
        size > region->limit)
        return false;
    size_t more = round_up(size, 64 * KB) - region->mapped;

    /* An outsize request is put to the overcommit check that map_at avoids. */
    if ((more >= GB && !fg_could_map(more)) ||
        !map_at(region->start + region->mapped, more))
        return false;
    set_mapped(region, region->mapped + more);
    return true;
}

void fg_shrink_region(struct region *region, size_t size)
{
    size = round_up(size, 64 * KB);
    if (size < region->mapped &&
        munmap(region->start + size, region->mapped - size) == 0)
        set_mapped(region, size);
}

bool fg_release_memory(struct range range)
{
    return madvise(range.start, range_size(range), MADV_DONTNEED) == 0;
}

/* Not by name, because libflipgc-malloc wraps mprotect. */
bool fg_protect_memory(struct range range, bool accessible)
{
    return accessible ? fg_renew_memory(range)
                      : syscall(SYS_mprotect, range.start, range_size(range),
                                PROT_NONE) == 0;
}

size_t fg_resident_bytes(struct range range, size_t otherwise)
{
    unsigned char states[512];
    size_t page = fg_system_page();
    size_t resident = 0;
    for (char *at = range.start; at < range.end; at += sizeof states * page) {
        size_t count = min_size(sizeof states, (size_t)(range.end - at) / page);
        if (fg_is_sandboxed() || mincore(at, count * page, states) != 0)
            return otherwise;
        for (size_t i = 0; i < count; i++)
            resident += states[i] & 1U;
    }
    return resident * page;
}

bool fg_unmap_memory(struct range range)
{
    return munmap(range.start, range_size(range)) == 0;
}

bool fg_renew_memory(struct range range)
{
    return mmap(range.start, range_size(range), PROT_READ | PROT_WRITE,
                MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_FIXED, -1,
                0) == range.start;
}

bool fg_allow_execution(struct range range)
{
    return syscall(SYS_mprotect, range.start, range_size(range),
                   PROT_READ | PROT_WRITE | PROT_EXEC) == 0;
}

/* Linux has done this since 5.7.  It unmaps `to` first, and may then find that
 * `from` spans two mappings. */
bool fg_move_memory(struct range from, char *to)
{
    size_t size = range_size(from);
    if (fg_is_sandboxed())
        return false;
    if (mremap(from.start, size, size,
               MREMAP_MAYMOVE | MREMAP_FIXED | MREMAP_DONTUNMAP, to) == to)
        return true;
    map_at(to, size);
    return false;
}

void fg_advise_huge_pages(struct range range, bool wanted)
{
    if (!fg_is_sandboxed())
        madvise(range.start, range_size(range),
                wanted ? MADV_HUGEPAGE : MADV_NOHUGEPAGE);
}
