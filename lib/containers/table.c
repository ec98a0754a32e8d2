/* Linear probing, at most half full. */
#include "containers/table.h"

#include <string.h>

enum { FIRST_CAPACITY = 64 };

static struct entry *entries(const struct table *table)
{
    return (struct entry *)table->storage.start;
}

static size_t home(const struct table *table, uintptr_t key)
{
    return scramble(key) & (table->capacity - 1);
}

/* The key's entry, or the unused one where it belongs. */
static struct entry *probe(const struct table *table, uintptr_t key)
{
    size_t i = home(table, key);
    while (entries(table)[i].key != key && entries(table)[i].key != 0)
        i = (i + 1) & (table->capacity - 1);
    return &entries(table)[i];
}

static bool resize(struct table *table, size_t capacity)
{
    if (!fg_grow_region(&table->spare, capacity * sizeof(struct entry)))
        return false;
    struct table resized = {table->spare, table->storage, capacity,
                            table->count};
    memset(entries(&resized), 0, capacity * sizeof(struct entry));
    FOR_EACH_ENTRY (entry, table)
        *probe(&resized, entry->key) = *entry;
    fg_shrink_region(&resized.spare, 0);
    *table = resized;
    return true;
}

struct entry *fg_table_find(const struct table *table, uintptr_t key)
{
    if (table->count == 0)
        return NULL;
    struct entry *entry = probe(table, key);
    return entry->key != 0 ? entry : NULL;
}

struct entry *fg_table_add(struct table *table, uintptr_t key)
{
    struct entry *entry = fg_table_find(table, key);
    if (entry != NULL)
        return entry;
    if (table->count >= table->capacity / 2 &&
        !resize(table, max_size(2 * table->capacity, FIRST_CAPACITY)))
        return NULL;
    entry = probe(table, key);
    *entry = (struct entry){key, 0};
    table->count++;
    return entry;
}

/* Entries that had to probe past the hole move back into it. */
static void close_up(struct table *table, struct entry *entry)
{
    struct entry *all = entries(table);
    size_t mask = table->capacity - 1;
    size_t hole = (size_t)(entry - all);
    for (size_t i = (hole + 1) & mask; all[i].key != 0; i = (i + 1) & mask) {
        if (((i - home(table, all[i].key)) & mask) >= ((i - hole) & mask)) {
            all[hole] = all[i];
            hole = i;
        }
    }
    all[hole].key = 0;
    table->count--;
}

/* Flips walk tables, so one that was once large must not stay so. */
static void shrink_if_sparse(struct table *table)
{
    if (table->capacity > 64 * FIRST_CAPACITY &&
        table->count < table->capacity / 16)
        resize(table, table->capacity / 4);
}

void fg_table_remove(struct table *table, struct entry *entry)
{
    close_up(table, entry);
    shrink_if_sparse(table);
}

/* It shrinks first, since a table that this empties is likely to fill again. */
void fg_table_remove_if(struct table *table,
                        bool (*is_done)(struct entry *entry, void *context),
                        void *context)
{
    shrink_if_sparse(table);
    FOR_EACH_ENTRY (entry, table)
        while (entry->key != 0 && is_done(entry, context))
            close_up(table, entry);
}

void fg_table_clear(struct table *table)
{
    fg_shrink_region(&table->storage, 0);
    table->capacity = 0;
    table->count = 0;
}

struct entry *fg_table_next(const struct table *table, struct entry *previous)
{
    size_t i = previous == NULL ? 0 : (size_t)(previous - entries(table)) + 1;
    for (; i < table->capacity; i++)
        if (entries(table)[i].key != 0)
            return &entries(table)[i];
    return NULL;
}
