#include "space/unaligned.h"

FG_INLINE void show_pointer(uint64_t pointer, void *context)
{
    gc_visitor *visitor = context;
    visitor->ambiguous(visitor, &pointer, 1);
}

void fg_visit_every_offset(gc_visitor *visitor, const any_word *words,
                           size_t count)
{
    struct sighting sighting = glance_at(words, count);
    if (sighting.aligned)
        visitor->ambiguous(visitor, words, count);
    if (sighting.unaligned)
        each_unaligned_pointer(words, count, show_pointer, visitor);
}
