#include "reclaim/verdict.h"

#include "heap/settings.h"
#include "os/backtrace.h"
#include "os/file.h"
#include "reclaim/sites.h"

#define BULK (24 * MB)

static bool has_sites_to_log;

size_t fg_bulk(void)
{
    return fg_settings.max_heap != 0 ? min_size(fg_settings.max_heap / 8, BULK)
                                     : BULK;
}

/* Each of these ranks a site, and gives 0 for one that is no candidate. */
typedef size_t rank_fn(const struct site *site);

static size_t gain(const struct site *site)
{
    return excess(site->lost, site->lost_before);
}

static size_t steady_gain(const struct site *site)
{
    return min_size(site->gains[0], site->gains[1]);
}

/* For the other sites.  Their latest gain does not count, since it may be a
 * structure that was hidden all at once. */
static size_t earlier_loss(const struct site *site)
{
    return steady_gain(site) == 0 ? site->lost - site->gains[0] : 0;
}

struct candidates {
    size_t lost;
    size_t gain;
    size_t top_rank;
};

static struct candidates survey(rank_fn *rank)
{
    struct candidates found = {0, 0, 0};
    FOR_EACH (site, fg_sites.all) {
        if (site->verdict == UNDECIDED && rank(site) != 0) {
            found.lost += site->lost;
            found.gain += gain(site);
            found.top_rank = max_size(found.top_rank, rank(site));
        }
    }
    return found;
}

/* From the top, until the rest have lost less than `tolerated` together.  Sites
 * of nearly one rank go at once, since nothing tells them apart. */
static bool condemn(rank_fn *rank, size_t tolerated)
{
    bool any = false;
    for (struct candidates left; (left = survey(rank)).lost > tolerated;) {
        FOR_EACH (site, fg_sites.all)
            if (site->verdict == UNDECIDED &&
                rank(site) >= left.top_rank - left.top_rank / 8)
                site->verdict = LEAKS;
        any = true;
    }
    return any;
}

/* Flips may come at any rate, so time is measured in bytes lost.  The second
 * rule is for leaks that move on from one site to the next. */
enum finding fg_judge_sites(bool is_short)
{
    size_t bulk = fg_bulk();
    if (survey(gain).gain < (is_short ? bulk / 64 : bulk / 8))
        return NO_CHANGE;
    FOR_EACH (site, fg_sites.all) {
        site->gains[1] = site->gains[0];
        site->gains[0] = gain(site);
        site->lost_before = site->lost;
    }
    bool any =
        condemn(steady_gain, is_short ? survey(steady_gain).lost / 2 : bulk);
    any |= condemn(earlier_loss, bulk);
    if (any && fg_settings.log)
        __atomic_store_n(&has_sites_to_log, true, __ATOMIC_RELAXED);
    return any ? LEAK_FOUND : MORE_LOST;
}

static bool next_site_to_log(size_t *position, struct site *copy)
{
    bool found = false;
    fg_lock_heap();
    while (!found && *position < fg_sites.all.length) {
        struct site *site = &fg_sites.all.items[(*position)++];
        found = site->verdict == LEAKS && !site->is_logged;
        site->is_logged |= found;
        *copy = *site;
    }
    fg_unlock_heap();
    return found;
}

void fg_log_leaking_sites(void)
{
    struct site site;
    if (LIKELY(!__atomic_load_n(&has_sites_to_log, __ATOMIC_RELAXED)))
        return;
    __atomic_store_n(&has_sites_to_log, false, __ATOMIC_RELAXED);
    for (size_t position = 0; next_site_to_log(&position, &site);) {
        fg_say(
            "reclaiming a leak, of %zu KB so far, from the site below; if it "
            "only hides its pointers, set FLIPGC_RECLAIM=none",
            site.lost_before / KB);
        for (size_t i = 0; i < site.chain.length; i++)
            fg_say_location(site.chain.calls[i] - 1);
    }
}
