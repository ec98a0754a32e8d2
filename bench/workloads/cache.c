/* cache [scale]: a table of 1M entries with strings of 8 to 80 bytes; 1M
 * requests each make 16 short-lived entries and replace one old one. */
#include "workload.h"

enum { ENTRIES = 1000000, REQUESTS = 1000000, ENTRIES_PER_REQUEST = 16 };
enum { SHORTEST_TEXT = 8, LONGEST_TEXT = 80 };

typedef struct entry {
    struct entry *next;
    char *text;
    size_t size;
} entry;
GC_TYPE(entry, next, text);

static uint64_t seed = 1;

static entry *new_entry(entry *next)
{
    size_t size = random_between(&seed, SHORTEST_TEXT, LONGEST_TEXT);
    char *text = NULL;
    GC_ROOT(next, text);
    text = new_text(size);
    entry *e = GC_NEW(entry);
    *e = (entry){next, text, size};
    return e;
}

static void free_entries(entry *e)
{
    while (e != NULL) {
        entry *next = e->next;
        free(e->text);
        free(e);
        e = next;
    }
}

static uint64_t checksum(const entry *e, uint64_t sum)
{
    for (; e != NULL; e = e->next)
        sum = sum * 31 + e->size + (unsigned char)e->text[e->size - 2];
    return sum;
}

static uint64_t use_short_lived_entries(uint64_t sum)
{
    entry *list = NULL;
    for (int i = 0; i < ENTRIES_PER_REQUEST; i++)
        list = new_entry(list);
    sum = checksum(list, sum);
    if (BY_HAND)
        free_entries(list);
    return sum;
}

int main(int argc, char **argv)
{
    start_heap();
    double scale = scale_argument(argc, argv);
    size_t entries = scaled(ENTRIES, scale);
    entry **table = GC_NEW_REFS(entry, entries);
    GC_ROOT(table);
    for (size_t i = 0; i < entries; i++)
        GC_SET(table[i], new_entry(NULL));

    uint64_t sum = 0;
    for (size_t left = scaled(REQUESTS, scale); left > 0; left--) {
        sum = use_short_lived_entries(sum);
        size_t old = random_below(&seed, entries);
        if (BY_HAND)
            free_entries(table[old]);
        GC_SET(table[old], new_entry(NULL));
    }

    size_t live = with_header(entries * sizeof(entry *));
    for (size_t i = 0; i < entries; i++) {
        sum = checksum(table[i], sum);
        live += with_header(sizeof(entry)) + with_header(table[i]->size);
    }
    report(sum, live);
    return 0;
}
