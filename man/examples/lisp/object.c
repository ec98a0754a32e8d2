/* Lists and strings, for the rest of the interpreter. */
#include "lisp.h"

#include <string.h>

/* Stores into the newest object need no GC_SET. */
value cons(value first, value rest)
{
    GC_ROOT(first, rest);
    pair *p = GC_NEW(pair);
    *p = (pair){{PAIR}, first, rest};
    return &p->head;
}

size_t list_length(value list)
{
    size_t length = 0;
    for (; list != NIL; list = cdr(list))
        length++;
    return length;
}

string *new_string(size_t length)
{
    string *s = GC_NEW_FLEX(string, text, length + 1);
    s->head.kind = STRING;
    s->length = length;
    return s;
}

string *copy_string(const char *text)
{
    string *s = new_string(strlen(text));
    memcpy(s->text, text, s->length);
    return s;
}
