/* Flips that several threads trace.  Each thread keeps building a tangle: a
 * tree in which each knot has one more link, to some other knot. */
#include "work.h"

#include "support/random.h"

#include <sched.h>
#include <string.h>
#include <sys/mman.h>

enum { THREADS = 4, KNOTS = 20000, TEAM_FLIPS = 10 };

typedef struct knot {
    struct knot *left, *right, *other;
    size_t number;
    size_t hash;
    size_t round;
} knot;
GC_TYPE(knot, left, right, other);
typedef knot untyped_knot;

static struct design {
    size_t reach; /* of the links to other knots */
    size_t untyped_percent;
} design;

static int log_fd;
static _Atomic bool is_done;

/* The library asks this, so there are teams of every size on any machine. */
int sched_getaffinity(pid_t pid, size_t size, cpu_set_t *set)
{
    (void)pid;
    memset(set, 0xff, size);
    return 0;
}

static size_t other_of(size_t number)
{
    return (number + random_below(&(struct rng){number}, design.reach)) % KNOTS;
}

/* Now and then an array, which may be bulky or large. */
static knot *new_knot(size_t number)
{
    struct rng rng = {~number};
    if (random_below(&rng, 100) < design.untyped_percent)
        return GC_NEW(untyped_knot);
    if (random_below(&rng, 1000) == 0)
        return GC_NEW_ARRAY(knot, 1 + random_below(&rng, 1000));
    return GC_NEW(knot);
}

/* The numbers are in the order of a walk. */
static knot *link_knots(knot **knots, size_t first, size_t end)
{
    if (first == end)
        return NULL;
    size_t middle = (first + 1 + end) / 2;
    GC_SET(knots[first]->left, link_knots(knots, first + 1, middle));
    GC_SET(knots[first]->right, link_knots(knots, middle, end));
    GC_SET(knots[first]->other, knots[other_of(first)]);
    return knots[first];
}

/* NULL if there is no room. */
static knot *new_tangle(void)
{
    knot **knots = GC_NEW_REFS(knot, KNOTS);
    GC_ROOT(knots);
    for (size_t i = 0; i < KNOTS; i++) {
        knot *each = knots != NULL ? new_knot(i) : NULL;
        if (each == NULL)
            return NULL;
        each->number = i;
        each->hash = i % 16 == 0 ? gc_hash(each) : 0;
        GC_SET(knots[i], each);
    }
    return link_knots(knots, 0, KNOTS);
}

static size_t stamp(knot *each, size_t number, size_t round)
{
    if (each == NULL)
        return number;
    REQUIRE(each->number == number);
    REQUIRE(number % 16 != 0 || each->hash == gc_hash(each));
    each->round = round;
    return stamp(each->right, stamp(each->left, number + 1, round), round);
}

/* A knot that was copied twice would have the stamp on one copy only. */
static void check_others(const knot *each, size_t round)
{
    for (; each != NULL; each = each->right) {
        REQUIRE(each->other->number == other_of(each->number));
        REQUIRE(each->other->round == round);
        check_others(each->left, round);
    }
}

static void *keep_building(void *unused)
{
    knot *tangle = NULL;
    GC_ROOT(tangle);
    for (size_t round = 1; !is_done; round++) {
        if (round % 3 == 1 || tangle == NULL) {
            tangle = NULL;
            tangle = new_tangle();
        }
        for (size_t i = 0; i < KNOTS; i++)
            (void)GC_NEW(knot);
        REQUIRE(tangle == NULL || stamp(tangle, 0, round) == KNOTS);
        check_others(tangle, round);
    }
    return unused;
}

/* The library's lines go to a file, and the test's own where they went. */
static void capture_log(void)
{
    stderr = fdopen(dup(STDERR_FILENO), "w");
    log_fd = memfd_create("log", 0);
    REQUIRE(setvbuf(stderr, NULL, _IONBF, 0) == 0);
    REQUIRE(dup2(log_fd, STDERR_FILENO) == STDERR_FILENO);
    REQUIRE(gc_set_option(GC_OPT_LOG, 1) == 0);
}

static size_t count_team_flips(void)
{
    static char text[MB];
    ssize_t length = pread(log_fd, text, sizeof text - 1, 0);
    REQUIRE(length >= 0 && (size_t)length < sizeof text - 1);
    return occurrences(text, ", threads 2") + occurrences(text, ", threads 3") +
           occurrences(text, ", threads 4");
}

static void skip_if_preloaded(void)
{
    if (mode_is_preloaded())
        skip_scenario("malloc's space is traced by one thread");
}

static void play(struct design chosen)
{
    pthread_t threads[THREADS];
    skip_if_preloaded();
    design = chosen;
    capture_log();
    for (size_t i = 0; i < THREADS; i++)
        threads[i] = spawn(keep_building, NULL);
    while (count_team_flips() < TEAM_FLIPS)
        usleep(5000);
    is_done = true;
    for (size_t i = 0; i < THREADS; i++)
        join(threads[i]);
}

void a_team_copies(void)
{
    play((struct design){.reach = 100});
}

void a_team_marks(void)
{
    play((struct design){.reach = 100, .untyped_percent = 30});
}

void a_team_copies_where_all_points_at_all(void)
{
    play((struct design){.reach = KNOTS});
}

void a_team_marks_where_all_points_at_all(void)
{
    play((struct design){.reach = KNOTS, .untyped_percent = 30});
}

void a_team_runs_out_of_room(void)
{
    REQUIRE(gc_set_option(GC_OPT_MAX_HEAP, 14 * MB) == 0);
    play((struct design){.reach = 100});
}

static sem_t has_allocated;

static void *allocate_and_rest(void *unused)
{
    make_garbage(2 * MB);
    sem_post(&has_allocated);
    while (!is_done)
        pause();
    return unused;
}

/* Whichever tracer comes to the tree shares it with one that has copied nothing
 * in the life of the process.  The arrays only keep them busy until then. */
static void pin_a_tree_among_arrays(void)
{
    for (int i = 0; i < 1000; i++)
        REQUIRE(gc_pin(GC_NEW_REFS(node, 800)) == 0);
    collect();
    spawn(allocate_and_rest, NULL);
    await_post(&has_allocated);
    make_garbage(2 * MB);
    collect();
    node *tree = make_tree(15, 1);
    REQUIRE(gc_pin(tree) == 0);
    REQUIRE(gc_get_stat(GC_STAT_COPIED_BYTES) == 0);
    collect();
    REQUIRE(gc_get_stat(GC_STAT_COPIED_BYTES) > MB && is_tree(tree, 15, 1));
}

void a_helper_makes_the_first_copies(void)
{
    skip_if_preloaded();
    for (int round = 0; round < 20; round++) {
        pid_t child = fork();
        if (child == 0) {
            pin_a_tree_among_arrays();
            _exit(EXIT_SUCCESS);
        }
        await_success(child);
    }
}
