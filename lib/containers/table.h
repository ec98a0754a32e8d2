/* A hash table from nonzero words to words.  A zeroed one is empty. */
#ifndef FG_CONTAINERS_TABLE_H
#define FG_CONTAINERS_TABLE_H

#include "os/memory.h"

struct entry {
    uintptr_t key; /* 0 in an unused entry */
    uintptr_t value;
};

struct table {
    struct region storage;
    struct region spare; /* where the next, larger storage is built */
    size_t capacity;
    size_t count;
};

/* The key's entry, good until the table next changes; or NULL. */
struct entry *fg_table_find(const struct table *table, uintptr_t key);

/* The same, but it adds a missing key with value 0.  NULL without memory. */
struct entry *fg_table_add(struct table *table, uintptr_t key);

void fg_table_remove(struct table *table, struct entry *entry);
void fg_table_clear(struct table *table);

/* Removes the entries that `is_done` chooses.  It may be asked twice about one
 * that stays. */
void fg_table_remove_if(struct table *table,
                        bool (*is_done)(struct entry *entry, void *context),
                        void *context);

/* The entry after `previous`, or the first one if that is NULL. */
struct entry *fg_table_next(const struct table *table, struct entry *previous);

#define FOR_EACH_ENTRY(each, table)                                            \
    for (struct entry *each /* NOLINT(*-parentheses) */ =                      \
             fg_table_next(table, NULL);                                       \
         (each) != NULL; (each) = fg_table_next(table, each))

#endif
