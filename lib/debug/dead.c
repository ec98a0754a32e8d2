#include "debug/dead.h"

#include "containers/vector.h"
#include "heap/header.h"
#include "heap/types.h"
#include "os/sanitizer.h"

/* Objects of one type and size that lay end to end. */
struct row {
    char *first;
    uint32_t count;
    uint16_t type;
    uint16_t size; /* 0 for a large object, whose block knows */
};

/* The latest rows, in a ring. */
enum { MOST_ROWS = 1 << 21 };
static VECTOR(struct row) rows;
static size_t recorded;

/* A poison word points at the end of the arena, where nothing is ever mapped:
 * type, size in words, and room for a field's offset. */
enum { OFFSET_BITS = 8, SIZE_BITS = 13, TYPE_BITS = 11 };

static struct row *recent_row(size_t age)
{
    return &rows.items[(recorded - 1 - age) % MOST_ROWS];
}

static char *object_in(const struct row *row, size_t index)
{
    return row->first + index * (WORD + row->size);
}

static void record(struct row row)
{
    struct row *last = recorded != 0 ? recent_row(0) : NULL;
    if (last != NULL && last->type == row.type && last->size == row.size &&
        object_in(last, last->count) == row.first) {
        last->count++;
    } else if (rows.length == MOST_ROWS || APPEND(rows, row)) {
        recorded++;
        *recent_row(0) = row;
    }
}

static struct row row_for(char *object)
{
    uint64_t header = current_header(object);
    bool is_large = block_at(object)->role == LARGE;
    return (struct row){object, 1, (uint16_t)header_type(header),
                        is_large ? 0 : (uint16_t)header_payload(header)};
}

void fg_record_dead(const struct block *block, unsigned alive)
{
    if (block->role == LARGE && !has_state(block->object, alive))
        record(row_for(block->object));
    FOR_EACH_OBJECT (object, block, block->role == BUMP ? START : 0)
        if (!has_state(object, alive))
            record(row_for(object));
}

static bool find_in_row(const struct row *row, const char *address,
                        struct dead_object *dead)
{
    const struct block *block = block_at(address);
    if (block->role == LARGE) {
        *dead = (struct dead_object){row->first, row->type, block->size};
        return row->size == 0 && row->first == block->object;
    }
    size_t index = ((uintptr_t)address + WORD - (uintptr_t)row->first) /
                   (WORD + row->size);
    if (row->size == 0 || index >= row->count)
        return false;
    *dead = (struct dead_object){object_in(row, index), row->type, row->size};
    return true;
}

bool fg_find_dead(const void *address, struct dead_object *dead)
{
    for (size_t age = 0; age < rows.length && has_flag(address, IN_USE); age++)
        if (find_in_row(recent_row(age), address, dead))
            return true;
    return false;
}

static char *poison_range(void)
{
    return fg_arena().end -
           (UINT64_C(1) << (TYPE_BITS + SIZE_BITS + OFFSET_BITS));
}

static void poison_row(struct row row, bool overwrites)
{
    size_t type = row.type >> TYPE_BITS == 0 ? row.type : 0;
    char *poison =
        poison_range() + ((type << SIZE_BITS | row.size / WORD) << OFFSET_BITS);
    for (size_t at = 0; at < row.size && overwrites; at += WORD)
        *(any_pointer *)(row.first + at) = poison;
    fg_poison((struct range){row.first, row.first + row.size});
}

void fg_poison_dead(const struct block *block, unsigned alive, bool overwrites)
{
    FOR_EACH_OBJECT (object, block, START)
        if (!has_state(object, alive))
            poison_row(row_for(object), overwrites);
}

bool fg_decode_poison(const void *address, struct dead_object *dead)
{
    if (fg_arena().end == NULL ||
        !range_holds((struct range){poison_range(), fg_arena().end}, address))
        return false;
    size_t code =
        (size_t)((const char *)address - poison_range()) >> OFFSET_BITS;
    *dead = (struct dead_object){NULL, (unsigned)(code >> SIZE_BITS),
                                 code % (1U << SIZE_BITS) * WORD};
    return dead->type < fg_type_count();
}
