#include "policy/nursery.h"

#include "os/lock.h"

#define LARGEST_NURSERY (64 * MB)

/* For each of several threads: to stop them costs more than to leave the cache.
 */
#define LEAST_SHARE (16 * MB)

/* Even if all of it survives, a nursery of so many bytes for each microsecond
 * takes half of the time at most. */
#define BYTES_PER_MICROSECOND ((size_t)300)
#define TINY_NURSERY (128 * KB)

/* In major flips. */
enum { REST = 8 };

/* What each minor flip scans anew, however little is young, is paid for by a
 * nursery that is so much larger. */
size_t fg_nursery_size(const struct nursery *nursery, size_t threads,
                       size_t room, uint64_t max_pause)
{
    if (max_pause != 0)
        return min_size(
            max_size(max_pause / MICROSECOND * BYTES_PER_MICROSECOND,
                     TINY_NURSERY),
            LEAST_NURSERY);
    size_t share =
        threads > 1 ? max_size(nursery->size, LEAST_SHARE) : nursery->size;
    size_t copies = nursery->survivors_move ? nursery->survival : 0;
    return min_size(threads * share, room / (100 + copies) * 100) +
           nursery->overhead;
}

/* A larger nursery gives objects longer to die, but leaves the cache. */
void fg_adapt_nursery(struct nursery *nursery, const struct flip_record *flip,
                      size_t spent, size_t threads)
{
    size_t size = spent / threads;
    if (flip->survived > spent / 12)
        nursery->size =
            min_size(max_size(2 * size, nursery->size), LARGEST_NURSERY);
    else if (flip->survived < spent / 16)
        nursery->size =
            max_size(min_size(size, nursery->size) / 2, LEAST_NURSERY);
    nursery->survival = flip->survived * 100 / max_size(spent, 1);
    nursery->overhead = flip->roots / 3 + 2 * flip->rescanned;
    nursery->survivors_move =
        flip->copied > flip->survived / 2 && nursery->survival < 50;
    nursery->spent += spent;
    nursery->promoted += flip->survived;

    /* After a rest, one look is enough to tell that nothing has changed. */
    if (nursery->has_rested && nursery->survival > 50 && size >= LEAST_NURSERY)
        nursery->rests = REST;
}

/* If most objects survive the nursery only to die old, minor flips trace them
 * for nothing.  Then only major flips are made for a while, with no barrier. */
void fg_judge_nursery(struct nursery *nursery, bool may_rest,
                      bool live_data_has_grown)
{
    bool was_futile =
        nursery->promoted > nursery->spent / 3 && !live_data_has_grown;
    nursery->has_rested = may_rest && nursery->rests != 0;
    if (nursery->has_rested) {
        nursery->rests--;
        nursery->size = min_size(nursery->size, LEAST_SHARE);
    } else {
        nursery->rests = may_rest && was_futile ? REST : 0;
    }
    nursery->spent = nursery->promoted = 0;
}
