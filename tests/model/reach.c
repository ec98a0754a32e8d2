/* Reachability in the picture, by the definition and with no cleverness. */
#include "picture.h"

#include <string.h>

static bool is_followed(const struct record *record, size_t edge,
                        enum reach reach, const bool *reached)
{
    if (record->kind != WEAK || reach == AT_ALL)
        return true;
    return edge == VALUE && reached[record->edges[KEY].target] &&
           (reach == POSSIBLY || !record->may_be_cleared);
}

static bool spread(const struct picture *picture, enum reach reach,
                   bool *reached)
{
    bool has_grown = false;
    for (size_t i = 1; i < RECORDS; i++) {
        const struct record *record = &picture->records[i];
        for (size_t edge = 0; reached[i] && edge < EDGES; edge++) {
            id target = record->edges[edge].target;
            if (!reached[target] && is_followed(record, edge, reach, reached))
                reached[target] = has_grown = true;
        }
    }
    return has_grown;
}

void find_reachable(const struct picture *picture, enum reach reach,
                    bool reached[RECORDS])
{
    memset(reached, 0, RECORDS);
    reached[NOTHING] = true;
    for (size_t i = 0; i < ROOTS; i++)
        reached[picture->roots[i]] = true;
    for (size_t i = 1; reach == AT_ALL && i < RECORDS; i++)
        reached[i] |= picture->records[i].finalizer != NO_FINALIZER;
    while (spread(picture, reach, reached))
        continue;
}

void note_unreachable(struct picture *picture)
{
    bool reached[RECORDS];
    find_reachable(picture, SURELY, reached);
    for (size_t i = 1; i < RECORDS; i++) {
        struct record *record = &picture->records[i];
        if (!reached[i] && record->finalizer != NO_FINALIZER)
            record->may_be_finalized = true;
        if (record->kind == WEAK && !reached[record->edges[KEY].target])
            record->may_be_cleared = true;
    }
}
