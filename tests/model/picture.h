/* The model's picture of the heap.  It names objects by the index of their
 * record, and holds no address but in the roots. */
#ifndef TESTS_MODEL_PICTURE_H
#define TESTS_MODEL_PICTURE_H

#include "model.h"
#include "support/memory.h"
#include "support/require.h"

#include <flipgc.h>
#include <pthread.h>

/* Every object but a weak one is an array of these, however it is declared.
 * The data is a function of the object's tag. */
typedef struct {
    uintptr_t data;
    void *slot;
} pair;

enum kind {
    UNUSED,
    /* With exact slots. */
    STRUCT,
    WIDE_STRUCT,
    ARRAY,
    FLEXIBLE,
    TRACED,
    ONE_TRACED,
    REFERENCES,
    /* With cursors. */
    READER,
    READERS,
    TEXTS,
    /* With ambiguous ones. */
    LOOSE,
    UNTYPED,
    ALIGNED,
    FROM_MALLOC,
    /* With none. */
    ATOMIC,
    WEAK,
    KINDS
};

typedef uint16_t id;
enum { NOTHING = 0, RECORDS = 512, EDGES = 4 };

/* Edge i of an object is in a pair whose index is i modulo EDGES.  A weak
 * object has its key and its value for edges. */
struct edge {
    id target;
    uint16_t place;
    uintptr_t displacement; /* what a cursor or an ambiguous slot adds to the
                               address */
};
enum { KEY, VALUE };

struct record {
    enum kind kind;
    uintptr_t tag; /* unique in the process */
    size_t pairs;
    struct edge edges[EDGES];
    bool has_hash;
    size_t hash;
    enum { NO_FINALIZER, CHECKS, RESURRECTS } finalizer;

    /* Sticky: the object, or its key, has been unreachable at some time. */
    bool may_be_finalized;
    bool may_be_cleared;
};

/* The roots, by the first index of each sort. */
enum { IN_FRAME = 0, ADDED = 8, IN_RANGE = 12, PINNED = 14, ROOTS = 16 };

struct picture {
    pthread_mutex_t lock; /* against finalizers that run on other threads */
    struct script script;
    enum company company;
    bool may_fail;
    bool is_typed; /* with no untyped object, a flip is a single pass */
    size_t seat;
    uintptr_t serial;
    void *cells[ROOTS]; /* disguised, where pinned */
    id roots[ROOTS];
    struct record records[RECORDS];
};

/* An object and its record.  It is good until the next allocation. */
struct object {
    id id;
    void *address;
};

/* script.c: a number below `bound`, which is at most 65536. */
size_t choose(struct picture *picture, size_t bound);

/* script.c: `result`, which may be false only if calls may fail. */
bool succeeded(const struct picture *picture, bool result);

/* objects.c */
void *allocate_pairs(enum kind kind, size_t *pairs, size_t choice);
id add_record(struct picture *picture, enum kind kind, size_t pairs);
void write_data(const struct record *record, pair *pairs);
void check_data(const struct record *record, const pair *pairs);
struct picture *picture_of_tag(uintptr_t tag);
id id_of_tag(uintptr_t tag);
bool has_slots(const struct record *record);
struct object follow(const struct edge *edge, const pair *pairs);
extern struct picture pictures[SEATS];

/* roots.c */
bool add_roots(struct picture *picture);
void remove_roots(struct picture *picture);
struct object get_root(const struct picture *picture, size_t index);
void set_root(struct picture *picture, size_t index, struct object object);
struct object choose_object(struct picture *picture);

/* reach.c: which objects the picture says are reachable. */
enum reach {
    SURELY,   /* not through an ephemeron that may have been cleared */
    POSSIBLY, /* through any ephemeron whose key is reachable */
    AT_ALL    /* even through weak references, or from a finalizer */
};
void find_reachable(const struct picture *picture, enum reach reach,
                    bool reached[RECORDS]);

/* reach.c: sets the sticky flags.  It comes before anything that can make an
 * unreachable object reachable again. */
void note_unreachable(struct picture *picture);

/* compare.c: everything that the roots or `extra` lead to is as pictured. */
void compare_heap(struct picture *picture, struct object extra);

/* The steps of a script, in graph.c, lifetimes.c and flips.c. */
void make_object(struct picture *picture);
void store_pointer(struct picture *picture);
void copy_pointers(struct picture *picture);
void copy_between_objects(struct picture *picture);
void resize_object(struct picture *picture);
void move_root(struct picture *picture);
void free_object(struct picture *picture);

void make_weak(struct picture *picture);
void revive_from_weak(struct picture *picture);
void set_finalizer(struct picture *picture);
void run_finalizers(struct picture *picture);
void take_hash(struct picture *picture);

void collect_fully(struct picture *picture);
void allocate_until_flip(struct picture *picture);
void change_option(struct picture *picture);
void inspect_heap(struct picture *picture);

#endif
