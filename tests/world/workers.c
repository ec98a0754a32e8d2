/* Flips that several threads trace.  Each thread keeps building a tangle: a
 * tree in which each knot has one more link, to some other knot. */
#include "work.h"

#include "support/random.h"

#include <sched.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/single_threaded.h>
#include <sys/stat.h>

enum { THREADS = 4, KNOTS = 20000, PARALLEL_FLIPS = 10 };

typedef struct knot {
    struct knot *left, *right, *other;
    size_t number;
    size_t hash;
    size_t round;
} knot;
GC_TYPE(knot, left, right, other);
typedef knot untyped_knot;
typedef knot traced_knot;

/* A worker would see the flipping thread's variable, but has its own id. */
static _Thread_local pid_t own_id;

static void trace_knot(traced_knot *each, gc_visitor *visitor)
{
    REQUIRE(own_id == gettid());
    gc_visit(visitor, &each->left);
    gc_visit(visitor, &each->right);
    gc_visit(visitor, &each->other);
}
GC_TYPE_TRACED(traced_knot, trace_knot);

static struct design {
    size_t reach; /* of the links to other knots */
    size_t untyped_percent;
    size_t traced_percent;
} design;

static int log_fd;
static _Atomic bool is_done;

/* The library asks this, so there are several workers on any machine. */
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
    if (random_below(&rng, 100) < design.traced_percent)
        return GC_NEW(traced_knot);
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
    own_id = gettid();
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

static size_t count_parallel_flips(void)
{
    static char text[MB];
    ssize_t length = pread(log_fd, text, sizeof text - 1, 0);
    REQUIRE(length >= 0 && (size_t)length < sizeof text - 1);
    return occurrences(text, ", threads 2") + occurrences(text, ", threads 3") +
           occurrences(text, ", threads 4");
}

static size_t count_threads(void)
{
    struct stat status;
    REQUIRE(stat("/proc/self/task", &status) == 0);
    return status.st_nlink - 2;
}

static void play(struct design chosen)
{
    pthread_t threads[THREADS];
    design = chosen;
    capture_log();
    for (size_t i = 0; i < THREADS; i++)
        threads[i] = spawn(keep_building, NULL);
    while (count_parallel_flips() < PARALLEL_FLIPS)
        usleep(5000);
    is_done = true;
    for (size_t i = 0; i < THREADS; i++)
        join(threads[i]);
}

/* A program may have a function of this name, as Graphviz does.  Starting a
 * worker must not call it. */
void own_clone(void) __asm__("clone");
void own_clone(void)
{
    abort();
}

void workers_mark(void)
{
    play((struct design){.reach = 100, .untyped_percent = 30});
}

void workers_mark_where_all_points_at_all(void)
{
    play((struct design){.reach = KNOTS, .untyped_percent = 30});
}

void workers_leave_trace_functions_to_the_program(void)
{
    play((struct design){
        .reach = KNOTS, .untyped_percent = 10, .traced_percent = 30});
}

void workers_mark_in_a_full_heap(void)
{
    REQUIRE(gc_set_option(GC_OPT_MAX_HEAP, 14 * MB) == 0);
    play((struct design){.reach = 100});
}

static size_t parallel_flips_of_one_thread(size_t workers)
{
    size_t before = count_parallel_flips();
    REQUIRE(gc_set_option(GC_OPT_WORKERS, workers) == 0);
    for (uint64_t end = gc_get_stat(GC_STAT_FLIPS) + 4;
         gc_get_stat(GC_STAT_FLIPS) < end;) {
        knot *tangle = new_tangle();
        REQUIRE(stamp(tangle, 0, 1) == KNOTS);
        GC_ROOT(tangle);
        for (uint64_t flips = gc_get_stat(GC_STAT_FLIPS);
             gc_get_stat(GC_STAT_FLIPS) == flips;)
            (void)GC_NEW(knot);
        REQUIRE(count_threads() == 1 && stamp(tangle, 0, 2) == KNOTS);
    }
    return count_parallel_flips() - before;
}

void one_thread_has_workers_only_during_a_flip(void)
{
    if (mode_is_sliced())
        skip_scenario("the shortest slices are not worth a worker");
    design = (struct design){.reach = 100, .untyped_percent = 30};
    capture_log();
    REQUIRE(parallel_flips_of_one_thread(1) == 0);
    REQUIRE(parallel_flips_of_one_thread(0) != 0);
    REQUIRE(__libc_single_threaded);
}
