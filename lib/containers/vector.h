/* A growing array whose elements never move.  A zeroed one is empty. */
#ifndef FG_CONTAINERS_VECTOR_H
#define FG_CONTAINERS_VECTOR_H

#include "os/memory.h"

#define VECTOR(T)                                                              \
    struct {                                                                   \
        union {                                                                \
            struct region region;                                              \
            __typeof__(T) *items;                                              \
        };                                                                     \
        size_t length;                                                         \
    }

/* Makes room for `count` elements in all; false if there is no memory. */
#define RESERVE(vector, count)                                                 \
    fg_grow_region(&(vector).region, (count) * sizeof *(vector).items)

/* Appends the element; false if there is no memory. */
#define APPEND(vector, ...)                                                    \
    (RESERVE(vector, (vector).length + 1) &&                                   \
     ((vector).items[(vector).length++] = (__VA_ARGS__), true))

/* Gives back the memory beyond the first `count` elements. */
#define TRIM(vector, count)                                                    \
    fg_shrink_region(&(vector).region, (count) * sizeof *(vector).items)

#define FOR_EACH(item, vector)                                                 \
    for (__typeof__((vector).items) item /* NOLINT(*-parentheses) */ =         \
             (vector).items;                                                   \
         (vector).length != 0 && (item) < (vector).items + (vector).length;    \
         (item)++)

#endif
