/* Random tangles of pointers, ephemerons and finalizers, against a model that
 * works out what lives by the slow and obvious method. */
#include "objects.h"
#include "support/random.h"

MODAL_SUITE(tangle);

enum { KNOTS = 300, ROOTS = 6, NONE = -1 };

typedef struct knot {
    struct knot *next;
    gc_weak *entry;
    long id;
} knot;
GC_TYPE(knot, next, entry);

static struct plan {
    long next, key, value; /* the ids that the knot refers to */
    bool has_finalizer, finalized, lives;
} plans[KNOTS];

static bool reach(long id)
{
    if (id == NONE || plans[id].lives)
        return false;
    plans[id].lives = true;
    return true;
}

static void predict(void)
{
    for (long id = 0; id < ROOTS; id++)
        reach(id);
    for (bool changed = true; changed;) {
        changed = false;
        for (const struct plan *p = plans; p < plans + KNOTS; p++) {
            changed |= p->lives && reach(p->next);
            changed |= p->lives && plans[p->key].lives && reach(p->value);
        }
    }
}

/* A key that only a finalizer can reach may or may not have been cleared. */
static void check_knot(const knot *k)
{
    const struct plan *plan = &plans[k->id];
    const knot *key = gc_weak_get(k->entry);
    const knot *value = gc_weak_value(k->entry);
    REQUIRE((k->next == NULL ? NONE : k->next->id) == plan->next);
    if (key != NULL)
        REQUIRE(key->id == plan->key && value->id == plan->value);
    else
        REQUIRE(value == NULL && !plans[plan->key].lives);
}

static void finalize(void *object, void *data)
{
    (void)data;
    struct plan *plan = &plans[((knot *)object)->id];
    REQUIRE(plan->has_finalizer && !plan->finalized && !plan->lives);
    plan->finalized = true;
    check_knot(object);
}

static knot *new_knot(struct rng *rng, long id, bool all_typed)
{
    size_t kind = random_below(rng, all_typed ? 9 : 12);
    knot *made = kind == 0  ? GC_NEW_ARRAY(knot, 1500)
                 : kind < 9 ? GC_NEW(knot)
                            : gc_malloc(sizeof(knot) + 8);
    made->id = id;
    return made;
}

static void tie(struct rng *rng, knot **knots, long id)
{
    GC_ROOT(knots);
    struct plan *plan = &plans[id];
    *plan = (struct plan){.next = (long)random_below(rng, KNOTS),
                          .key = (long)random_below(rng, KNOTS / 10),
                          .value = (long)random_below(rng, KNOTS),
                          .has_finalizer = random_below(rng, 4) == 0};
    if (random_below(rng, 8) == 0)
        plan->next = NONE;
    else
        GC_SET(knots[id]->next, knots[plan->next]);
    GC_SET(knots[id]->entry,
           gc_ephemeron_new(knots[plan->key], knots[plan->value]));
    if (plan->has_finalizer)
        REQUIRE(gc_set_finalizer(knots[id], finalize, NULL) == 0);
}

static void check_fates(gc_weak *const *witnesses)
{
    for (long id = 0; id < KNOTS; id++) {
        const knot *k = gc_weak_get(witnesses[id]);
        const struct plan *plan = &plans[id];
        REQUIRE(k == NULL ? !plan->lives : plan->lives || !mode_is_precise());
        REQUIRE(plan->finalized == (k == NULL && plan->has_finalizer));
        if (k != NULL) {
            check_knot(k);
            REQUIRE(gc_set_finalizer((void *)k, NULL, NULL) == 0);
        }
    }
}

static void run_tangle(uint64_t seed)
{
    struct rng rng = {seed};
    knot **knots = GC_NEW_REFS(knot, KNOTS);
    GC_ROOT(knots);
    gc_weak **witnesses = GC_NEW_REFS(gc_weak, KNOTS);
    GC_ROOT(witnesses);
    for (long id = 0; id < KNOTS; id++) {
        GC_SET(knots[id], new_knot(&rng, id, seed % 2 == 0));
        GC_SET(witnesses[id], gc_weak_new(knots[id]));
        if (random_below(&rng, KNOTS) == 0)
            collect();
    }
    for (long id = 0; id < KNOTS; id++)
        tie(&rng, knots, id);
    predict();
    drop_all((node **)knots + ROOTS, KNOTS - ROOTS);
    if (seed % 3 == 0)
        allocate_through_flips(1);
    collect();
    check_fates(witnesses);
}

Test(tangle, lives_and_dies_as_the_model_says)
{
    for (uint64_t seed = 1; seed <= 30; seed++)
        run_tangle(seed);
}
