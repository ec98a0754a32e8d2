#include "trace/forward.h"

#include "heap/settings.h"
#include "trace/mark.h"
#include "trace/team.h"
#include "trace/to-space.h"

/* A field that still points at a block given back to `free` is harmless in C.
 * With malloc's blocks in this heap, it may come to point anywhere in it. */
static bool is_true_start(char *value)
{
    return (line_at(value)->start & bit_at(value)) != 0 ||
           (!fg_is_moving && fg_find_object(value) == value);
}

char *fg_condemned_target(char *value)
{
    if (!has_flag(value, CONDEMNED))
        return NULL;
    if (has_flag(value, HEADERLESS))
        return fg_find_object(value);
    if ((uintptr_t)value % WORD != 0)
        return NULL;
    if (block_at(value)->role == LARGE)
        return block_at(value)->object;
    return !fg_settings.serves_malloc || is_true_start(value) ? value : NULL;
}

/* What has been reached stays so, and can be looked up without a claim. */
void fg_forward(any_pointer *slot)
{
    if (fg_has_company && *slot != NULL && fg_survivor(*slot) == NULL)
        fg_claim(block_at(*slot));
    char *object = fg_condemned_target(*slot);
    if (object == NULL || is_marked(object))
        return;
    if (!has_flag(object, MOVABLE)) {
        fg_keep(object);
        return;
    }
    uint64_t header = *header_of(object);
    *slot = (header & FORWARDED) != 0 ? forwarding_address(header)
                                      : fg_copy(object, header);
}

char *fg_survivor(char *value)
{
    char *object = fg_condemned_target(value);
    if (object == NULL || is_marked(object))
        return value;
    return has_flag(object, MOVABLE) && (*header_of(object) & FORWARDED) != 0
               ? forwarding_address(*header_of(object))
               : NULL;
}
