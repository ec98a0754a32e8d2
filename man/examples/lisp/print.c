/* The printer: values to text.  It never allocates, so it needs no roots. */
#include "lisp.h"

#include <inttypes.h>

/* Deeper structure, which is probably a cycle, is cut short. */
#define MAX_DEPTH 1000

typedef struct printer {
    FILE *out;
    bool quoted;
    unsigned depth;
} printer;

static void print(printer p, value v);

static void put(printer p, const char *text)
{
    (void)fputs(text, p.out);
}

static void print_quoted(printer p, const char *text)
{
    put(p, "\"");
    for (; *text != '\0'; text++) {
        if (*text == '"' || *text == '\\' || *text == '\n')
            put(p, "\\");
        (void)putc(*text == '\n' ? 'n' : *text, p.out);
    }
    put(p, "\"");
}

static void print_list(printer p, value list)
{
    for (const char *gap = "("; is(list, PAIR); list = cdr(list), gap = " ") {
        put(p, gap);
        print(p, car(list));
    }
    if (list != NIL) {
        put(p, " . ");
        print(p, list);
    }
    put(p, ")");
}

static void print_vector(printer p, const vector *v)
{
    put(p, "#(");
    for (size_t i = 0; i < v->length; i++) {
        put(p, i == 0 ? "" : " ");
        print(p, v->items[i]);
    }
    put(p, ")");
}

static void print(printer p, value v)
{
    if (++p.depth > MAX_DEPTH)
        put(p, "...");
    else if (is_integer(v))
        (void)fprintf(p.out, "%" PRIdPTR, as_integer(v));
    else if (is(v, PAIR))
        print_list(p, v);
    else if (is(v, VECTOR))
        print_vector(p, AS_VECTOR(v));
    else if (is(v, SYMBOL))
        put(p, AS_SYMBOL(v)->name->text);
    else if (is(v, STRING))
        (p.quoted ? print_quoted : put)(p, AS_STRING(v)->text);
    else if (is(v, CLOSURE) || is(v, PORT))
        put(p, is(v, PORT) ? "#<port>" : "#<procedure>");
    else if (v == TRUE || v == FALSE)
        put(p, v == TRUE ? "#t" : "#f");
    else
        put(p, v == NIL ? "()" : "#<eof>");
}

void print_value(value v, bool quoted, FILE *out)
{
    print((printer){out, quoted, 0}, v);
}
