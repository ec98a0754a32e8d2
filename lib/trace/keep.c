#include "trace/keep.h"

#include "trace/work.h"

/* A field that still points at a block given back to `free` is harmless in C.
 * With malloc's blocks in this heap, it may come to point anywhere in it. */
char *fg_condemned_target(const struct trace *trace, char *value,
                          enum slot_kind kind)
{
    if (!has_flag(value, trace->condemned))
        return NULL;
    if (kind != EXACT || has_flag(value, HEADERLESS))
        return fg_find_object(value);
    const struct block *block = block_at(value);
    if ((uintptr_t)value % WORD != 0 || block->quarantined)
        return NULL;
    if (block->object != NULL)
        return block->object;
    return trace->trusts_slots || fg_find_object(value) == value ? value : NULL;
}

char *fg_survivor(const struct trace *trace, char *value)
{
    char *object = fg_condemned_target(trace, value, EXACT);
    if (object == NULL || is_alive(trace, object))
        return value;
    return has_flag(object, MOVABLE) && (*header_of(object) & FORWARDED) != 0
               ? forwarding_address(*header_of(object))
               : NULL;
}

static void keep_with(struct tracer *tracer, char *object, unsigned bits)
{
    struct trace *trace = tracer->trace;
    struct block *block = block_at(object);
    struct registers r = load_registers(tracer);
    bool has_header = !has_flag(object, HEADERLESS);
    ASSERT(has_flag(object, trace->condemned) && !block->quarantined);
    *state_at(object) |=
        (uint8_t)(bits | (has_header ? start_bits(object) : 0));
    if (block->object != NULL)
        fg_list_large(trace, block);
    else if (has_header)
        push(&r, object);
    else if (block->scanning != SCAN_NOTHING)
        push(&r, object + NO_HEADER);
    tracer->top = r.top;
    wake_if_awaited(trace, object);
}

void fg_keep(struct tracer *tracer, char *object)
{
    keep_with(tracer, object, tracer->trace->mark);
}

/* While several workers mark, HAS_PINS is the only flag that changes, and only
 * whoever has marked an object writes its state.  So no change is lost. */
void fg_keep_target(struct tracer *tracer, char *value, enum slot_kind kind)
{
    const struct trace *trace = tracer->trace;
    char *object = fg_condemned_target(trace, value, kind);
    unsigned pinned = kind == AMBIGUOUS ? trace->pinned : 0;
    ASSERT(!trace->is_moving);
    if (object == NULL)
        return;
    if (pinned != 0 && !has_flag(object, HAS_PINS))
        *flags_at(object) |= HAS_PINS;
    if (!is_alive(trace, object))
        keep_with(tracer, object, trace->mark | pinned);
    else if (trace->pins_exactly)
        *state_at(object) |= (uint8_t)pinned;
}
