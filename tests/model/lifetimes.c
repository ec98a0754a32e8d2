/* Steps with weak references, ephemerons, finalizers and hashes. */
#include "picture.h"

/* The calls protect their own arguments, so these have no roots. */
void make_weak(struct picture *picture)
{
    struct object key = choose_object(picture);
    struct object value = choose_object(picture);
    if (key.id == NOTHING)
        return;
    gc_weak *weak = value.id == NOTHING
                        ? gc_weak_new(key.address)
                        : gc_ephemeron_new(key.address, value.address);
    if (!succeeded(picture, weak != NULL))
        return;
    id made = add_record(picture, WEAK, 0);
    if (made == NOTHING)
        return;
    picture->records[made].edges[KEY].target = key.id;
    picture->records[made].edges[VALUE].target = value.id;
    set_root(picture, choose(picture, ROOTS), (struct object){made, weak});
}

void revive_from_weak(struct picture *picture)
{
    struct object weak = choose_object(picture);
    const struct record *record = &picture->records[weak.id];
    if (record->kind != WEAK)
        return;
    note_unreachable(picture);
    size_t edge = choose(picture, 2);
    void *revived = (edge == KEY ? gc_weak_get : gc_weak_value)(weak.address);
    if (revived != NULL)
        set_root(picture, choose(picture, ROOTS),
                 (struct object){record->edges[edge].target, revived});
}

/* Its data is the tag.  The script that set it may have ended since. */
static void finalize(void *address, void *data)
{
    uintptr_t tag = (uintptr_t)data;
    struct picture *picture = picture_of_tag(tag);
    struct object object = {id_of_tag(tag), address};
    struct record *record = &picture->records[object.id];
    REQUIRE(((pair *)address)->data == tag);
    pthread_mutex_lock(&picture->lock);
    if (record->tag == tag) {
        compare_heap(picture, object);
        REQUIRE(record->finalizer != NO_FINALIZER && record->may_be_finalized);
        if (record->finalizer == RESURRECTS)
            set_root(picture, ADDED + object.id % (IN_RANGE - ADDED), object);
        record->finalizer = NO_FINALIZER;
        record->may_be_finalized = false;
    }
    pthread_mutex_unlock(&picture->lock);
}

/* Sets, replaces or cancels; but not one that may be due already. */
void set_finalizer(struct picture *picture)
{
    struct object object = choose_object(picture);
    struct record *record = &picture->records[object.id];
    size_t choice = choose(picture, 3);
    if (record->pairs == 0 || record->may_be_finalized)
        return;
    gc_finalizer_fn finalizer = choice == NO_FINALIZER ? NULL : finalize;
    if (succeeded(picture, gc_set_finalizer(object.address, finalizer,
                                            (void *)record->tag) == 0))
        record->finalizer = choice;
}

void run_finalizers(struct picture *picture)
{
    pthread_mutex_unlock(&picture->lock);
    gc_run_finalizers();
    pthread_mutex_lock(&picture->lock);
}

/* Every comparison checks it from then on. */
void take_hash(struct picture *picture)
{
    struct object object = choose_object(picture);
    struct record *record = &picture->records[object.id];
    if (object.id == NOTHING || record->has_hash)
        return;
    record->hash = gc_hash(object.address);
    record->has_hash = true;
}
