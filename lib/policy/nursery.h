/* How large the nursery is, and whether minor flips pay at all. */
#ifndef FG_POLICY_NURSERY_H
#define FG_POLICY_NURSERY_H

#include "policy/record.h"

#define LEAST_NURSERY (4 * MB)

struct nursery {
    size_t size; /* for each thread, if there is room */

    /* What the last minor flip found. */
    size_t survival; /* in percent */
    size_t overhead; /* bytes of roots and old objects that it had to scan */
    bool survivors_move;

    /* Since the last major flip. */
    size_t spent;
    size_t promoted;

    unsigned rests;  /* major flips to go before minor ones are tried */
    bool has_rested; /* until the last one */
};
#define FIRST_NURSERY                                                          \
    {                                                                          \
        .size = LEAST_NURSERY, .survival = 25, .survivors_move = true          \
    }

/* For all `threads` together, which have `room` for it and its survivors. */
size_t fg_nursery_size(const struct nursery *nursery, size_t threads,
                       size_t room, uint64_t max_pause);

/* After a minor flip of `spent` new bytes; and after a major one. */
void fg_adapt_nursery(struct nursery *nursery, const struct flip_record *flip,
                      size_t spent, size_t threads);
void fg_judge_nursery(struct nursery *nursery, bool may_rest,
                      bool live_data_has_grown);

#endif
