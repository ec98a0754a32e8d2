/* Turns bytes into steps. */
#include "picture.h"

#include "support/thread.h"

#include <string.h>

struct picture pictures[SEATS];

static size_t next_byte(struct script *script)
{
    if (script->length == 0)
        return 0;
    script->length--;
    return script->bytes ? *script->bytes++ : random_below(&script->rng, 256);
}

size_t choose(struct picture *picture, size_t bound)
{
    size_t number = next_byte(&picture->script);
    if (bound > 256)
        number = number << 8 | next_byte(&picture->script);
    return number % bound;
}

bool succeeded(const struct picture *picture, bool result)
{
    REQUIRE(result || (picture->may_fail && errno == ENOMEM));
    return result;
}

/* The shares add up to 256. */
static const struct {
    size_t share;
    void (*take)(struct picture *);
} steps[] = {
    {80, make_object},   {68, store_pointer},       {8, copy_pointers},
    {16, resize_object}, {8, copy_between_objects}, {16, move_root},
    {2, free_object},    {20, make_weak},           {8, revive_from_weak},
    {12, set_finalizer}, {2, run_finalizers},       {8, take_hash},
    {2, collect_fully},  {1, change_option},        {4, allocate_until_flip},
    {1, inspect_heap},
};

static void take_step(struct picture *picture)
{
    size_t index = 0;
    for (size_t left = choose(picture, 256); left >= steps[index].share;)
        left -= steps[index++].share;
    errno = 0;
    steps[index].take(picture);
}

static void take_steps(struct picture *picture)
{
    GC_ROOT_ARRAY(picture->cells, ADDED);
    uint64_t flips = gc_get_stat(GC_STAT_FLIPS);
    while (picture->script.length > 0) {
        take_step(picture);
        uint64_t before = flips;
        flips = gc_get_stat(GC_STAT_FLIPS);
        if (flips != before || picture->script.length == 0)
            compare_heap(picture, (struct object){NOTHING, NULL});
    }
}

static void restore_options(const size_t *values)
{
    for (gc_option option = GC_OPT_MAX_HEAP; option <= GC_OPT_STRESS; option++)
        REQUIRE(gc_set_option(option, values[option]) == 0);
}

void run_script(struct script script, size_t seat, enum company company)
{
    size_t options[GC_OPT_STRESS + 1];
    for (gc_option option = GC_OPT_MAX_HEAP; option <= GC_OPT_STRESS; option++)
        options[option] = gc_get_option(option);

    struct picture *picture = &pictures[seat];
    pthread_mutex_lock(&picture->lock);
    picture->script = script;
    picture->seat = seat;
    picture->company = company;
    picture->may_fail = company == UNDER_FAULTS;
    picture->is_typed =
        script.bytes ? choose(picture, 2) : script.rng.state / SEATS % 2;
    if (add_roots(picture))
        take_steps(picture);
    remove_roots(picture);
    memset(picture->records, 0, sizeof picture->records);
    pthread_mutex_unlock(&picture->lock);

    if (company == ALONE)
        restore_options(options);
}

struct player {
    pthread_t thread;
    struct script script;
    size_t seat;
};

static void *play(void *argument)
{
    const struct player *player = argument;
    run_script(player->script, player->seat, AMONG_THREADS);
    return NULL;
}

/* The last seat is left for the caller. */
void run_scripts_together(size_t threads, uint64_t seed, size_t length)
{
    struct player players[SEATS - 1];
    REQUIRE(threads <= COUNT_OF(players));
    for (size_t i = 0; i < threads; i++) {
        players[i].script = (struct script){length, NULL, {seed + i}};
        players[i].seat = i;
        players[i].thread = spawn(play, &players[i]);
    }
    for (size_t i = 0; i < threads; i++)
        join(players[i].thread);
}
