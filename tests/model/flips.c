/* Steps that make the collector work. */
#include "picture.h"

#include "support/mode.h"

/* What `reached` left out has been finalized, and its weak references that can
 * still be seen are cleared. */
static void require_dead(struct picture *picture, const bool *reached)
{
    bool is_seen[RECORDS];
    compare_heap(picture, (struct object){NOTHING, NULL});
    find_reachable(picture, SURELY, is_seen);
    for (size_t i = 1; i < RECORDS; i++) {
        const struct record *record = &picture->records[i];
        REQUIRE(reached[i] || record->finalizer == NO_FINALIZER);
        if (record->kind == WEAK && is_seen[i])
            REQUIRE(reached[record->edges[KEY].target]);
    }
}

/* Finalizers that are already due hold on to their objects, so they go first.
 */
void collect_fully(struct picture *picture)
{
    bool is_exact = picture->company == ALONE && mode_is_precise();
    bool reached[RECORDS];
    if (is_exact)
        run_finalizers(picture);
    find_reachable(picture, POSSIBLY, reached);
    uint64_t flips = gc_get_stat(GC_STAT_FLIPS);
    pthread_mutex_unlock(&picture->lock);
    gc_collect();
    pthread_mutex_lock(&picture->lock);
    REQUIRE(gc_get_stat(GC_STAT_FLIPS) > flips ||
            picture->company == UNDER_FAULTS);
    if (is_exact)
        require_dead(picture, reached);
}

/* Under faults the flip may never come. */
void allocate_until_flip(struct picture *picture)
{
    uint64_t flips = gc_get_stat(GC_STAT_FLIPS);
    for (size_t made = 0; made < 16 * MB; made += 4 * KB)
        if (!succeeded(picture, gc_malloc_atomic(4 * KB) != NULL) ||
            gc_get_stat(GC_STAT_FLIPS) != flips)
            return;
}

void change_option(struct picture *picture)
{
    static const size_t values[][4] = {
        [GC_OPT_MAX_HEAP] = {0, 256 * KB, MB, 4 * MB},
        [GC_OPT_MIN_HEAP] = {0, 64 * KB, MB, 8 * MB},
        [GC_OPT_HEAP_GROWTH] = {10, 50, 100, 1000},
        [GC_OPT_STRESS] = {0, 0, 7, 50},
    };
    if (picture->company != ALONE)
        return;
    gc_option option = choose(picture, COUNT_OF(values));
    REQUIRE(gc_set_option(option, values[option][choose(picture, 4)]) == 0);
    picture->may_fail = gc_get_option(GC_OPT_MAX_HEAP) != 0;
}

/* Among threads it is rare, or they would spend their time stopped. */
void inspect_heap(struct picture *picture)
{
    struct object object = choose_object(picture);
    if (picture->may_fail || object.id == NOTHING ||
        (picture->company != ALONE && choose(picture, 8) != 0))
        return;
    FILE *sink = fopen("/dev/null", "w");
    REQUIRE(sink != NULL);
    REQUIRE(gc_why(object.address, sink) == 1);
    REQUIRE(gc_census(sink) == 0);
    REQUIRE(fclose(sink) == 0);
    compare_heap(picture, object);
}
