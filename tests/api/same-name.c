#include "same-name.h"

#include <flipgc.h>

typedef struct {
    void *pointer;
    long number;
} record, entry;
GC_TYPE(record, pointer);

void *make_other_record(void)
{
    return GC_NEW(record);
}

void *make_undeclared_entry(void)
{
    return GC_NEW(entry);
}
