/* The mark stack is small on purpose.  What leaves it comes back a block at a
 * time, in order of address, which memory serves far faster than the order of
 * a large array's elements. */
#include "trace/work.h"

#include <string.h>

/* A copy takes small parts, so that it follows each part's children while they
 * are in the cache. */
#define PART_TO_COPY (4 * KB)
#define PART_TO_MARK (16 * KB)

/* What an array of this size points at is too much for the cache. */
#define HUGE_ARRAY MB

/* Less than any stint, which must get to scan something. */
enum { COST_OF_A_REFILL = 128 };

static enum chain chain_of(const struct trace *trace)
{
    return BY_WORK + trace->number;
}

static bool is_listed(const struct trace *trace, const struct block *block)
{
    return __atomic_load_n(&block->links[chain_of(trace)].back,
                           __ATOMIC_RELAXED) != NULL;
}

static void list_block(struct trace *trace, struct block *block,
                       enum work_list list)
{
    spin_lock(&trace->lock);
    if (list == SERIAL_WORK || !is_listed(trace, block))
        link_block(&trace->work[list], block, chain_of(trace));
    spin_unlock(&trace->lock);
}

/* Whoever unlists a block searches it afterwards.  So after the fence a block
 * is either found unlisted, or sure to be searched for these grey bits. */
void fg_spill(struct tracer *tracer, size_t count)
{
    struct trace *trace = tracer->trace;
    uint8_t grey = trace->grey;
    ASSERT(count <= stack_depth(tracer));
    for (size_t i = 0; i < count; i++)
        *state_at(tracer->stack[i]) |= grey;
    __atomic_thread_fence(__ATOMIC_SEQ_CST);
    for (size_t i = 0; i < count; i++)
        if (!is_listed(trace, block_at(tracer->stack[i])))
            list_block(trace, block_at(tracer->stack[i]), SHARED_WORK);
    tracer->top -= count;
    memmove(tracer->stack, tracer->stack + count,
            stack_depth(tracer) * sizeof *tracer->stack);
}

void fg_defer(struct tracer *tracer, char *entry)
{
    *state_at(entry) |= tracer->trace->grey;
    list_block(tracer->trace, block_at(entry), SERIAL_WORK);
}

/* A trace function need not be fit to run on a worker, or twice at once. */
static enum scanning scanning_of_large(const struct block *block)
{
    if (has_flag(block->start, HEADERLESS))
        return block->scanning;
    uint64_t header = *header_of(block->object);
    if (header_kind(header) == TRACED)
        return SCAN_BY_VISIT;
    return holds_no_pointers(header) ? SCAN_NOTHING : SCAN_WORDS;
}

void fg_list_large(struct trace *trace, struct block *block)
{
    enum scanning scanning = scanning_of_large(block);
    if (scanning == SCAN_NOTHING)
        return;
    spin_lock(&trace->lock);
    block->scanned[trace->number] = 0;
    link_block(&trace->work[scanning == SCAN_WORDS ? LARGE_WORK : SERIAL_WORK],
               block, chain_of(trace));
    spin_unlock(&trace->lock);
}

static size_t refill_mark_stack(struct tracer *tracer, struct block *block)
{
    size_t tag = has_flag(block->start, HEADERLESS) ? NO_HEADER : 0;
    uint8_t grey = tracer->trace->grey;
    char **top = tracer->top;
    uint8_t *end = state_at(block->end);
    char *granules = block->start + tag;
    __atomic_thread_fence(__ATOMIC_SEQ_CST);
    for (uint8_t *states = state_at(block->start); states < end;
         states += 8, granules += 8 * GRANULE) {
        if (top >= tracer->stack + MARK_STACK / 2) {
            list_block(tracer->trace, block, SHARED_WORK);
            break;
        }
        FOR_EACH_BIT (bit, *(eight_states *)states & eight_times(grey)) {
            unsigned state = states[bit / 8];
            states[bit / 8] = (uint8_t)(state & ~grey);
            *top++ = granules + bit / 8 * GRANULE + (state & ODD) / ODD * WORD;
        }
    }
    tracer->top = top;
    return COST_OF_A_REFILL;
}

/* It needs the trace's lock. */
static struct range claim_part(struct trace *trace, struct block *block)
{
    size_t *scanned = &block->scanned[trace->number];
    size_t size = block->size - block->unwritten;
    size_t from = min_size(*scanned, size);
    size_t most = trace->is_moving ? PART_TO_COPY : PART_TO_MARK;
    *scanned =
        fg_has_parts(block->object) ? min_size(from + most, size) : block->size;
    if (*scanned >= size)
        unlink_block(block, chain_of(trace));
    return (struct range){block->object + from, block->object + *scanned};
}

static size_t scan_part(struct tracer *tracer, const struct block *block,
                        struct range part)
{
    fg_visit_part(block->object, (size_t)(part.start - block->object),
                  (size_t)(part.end - block->object), &tracer->visitor);
    if (block->size >= HUGE_ARRAY && !tracer->trace->is_moving)
        fg_spill(tracer, stack_depth(tracer));
    return range_size(part) + 1;
}

static struct block *next_listed(const struct trace *trace, unsigned seat)
{
    struct block *block =
        seat == 0 ? __atomic_load_n(&trace->work[SERIAL_WORK], __ATOMIC_RELAXED)
                  : NULL;
    for (size_t i = 0; i < SERIAL_WORK && block == NULL; i++)
        block = __atomic_load_n(&trace->work[i], __ATOMIC_RELAXED);
    return block;
}

bool fg_has_listed_work(const struct trace *trace, unsigned seat)
{
    return next_listed(trace, seat) != NULL;
}

size_t fg_take_work(struct tracer *tracer)
{
    struct trace *trace = tracer->trace;
    struct range part = {NULL, NULL};
    ASSERT(stack_depth(tracer) == 0);
    if (!fg_has_listed_work(trace, tracer->seat))
        return 0;
    spin_lock(&trace->lock);
    struct block *block = next_listed(trace, tracer->seat);
    if (block != NULL && block->object != NULL)
        part = claim_part(trace, block);
    else if (block != NULL)
        unlink_block(block, chain_of(trace));
    spin_unlock(&trace->lock);
    if (block == NULL)
        return 0;
    return block->object != NULL ? scan_part(tracer, block, part)
                                 : refill_mark_stack(tracer, block);
}

void fg_drop_work(struct trace *trace)
{
    for (size_t i = 0; i < WORK_LISTS; i++)
        while (trace->work[i] != NULL)
            unlink_block(trace->work[i], chain_of(trace));
}

static size_t add_up_tally(const struct trace *trace, const struct block *block,
                           bool zeroes)
{
    size_t words = 0;
    size_t pages = block->object == NULL ? block_size(block) / PAGE : 0;
    for (unsigned seat = 0; seat < trace->seats; seat++) {
        uint16_t *counts = fg_heap.tallies[trace->number][seat] +
                           heap_offset(block->start) / PAGE;
        size_t before = words;
        for (size_t i = 0; i < pages; i++)
            words += counts[i];
        if (zeroes && words != before)
            memset(counts, 0, pages * sizeof *counts);
    }
    return words * WORD;
}

size_t fg_read_tally(const struct trace *trace, const struct block *block)
{
    return add_up_tally(trace, block, false);
}

size_t fg_take_tally(const struct trace *trace, const struct block *block)
{
    return add_up_tally(trace, block, true);
}
