/* malloc's blocks and collected objects in one program.  It is linked with the
 * two libraries in each order, and with libflipgc alone, for preloading. */
#include "support/memory.h"
#include "support/require.h"

#include <flipgc.h>
#include <malloc.h>
#include <string.h>

enum { LINKS = 20000, TEXT = 40 };

typedef struct object {
    struct block *block;
    struct object *satellite; /* only exact fields point at it, so it moves */
    size_t number;
} object;
GC_TYPE(object, block, satellite);

struct block {
    object *next;
    uintptr_t disguised_self;
    char text[TEXT];
};

static OWN_FRAME object *make_chain(void)
{
    object *chain = NULL;
    for (size_t i = 0; i < LINKS; i++) {
        struct block *block = malloc(sizeof *block);
        *block = (struct block){chain, disguise(block), ""};
        fill_pattern(block->text, TEXT, i);
        object *satellite = GC_NEW(object);
        satellite->number = i;
        chain = GC_NEW(object);
        *chain = (object){block, satellite, i};
    }
    return chain;
}

static void check_chain(const object *chain)
{
    size_t count = LINKS;
    for (; chain != NULL; chain = chain->block->next) {
        REQUIRE(chain->number == --count && chain->satellite->number == count);
        REQUIRE(reveal(chain->block->disguised_self) == chain->block);
        REQUIRE(has_pattern(chain->block->text, TEXT, count));
    }
    REQUIRE(count == 0);
}

static void leftover_calls_are_harmless(object *chain)
{
    free(reveal(disguise(chain)));
    free(reveal(disguise(chain)));
    object *grown = realloc(reveal(disguise(chain)), 100 * sizeof *chain);
    REQUIRE(grown != NULL && malloc_usable_size(grown) >= 100 * sizeof *chain);
    REQUIRE(realloc(reveal(disguise(chain)), 0) == NULL);
    gc_collect();
    check_chain(grown);
    check_chain(chain);

    char *text = gc_realloc(strdup("from malloc"), 1000);
    REQUIRE(text != NULL && strcmp(text, "from malloc") == 0);
    gc_free(strdup("from malloc"));
}

int main(void)
{
    /* With malloc in the heap, the promises are not taken up. */
    REQUIRE(gc_init(GC_PRECISE | GC_GENERATIONAL) == 0);
    REQUIRE(gc_size(malloc(100)) >= 100);

    object *chain = make_chain();
    for (int i = 0; i < 100; i++)
        make_chain();
    gc_collect();
    check_chain(chain);
    leftover_calls_are_harmless(chain);
    REQUIRE(gc_get_stat(GC_STAT_COPIED_BYTES) > LINKS * sizeof(object) / 2);
    REQUIRE(peak_resident_bytes() < 100 * MB);
    return EXIT_SUCCESS;
}
