#include "space/tags.h"

#include "heap/settings.h"
#include "os/file.h"

void fg_weigh_tags(size_t tagged, size_t reached)
{
    static bool has_advised;
    if (!fg_settings.log || has_advised ||
        tagged < max_size(8 * MB, reached / 8))
        return;
    has_advised = true;
    fg_say(
        "%zu KB is kept by words that are pointers only if their top 16 bits "
        "are a tag; unless the program tags its pointers, set "
        "FLIPGC_TAGGED_POINTERS=0",
        tagged / KB);
}
