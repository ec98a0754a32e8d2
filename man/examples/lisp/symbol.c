/* The symbol table.  It holds its symbols weakly: one that nothing mentions
 * and that has no meaning can be made again, and nobody can tell. */
#include "lisp.h"

#include <string.h>

#define MIN_CAPACITY 256

/* Open addressing, at most half full.  A cleared reference keeps its slot,
 * and the probe sequences through it, until the table is rebuilt. */
static gc_weak **table;
static size_t capacity, used;

static value retained;

static size_t hash(const string *name)
{
    size_t sum = 5381;
    for (size_t i = 0; i < name->length; i++)
        sum = sum * 33 + (unsigned char)name->text[i];
    return sum * 0x9e3779b97f4a7c15U >> 32;
}

/* The index of the symbol, or of the empty slot where it belongs.  Unlike a
 * pointer to the slot, an index survives a flip. */
static size_t probe(const string *name)
{
    size_t i = hash(name) % capacity;
    for (; table[i] != NULL; i = (i + 1) % capacity) {
        const symbol *s = gc_weak_get(table[i]);
        if (s != NULL && strcmp(s->name->text, name->text) == 0)
            break;
    }
    return i;
}

size_t count_symbols(void)
{
    size_t count = 0;
    for (size_t i = 0; i < capacity; i++)
        count += table[i] != NULL && gc_weak_get(table[i]) != NULL;
    return count;
}

static void rebuild(void)
{
    size_t new_capacity = MIN_CAPACITY + 4 * count_symbols();
    gc_weak **fresh = GC_NEW_REFS(gc_weak, new_capacity);
    gc_weak **old = table; /* read after the allocation, which may move it */
    size_t old_capacity = capacity;

    table = fresh;
    capacity = new_capacity;
    used = 0;
    for (size_t i = 0; i < old_capacity; i++) {
        const symbol *s = old[i] != NULL ? gc_weak_get(old[i]) : NULL;
        if (s != NULL) {
            table[probe(s->name)] = old[i];
            used++;
        }
    }
}

symbol *intern(string *name)
{
    GC_ROOT(name);
    if (used >= capacity / 2)
        rebuild();
    size_t i = probe(name);
    if (table[i] != NULL)
        return gc_weak_get(table[i]);

    symbol *s = GC_NEW(symbol);
    s->head.kind = SYMBOL;
    s->name = name;
    GC_ROOT(s);
    GC_SET(table[i], gc_weak_new(s));
    used++;
    return s;
}

void retain(symbol *name)
{
    retained = cons(&name->head, retained);
}

void define_global(symbol *name, value meaning)
{
    GC_ROOT(name, meaning);
    if (name->global == NULL)
        retain(name);
    GC_SET(name->global, meaning);
    name->primitive = NULL;
}

void init_symbols(void)
{
    retained = NIL;
    gc_add_root(&retained);
    gc_add_root(&table);
}
