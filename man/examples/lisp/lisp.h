/* A small Lisp on flipgc, for GC_PRECISE | GC_GENERATIONAL.
 *
 * One convention runs through it: a function that allocates roots the
 * arguments that it needs afterwards, so a caller roots only what it needs
 * itself.  Nothing checks for NULL, since running out of memory throws. */
#ifndef LISP_H
#define LISP_H

#include <flipgc.h>
#include <setjmp.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

/* ---- Values ---- */

/* Every object starts with its kind, and a value points to that. */
enum kind { PAIR, SYMBOL, STRING, VECTOR, CLOSURE, PORT };
typedef struct object {
    enum kind kind;
} object;
typedef object *value;

/* A flip leaves alone what is not 8-byte aligned, so integers (odd) and the
 * constants (2 modulo 8) can sit in the same slots as pointers. */
static inline value immediate(uintptr_t bits)
{
    return (value)bits;
}
#define NIL immediate(0x02)
#define FALSE immediate(0x0a)
#define TRUE immediate(0x12)
#define END_OF_FILE immediate(0x1a)
#define INTEGER_MAX (INTPTR_MAX / 2)
#define INTEGER_MIN (INTPTR_MIN / 2)

typedef struct pair {
    object head;
    value car, cdr;
} pair;
GC_TYPE(pair, car, cdr);

typedef struct string {
    object head;
    size_t length;
    char text[]; /* ends with a NUL */
} string;
GC_TYPE(string);

typedef struct vector {
    object head;
    size_t length;
    value items[];
} vector;
GC_TYPE(vector, items);

/* A procedure written in C.  Its arguments are in an array that the caller
 * has rooted if `allocates`, so it can read them again after allocating. */
#define PRIMITIVE_MAX_ARITY 3
typedef struct primitive {
    const char *name;
    unsigned arity;
    bool allocates;
    value (*call)(const value *args);
} primitive;

typedef struct symbol {
    object head;
    string *name;
    value global;               /* NULL while unbound */
    const primitive *primitive; /* until the program redefines it */
    const struct syntax *syntax;
} symbol;
GC_TYPE(symbol, name, global, primitive, syntax);

/* ---- error.c ---- */

/* Where a throw lands.  Call push_catcher, then setjmp, and pop_catcher
 * whichever way that returns. */
typedef struct catcher {
    struct catcher *outer;
    gc_frame *roots;
    jmp_buf jump;
} catcher;

extern value thrown;
extern uintptr_t stack_limit;

void init_errors(void);
void push_catcher(catcher *here);
void pop_catcher(const catcher *here);
_Noreturn void throw_value(value what);
/* Throws the list (message culprit). */
_Noreturn void fail(const char *message, value culprit);

static inline void check_stack(void)
{
    if ((uintptr_t)__builtin_frame_address(0) < stack_limit)
        fail("recursion too deep", NIL);
}

/* ---- object.c ---- */

value cons(value first, value rest);
size_t list_length(value list);
string *new_string(size_t length);
/* `text` must lie outside the heap: the allocation might move it. */
string *copy_string(const char *text);

static inline bool is(value v, enum kind kind)
{
    return (uintptr_t)v % 8 == 0 && v->kind == kind;
}

static inline void *expect(value v, enum kind kind, const char *complaint)
{
    if (!is(v, kind))
        fail(complaint, v);
    return v;
}
#define AS_PAIR(v) ((pair *)expect(v, PAIR, "not a pair"))
#define AS_SYMBOL(v) ((symbol *)expect(v, SYMBOL, "not a symbol"))
#define AS_STRING(v) ((string *)expect(v, STRING, "not a string"))
#define AS_VECTOR(v) ((vector *)expect(v, VECTOR, "not a vector"))

static inline value car(value v)
{
    return AS_PAIR(v)->car;
}

static inline value cdr(value v)
{
    return AS_PAIR(v)->cdr;
}

static inline bool is_integer(value v)
{
    return (uintptr_t)v % 2 == 1;
}

static inline value integer(intptr_t n)
{
    return immediate((uintptr_t)n * 2 + 1);
}

static inline intptr_t as_integer(value v)
{
    if (!is_integer(v))
        fail("not an integer", v);
    return (intptr_t)v >> 1;
}

static inline value boolean(bool truth)
{
    return truth ? TRUE : FALSE;
}

/* ---- symbol.c ---- */

void init_symbols(void);
symbol *intern(string *name);
/* Keeps a symbol in the table even while nothing mentions it. */
void retain(symbol *name);
void define_global(symbol *name, value meaning);
size_t count_symbols(void);

/* ---- read.c and print.c ---- */

value read_value(FILE *in);
/* With `quoted`, strings are written so that they read back. */
void print_value(value v, bool quoted, FILE *out);

/* ---- The compiler, the evaluator and the primitives ---- */

void init_syntax(void);
/* Each table ends with a null name. */
void define_primitives(const primitive *table);
extern const primitive number_primitives[], data_primitives[],
    port_primitives[];
value evaluate(value form);

#endif
