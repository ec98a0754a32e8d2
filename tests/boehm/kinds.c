/* Each scenario makes objects of which one word is a pointer and another only
 * looks like one. */
#include "batch.h"

#include <gc/gc_disclaim.h>
#include <gc/gc_gcj.h>
#include <gc/gc_typed.h>

static struct batch pointed_at, ignored;
static void **holders[BATCH];

static OWN_FRAME void store(size_t pointer, size_t other)
{
    for (size_t i = 0; i < BATCH; i++) {
        holders[i][pointer] = watched(&pointed_at, i);
        holders[i][other] = watched(&ignored, i);
    }
}

static void require_layout(size_t pointer, size_t other)
{
    store(pointer, other);
    REQUIRE(is_reclaimed(&ignored) && is_kept(&pointed_at));
}

static GC_descr describe(size_t words, size_t pointer)
{
    GC_word bitmap[32] = {0};
    GC_set_bit(bitmap, pointer);
    return GC_make_descriptor(bitmap, words);
}

void typed_objects(void)
{
    GC_INIT();
    const size_t lengths[] = {2, 5, 62, 63, 64, 65, 200, 2000};
    for (size_t n = 0; n < COUNT_OF(lengths); n++) {
        size_t words = lengths[n];
        GC_descr layout = describe(words, words - 1);
        for (size_t i = 0; i < BATCH; i++) {
            holders[i] = GC_MALLOC_EXPLICITLY_TYPED(8 * words, layout);
            REQUIRE(is_zeroed(holders[i], 8 * words));
        }
        require_layout(words - 1, words - 2);
    }
}

void typed_arrays(void)
{
    GC_INIT();
    for (size_t words = 3; words < 100; words += 80) {
        void **array =
            GC_CALLOC_EXPLICITLY_TYPED(BATCH, 8 * words, describe(words, 1));
        for (size_t i = 0; i < BATCH; i++)
            holders[i] = array + i * words;
        require_layout(1, 2);
    }
    GC_set_warn_proc(GC_ignore_warn_proc);
    volatile size_t too_many = SIZE_MAX / 16;
    REQUIRE(GC_calloc_explicitly_typed(too_many, 32, describe(2, 1)) == NULL);
}

static void allocate_of_kind(GC_word descriptor, int adds_size)
{
    int kind = (int)GC_new_kind(GC_new_free_list(), descriptor, adds_size, 1);
    for (size_t i = 0; i < BATCH; i++) {
        holders[i] = GC_generic_malloc(i % 50 == 0 ? 50 * KB : 40, kind);
        REQUIRE(GC_get_kind_and_size(holders[i], NULL) == kind);
    }
}

#define ONLY_WORD(n) ((GC_word)1 << (63 - (n)) | GC_DS_BITMAP)

void kinds_with_descriptors(void)
{
    GC_INIT();
    allocate_of_kind(16 | GC_DS_LENGTH, 0);
    require_layout(1, 2);
    allocate_of_kind(ONLY_WORD(3), 0);
    require_layout(3, 0);

    allocate_of_kind(8 | GC_DS_PER_OBJECT, 0);
    for (size_t i = 0; i < BATCH; i++)
        holders[i][1] = (void *)ONLY_WORD(2);
    require_layout(2, 3);

    allocate_of_kind(GC_DS_LENGTH, 1);
    store(4, 0);
    REQUIRE(is_kept(&pointed_at) && is_kept(&ignored));
}

/* It follows a word that is disguised, as no conservative scan could. */
static struct GC_ms_entry *mark_hidden(GC_word *object, struct GC_ms_entry *top,
                                       struct GC_ms_entry *limit, GC_word word)
{
    void *target = GC_REVEAL_POINTER(object[word]);
    return GC_MARK_AND_PUSH(target, top, limit, (void **)&object[word]);
}

static OWN_FRAME void hide_word(size_t word)
{
    for (size_t i = 0; i < BATCH; i++)
        holders[i][word] = (void *)GC_HIDE_POINTER(holders[i][word]);
}

void mark_procedures(void)
{
    GC_INIT();
    allocate_of_kind(GC_MAKE_PROC(GC_new_proc(mark_hidden), 2), 0);
    GC_disable();
    store(2, 1);
    hide_word(2);
    GC_enable();
    REQUIRE(is_reclaimed(&ignored) && is_kept(&pointed_at));
}

static struct GC_ms_entry *mark_outside(GC_word *object,
                                        struct GC_ms_entry *top,
                                        struct GC_ms_entry *limit,
                                        GC_word count)
{
    void **slots = (void **)object[1];
    for (size_t i = 0; slots != NULL && i < count; i++)
        top = GC_MARK_AND_PUSH(slots[i], top, limit, &slots[i]);
    return top;
}

/* So an interpreter marks its stack.  The object itself is never written to. */
void outside_memory_changes(void)
{
    GC_INIT();
    for (size_t i = 1; i < BATCH; i++)
        holders[i] = GC_MALLOC(20 * KB);
    GC_word procedure = GC_MAKE_PROC(GC_new_proc(mark_outside), BATCH);
    holders[0] = GC_generic_malloc(
        16, (int)GC_new_kind(GC_new_free_list(), procedure, 0, 1));
    holders[0][1] = calloc(BATCH, sizeof(void *));
    for (int round = 0; round < 100; round++) {
        fill(&pointed_at, holders[0][1]);
        churn(64 * KB);
        for (size_t i = 0; i < BATCH; i++)
            REQUIRE(pointed_at.links[i] != 0);
    }
}

void objects_with_vtables(void)
{
    static GC_word vtable[2] = {0, ONLY_WORD(2)};
    GC_INIT();
    GC_init_gcj_malloc(GC_GCJ_RESERVED_MARK_PROC_INDEX, (void *)mark_hidden);
    for (size_t i = 0; i < BATCH; i++) {
        holders[i] = GC_GCJ_MALLOC(32, vtable);
        REQUIRE(holders[i][0] == vtable);
    }
    require_layout(2, 1);
}

static int keep(void *object)
{
    return object != NULL;
}

void unsupported_call(void)
{
    GC_INIT();
    GC_register_disclaim_proc(1, keep, 0);
}
