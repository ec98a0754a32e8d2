/* The primitives on pairs, vectors, strings and symbols.  The caller has
 * rooted `args`: those that allocate just read it again afterwards. */
#include "lisp.h"

#include <string.h>

static value eq_p(const value *args)
{
    return boolean(args[0] == args[1]);
}

static value null_p(const value *args)
{
    return boolean(args[0] == NIL);
}

static value pair_p(const value *args)
{
    return boolean(is(args[0], PAIR));
}

static value string_p(const value *args)
{
    return boolean(is(args[0], STRING));
}

static value make_pair(const value *args)
{
    pair *p = GC_NEW(pair);
    *p = (pair){{PAIR}, args[0], args[1]};
    return &p->head;
}

static value get_car(const value *args)
{
    return car(args[0]);
}

static value get_cdr(const value *args)
{
    return cdr(args[0]);
}

static value set_car(const value *args)
{
    GC_SET(AS_PAIR(args[0])->car, args[1]);
    return NIL;
}

static value set_cdr(const value *args)
{
    GC_SET(AS_PAIR(args[0])->cdr, args[1]);
    return NIL;
}

static value make_vector(const value *args)
{
    intptr_t length = as_integer(args[0]);
    if (length < 0)
        fail("negative length", args[0]);
    vector *v = GC_NEW_FLEX(vector, items, (size_t)length);
    v->head.kind = VECTOR;
    v->length = (size_t)length;
    for (size_t i = 0; i < v->length; i++)
        v->items[i] = args[1];
    return &v->head;
}

static value vector_length(const value *args)
{
    return integer((intptr_t)AS_VECTOR(args[0])->length);
}

static value *vector_item(const value *args)
{
    vector *v = AS_VECTOR(args[0]);
    size_t index = (size_t)as_integer(args[1]);
    if (index >= v->length)
        fail("index out of range", args[1]);
    return &v->items[index];
}

static value vector_ref(const value *args)
{
    return *vector_item(args);
}

static value vector_set(const value *args)
{
    GC_SET(*vector_item(args), args[2]);
    return NIL;
}

static value string_append(const value *args)
{
    size_t left = AS_STRING(args[0])->length;
    size_t right = AS_STRING(args[1])->length;
    string *s = new_string(left + right);
    memcpy(s->text, AS_STRING(args[0])->text, left);
    memcpy(s->text + left, AS_STRING(args[1])->text, right);
    return &s->head;
}

static value string_equal(const value *args)
{
    return boolean(strcmp(AS_STRING(args[0])->text, AS_STRING(args[1])->text) ==
                   0);
}

static value string_to_symbol(const value *args)
{
    return (value)intern(AS_STRING(args[0]));
}

static value symbol_to_string(const value *args)
{
    return (value)AS_SYMBOL(args[0])->name;
}

const primitive data_primitives[] = {
    {"eq?", 2, false, eq_p},
    {"null?", 1, false, null_p},
    {"pair?", 1, false, pair_p},
    {"string?", 1, false, string_p},
    {"cons", 2, true, make_pair},
    {"car", 1, false, get_car},
    {"cdr", 1, false, get_cdr},
    {"set-car!", 2, false, set_car},
    {"set-cdr!", 2, false, set_cdr},
    {"make-vector", 2, true, make_vector},
    {"vector-length", 1, false, vector_length},
    {"vector-ref", 2, false, vector_ref},
    {"vector-set!", 3, false, vector_set},
    {"string-append", 2, true, string_append},
    {"string=?", 2, false, string_equal},
    {"string->symbol", 1, true, string_to_symbol},
    {"symbol->string", 1, false, symbol_to_string},
    {NULL, 0, false, NULL},
};
