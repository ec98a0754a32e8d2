/* An overrun is noticed by the header that it hits.  So a flip leaves a fence,
 * which is the header of nothing, after each object that has no neighbour. */
#include "debug/overrun.h"

#include "debug/walk.h"
#include "policy/record.h"
#include "space/bump.h"
#include "space/index.h"
#include "space/object.h"

#define FENCE (make_header(FILLER, 0) + WORD)

/* A flip that does not verify leaves none. */
static uint64_t flips_when_fenced;

/* Every block has a word to spare after its last object. */
static char *word_after(char *object)
{
    return object - WORD + fg_object_bytes(object);
}

static bool is_header(const struct block *block, const char *word)
{
    return block->role == BUMP && word < end_of_objects(block) &&
           (*state_at(word + WORD) & (START | ODD)) == start_bits(word + WORD);
}

void fg_fence_object(char *object, void *unused)
{
    struct block *block = block_at(object);
    (void)unused;
    block->is_fenced = !block->is_owned;
    if (block->is_fenced && !is_header(block, word_after(object)))
        *(any_word *)word_after(object) = FENCE;
}

void fg_fence_heap(void)
{
    fg_each_object(NULL, fg_fence_object, NULL);
    flips_when_fenced = fg_totals.flips + 1;
}

/* A header that still looks like one may have another size. */
static bool is_intact(char *object)
{
    const struct block *block = block_at(object);
    uint64_t header = *header_of(object);
    if (block->role == LARGE)
        return fg_is_sound_header(header + WORD, WORD);
    return fg_is_sound_header(header, (size_t)(block->end - object)) &&
           fg_find_object(word_after(object)) == object;
}

static bool covers_fence(char *object)
{
    char *word = object;
    while (word < word_after(object) && *(any_word *)word != FENCE)
        word += WORD;
    return word < word_after(object);
}

static void check_header(char *object, void *unused)
{
    const struct block *block = block_at(object);
    (void)unused;
    if (!is_intact(object))
        fg_report_overrun(object - WORD);
    char *next = word_after(object);
    if (block->is_fenced && flips_when_fenced == fg_totals.flips &&
        !is_header(block, next) && *(any_word *)next != FENCE)
        fg_report_overrun(covers_fence(object) ? object - WORD : next);
}

void fg_check_headers(struct block *from_space)
{
    fg_each_object(from_space, check_header, NULL);
}
