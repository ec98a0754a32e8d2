/* A space is one way to keep objects in blocks.  Each has the same operations,
 * and its own accounts.  All of this needs the heap's lock. */
#ifndef FG_SPACE_SPACE_H
#define FG_SPACE_SPACE_H

#include "heap/block.h"

/* What is shown the slots of objects and of roots.  See enum slot_kind. */
struct gc_visitor {
    void (*exact)(gc_visitor *visitor, any_pointer *slots, size_t count);
    void (*cursors)(gc_visitor *visitor, any_pointer *slots, size_t count);
    void (*ambiguous)(gc_visitor *visitor, const any_word *words, size_t count);
};

/* The sweep of one block. */
struct sweep {
    unsigned mark;  /* the state bit of the objects that the trace reached */
    unsigned alive; /* that, and OLD if the trace spared the old objects */
    unsigned kept;  /* the bits that a survivor's state keeps */
    size_t tally;   /* bytes reached, if the objects have headers */

    /* The space adds its bytes to these. */
    size_t survived; /* of those that were reached */
    size_t pinned;
};

struct space {
    enum role role;
    unsigned flags; /* of its pages, between flips */
    size_t bytes;   /* in its blocks */

    /* The object that `address` points into or just past, or NULL.  Several
     * workers may ask at once. */
    char *(*find)(struct block *block, const char *address);

    /* The bytes of an object that are the program's; and all that it takes. */
    size_t (*size)(const struct block *block, const char *object);
    size_t (*extent)(const struct block *block, const char *object);

    /* Shows the slots in bytes [from, to) of it, and perhaps others of it. */
    void (*visit)(char *object, size_t from, size_t to, gc_visitor *visitor);

    /* Frees the dead, and takes the marks off the living.  False if the block
     * is then of no use, and should be dropped. */
    bool (*sweep)(struct block *block, struct sweep *sweep);
    void (*drop)(struct block *block);
};

/* The blocks of all spaces, by BY_STATE. */
struct generations {
    struct block *young; /* allocated in since the last flip */
    struct block *old;   /* all the others, and those of headerless objects */
    size_t spent;        /* bytes given to threads since the last flip */
    size_t stepped_over; /* of survivors, by them, since the last major flip */
    uint8_t sweeps;      /* that incremental cycles have begun */
    bool has_untyped;    /* an object may hold ambiguous words */
};
extern FG_HIDDEN struct generations fg_generations;

/* Whether an incremental cycle has yet to sweep the block.  Until it has, the
 * objects without CYCLE_MARKED are dead, and nothing may be allocated there. */
FG_INLINE bool is_unswept(const struct block *block)
{
    return block->sweeps != fg_generations.sweeps;
}

/* A block of at least `size` bytes for the space, among the old ones; NULL if
 * there is no memory. */
struct block *fg_enlarge_space(struct space *space, size_t size);

/* Moves a block to the young ones, and counts `bytes` of it as spent. */
void fg_make_young(struct block *block, size_t bytes);

/* Takes it out of its space's accounts.  The second also frees it. */
void fg_leave_space(struct block *block);
void fg_drop_from_space(struct block *block);

/* A visitor's answer to words that it has no use for. */
void fg_ignore_words(gc_visitor *visitor, const any_word *words, size_t count);

/* Operations for a space whose blocks have one object each. */
char *fg_find_only_object(struct block *block, const char *address);
size_t fg_size_of_only_object(const struct block *block, const char *object);
bool fg_sweep_only_object(struct block *block, struct sweep *sweep);

#endif
