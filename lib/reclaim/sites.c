/* A large program has more call chains than are worth remembering, and most of
 * them allocate little.  So a chain starts as a counter in a table of fixed
 * size, from which another may evict it, and becomes a site only when it has
 * used up what is spared. */
#include "reclaim/sites.h"

enum { COUNTERS = 1 << 18, PROBES = 16 };

/* One with a number never changes again, and is read without the lock. */
struct counter {
    uint64_t hash;
    uint32_t number;
    uint32_t bytes;
};

struct sites fg_sites;
static VECTOR(struct counter) counters;

static bool prepare(void)
{
    return RESERVE(counters, COUNTERS + PROBES) && fg_prepare_unwinding() &&
           (fg_sites.all.length != 0 ||
            APPEND(fg_sites.all, (struct site){.verdict = HIDES}));
}

bool fg_start_labelling(void)
{
    static uint64_t last_key;
    if (!prepare())
        return false;
    last_key = scramble(last_key + fg_fixed.secret) | 1;
    __atomic_store_n(&fg_sites.key, last_key, __ATOMIC_RELEASE);
    return true;
}

void fg_stop_labelling(void)
{
    __atomic_store_n(&fg_sites.key, 0, __ATOMIC_RELEASE);
}

void fg_label_large(const struct block *block, uint32_t number)
{
    size_t index = (size_t)(block - fg_heap.blocks);
    if (number != 0 && RESERVE(fg_sites.of_large, index + 1))
        fg_sites.of_large.length =
            max_size(fg_sites.of_large.length, index + 1);
    if (index < fg_sites.of_large.length)
        fg_sites.of_large.items[index] = number;
}

static uint64_t hash_of(const struct call_chain *chain)
{
    uint64_t hash = 0;
    for (size_t i = 0; i < chain->length; i++)
        hash = (hash ^ hash >> 29 ^ (uintptr_t)chain->calls[i]) *
               UINT64_C(0x9e3779b97f4a7c15);
    return scramble(hash);
}

static struct counter *first_counter(uint64_t hash)
{
    return &counters.items[hash % COUNTERS];
}

static uint32_t known_number(uint64_t hash)
{
    const struct counter *counter = first_counter(hash);
    for (size_t i = 0; i < PROBES; i++, counter++) {
        uint32_t number = __atomic_load_n(&counter->number, __ATOMIC_ACQUIRE);
        if (number != 0 && counter->hash == hash)
            return number;
    }
    return 0;
}

/* NULL if sites have taken every place. */
static struct counter *counter_for(uint64_t hash)
{
    struct counter *counter = first_counter(hash);
    struct counter *least = NULL;
    for (size_t i = 0; i < PROBES; i++, counter++) {
        if (counter->hash == hash)
            return counter;
        if (counter->number == 0 &&
            (least == NULL || counter->bytes < least->bytes))
            least = counter;
    }
    if (least != NULL) {
        least->hash = hash;
        least->bytes = 0;
    }
    return least;
}

static uint32_t count(uint64_t hash, const struct call_chain *chain,
                      size_t size)
{
    struct counter *counter = prepare() ? counter_for(hash) : NULL;
    if (counter == NULL)
        return 0;
    if (counter->bytes < SPARED_OF_EACH_SITE)
        counter->bytes +=
            (uint32_t)min_size(max_size(size, 1), SPARED_OF_EACH_SITE);
    else if (counter->number == 0 &&
             APPEND(fg_sites.all, (struct site){.chain = *chain}))
        __atomic_store_n(&counter->number, (uint32_t)fg_sites.all.length - 1,
                         __ATOMIC_RELEASE);
    return counter->number;
}

static bool is_prepared(void)
{
    if (LIKELY(__atomic_load_n(&fg_sites.all.length, __ATOMIC_ACQUIRE) != 0))
        return true;
    fg_lock_heap();
    bool prepared = prepare();
    fg_unlock_heap();
    return prepared;
}

uint32_t fg_number_site(const void *caller, size_t size)
{
    struct call_chain chain;
    if (!is_prepared())
        return 0;
    chain.length = fg_unwind(caller, chain.calls, CHAIN_LENGTH);
    uint64_t hash = hash_of(&chain);
    uint32_t number = known_number(hash);
    if (number == 0) {
        fg_lock_heap();
        number = count(hash, &chain, size);
        fg_unlock_heap();
    }
    return number;
}
