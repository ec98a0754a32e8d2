/* The definitions that this library's wrappers hide: libc's, or those of a
 * library that was preloaded after this one. */
#ifndef FG_INTERPOSE_ORIGINALS_H
#define FG_INTERPOSE_ORIGINALS_H

#include "base/base.h"

struct original {
    const char *name;
    void *function; /* NULL until fg_find_originals */
};

/* The linker gathers these in one section, so that all can be found at once. */
#define ORIGINAL_ENTRY(symbol)                                                 \
    __extension__({                                                            \
        static struct original entry                                           \
            __attribute__((section("flipgc_originals"), used)) = {#symbol, 0}; \
        &entry;                                                                \
    })

void fg_find_originals(void);

FG_INLINE void *original_function(const struct original *original)
{
    if (UNLIKELY(original->function == NULL))
        fg_find_originals();
    return original->function;
}

#define ORIGINAL(name)                                                         \
    ((__typeof__(name) *)original_function(ORIGINAL_ENTRY(name)))

/* For dlopen.S: the function that it goes on to. */
void *fg_prepare_dlopen(void);

#endif
