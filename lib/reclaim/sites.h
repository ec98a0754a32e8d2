/* Call sites, and the label by which a block names its own.  A block with no
 * label has no site, and so is never taken for part of a leak. */
#ifndef FG_RECLAIM_SITES_H
#define FG_RECLAIM_SITES_H

#include "containers/vector.h"
#include "os/unwind.h"
#include "space/fixed.h"

/* Enough to see past a C++ container that was built without optimization. */
enum { CHAIN_LENGTH = 12 };

/* Return addresses, the innermost first. */
struct call_chain {
    size_t length;
    const char *calls[CHAIN_LENGTH];
};

/* A site's blocks get no label until it has allocated this much. */
#define SPARED_OF_EACH_SITE (128 * KB)

/* The label is the last word of a slot, which has to be that much larger. */
#define LABEL_SIZE WORD

enum verdict {
    UNDECIDED,
    LEAKS,
    HIDES /* a block was freed after a flip had found it unreachable */
};

struct site {
    struct call_chain chain;
    enum verdict verdict;
    bool is_logged;

    /* Bytes that are unreachable: by the latest flip, at the last verdict, and
     * the gains between the last three verdicts. */
    size_t lost;
    size_t lost_before;
    size_t gains[2];
};

struct sites {
    VECTOR(struct site) all;   /* the first stands for no site */
    VECTOR(uint32_t) of_large; /* their numbers, by descriptor */
    uint64_t key; /* of the labels that are valid; 0 while blocks get none */
};
extern FG_HIDDEN struct sites fg_sites;

FG_INLINE bool is_labelling(void)
{
    return __atomic_load_n(&fg_sites.key, __ATOMIC_ACQUIRE) != 0;
}

/* These two need the heap's lock.  Stopping voids the labels in slots, since
 * malloc's fast path would leave them there for the next block to inherit. */
bool fg_start_labelling(void);
void fg_stop_labelling(void);

/* The number for a block of `size` that the calling thread is about to get, or
 * 0 for none.  `caller` is the return address into the program.  It may take
 * the heap's lock. */
uint32_t fg_number_site(const void *caller, size_t size);

/* Every new large block needs this, with the heap locked. */
void fg_label_large(const struct block *block, uint32_t number);

/* A label is the site's number under a check that depends on the address, so
 * that neither the program's data nor a copy passes for one. */
FG_INLINE uint64_t blank_label(const char *slot)
{
    return scramble((uintptr_t)slot ^ fg_sites.key) | UINT64_C(1) << 63;
}

FG_INLINE void label_slot(char *slot, size_t size, uint32_t number)
{
    *(any_word *)(slot + size - LABEL_SIZE) =
        number != 0 ? blank_label(slot) ^ number : 0;
}

/* NULL for a block that has no label. */
FG_INLINE struct site *site_of(const struct block *block, const char *object)
{
    uint64_t number = 0;
    size_t index = (size_t)(block - fg_heap.blocks);
    if (block->role == LARGE_FIXED)
        number = index < fg_sites.of_large.length
                     ? fg_sites.of_large.items[index]
                     : 0;
    else if (is_labelling() && !block->is_guarded)
        number = blank_label(object) ^
                 *(const any_word *)(object + slot_size(block->size_class) -
                                     LABEL_SIZE);
    return number != 0 && number < fg_sites.all.length
               ? &fg_sites.all.items[number]
               : NULL;
}

#endif
