/* Chains of four records, each with a string of 16 to 144 bytes. */
#ifndef BENCH_CHAINS_H
#define BENCH_CHAINS_H

#include "workload.h"

enum { CHAIN_LENGTH = 4, SHORTEST_TEXT = 16, LONGEST_TEXT = 144 };

typedef struct record {
    struct record *next;
    char *text;
    size_t size;
    uint64_t stamp;
} record;
GC_TYPE(record, next, text);

static inline record *new_chain(uint64_t *seed)
{
    record *chain = NULL;
    char *text = NULL;
    GC_ROOT(chain, text);
    for (int i = 0; i < CHAIN_LENGTH; i++) {
        size_t size = random_between(seed, SHORTEST_TEXT, LONGEST_TEXT);
        text = new_text(size);
        record *r = GC_NEW(record);
        *r = (record){chain, text, size, *seed};
        chain = r;
    }
    return chain;
}

static inline void free_chain(record *chain)
{
    while (chain != NULL) {
        record *next = chain->next;
        free(chain->text);
        free(chain);
        chain = next;
    }
}

struct totals {
    uint64_t checksum;
    size_t live;
};

static inline void add_chain(struct totals *totals, const record *r)
{
    for (; r != NULL; r = r->next) {
        totals->checksum += r->stamp * (unsigned char)r->text[r->size - 2];
        totals->live += with_header(sizeof *r) + with_header(r->size);
    }
}

#endif
