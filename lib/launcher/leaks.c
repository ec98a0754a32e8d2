/* The leak report. */
#include "launcher/profile.h"

#include <stdlib.h>

struct leak {
    const struct tally *tally;
    uint64_t weight; /* of its direct leak, with all that that leads to */
};

static bool site_is_suppressed(const struct profile *profile,
                               const struct suppressions *suppressions,
                               const struct site *site)
{
    const struct call *calls[SITE_DEPTH];
    size_t count = calls_of(profile, site, calls);
    for (size_t i = 0; i < count; i++)
        if (is_suppressed(suppressions, calls[i]))
            return true;
    return false;
}

static int larger_first(uint64_t a, uint64_t b)
{
    return (a < b) - (a > b);
}

/* The heaviest direct leak, then those that it leads to, and so on. */
static int in_order_of_report(const void *left, const void *right)
{
    const struct leak *a = left;
    const struct leak *b = right;
    if (a->weight != b->weight)
        return larger_first(a->weight, b->weight);
    if (a->tally->cause != b->tally->cause)
        return larger_first(a->tally->cause, b->tally->cause);
    if (a->tally->fate != b->tally->fate)
        return a->tally->fate == DIRECT_LEAK ? -1 : 1;
    return larger_first(a->tally->bytes, b->tally->bytes);
}

/* Suppressing a leak suppresses those that it leads to. */
static size_t choose_leaks(const struct profile *profile, struct leak *leaks)
{
    struct suppressions suppressions = read_suppressions(suppressions_file());
    uint64_t *weights = new_array(profile->header.tally_count, sizeof *weights);
    size_t count = 0;
    for (size_t i = 0; i < profile->header.tally_count; i++) {
        const struct tally *tally = &profile->tallies[i];
        if (tally->fate != STILL_LIVE &&
            !site_is_suppressed(profile, &suppressions, &tally->site) &&
            !site_is_suppressed(profile, &suppressions,
                                &profile->tallies[tally->cause].site)) {
            leaks[count++].tally = tally;
            weights[tally->cause] += tally->bytes;
        }
    }
    for (size_t i = 0; i < count; i++)
        leaks[i].weight = weights[leaks[i].tally->cause];
    free(weights);
    qsort(leaks, count, sizeof *leaks, in_order_of_report);
    return count;
}

static void print_source(const struct call *call, const struct source *source,
                         FILE *stream)
{
    (void)fputs("flipgc:     ", stream);
    if (call->module != NULL)
        (void)fprintf(stream, "%s+", SHOWN(call->module->path));
    (void)fprintf(stream, "%#lx", call->offset);
    if (source->function != NULL)
        (void)fprintf(stream, " (%s)", SHOWN(source->function));
    if (source->file != NULL)
        (void)fprintf(stream, " at %s:%lu", SHOWN(source->file), source->line);
    (void)fputc('\n', stream);
}

static void print_leak(const struct profile *profile, const struct tally *leak,
                       FILE *stream)
{
    const struct call *calls[SITE_DEPTH];
    size_t count = calls_of(profile, &leak->site, calls);
    (void)fprintf(stream, "flipgc: " LEAK_HEADING(leak));
    (void)fputc('\n', stream);
    for (size_t i = 0; i < count; i++)
        for (size_t j = 0; j < calls[i]->source_count; j++)
            print_source(calls[i], &calls[i]->sources[j], stream);
}

/* Each child process reports too, so the total says whose it is. */
bool print_leaks(struct profile *profile, FILE *stream)
{
    symbolize(profile, true);
    struct leak *leaks = new_array(profile->header.tally_count, sizeof *leaks);
    size_t count = choose_leaks(profile, leaks);
    uint64_t bytes = 0;
    for (size_t i = 0; i < count; i++) {
        print_leak(profile, leaks[i].tally, stream);
        bytes += leaks[i].tally->bytes;
    }
    if (count > 0)
        (void)fprintf(
            stream,
            "flipgc: %s (process %d) leaked %lu byte%s from %zu site%s\n",
            SHOWN(profile->header.program), profile->header.process, bytes,
            plural(bytes), count, plural(count));
    free(leaks);
    return count > 0;
}
