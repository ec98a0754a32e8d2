#include "policy/record.h"

struct totals fg_totals;

void fg_add_to_totals(const struct flip_record *flip)
{
    bool minor = flip->kind == MINOR;
    ASSERT(flip->failure == NULL && flip->copied <= flip->survived);
    fg_totals.pause += flip->pause;
    fg_totals.longest_pause = max_size(fg_totals.longest_pause, flip->pause);
    if (flip->kind == SLICE)
        return;
    fg_totals.flips++;
    fg_totals.minor_flips += minor;
    fg_totals.live = (minor ? fg_totals.live : 0) + flip->survived;
    fg_totals.copied += flip->copied;
    fg_totals.pinned = flip->pinned;
}
