/* The reader: text to values. */
#include "lisp.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* The token being read.  It is outside the heap, so it stays where it is. */
static char *token;
static size_t token_capacity;

static void set_token(size_t index, int c)
{
    if (index == token_capacity) {
        char *larger = realloc(token, 2 * index + 64);
        if (larger == NULL)
            fail("out of memory", NIL);
        token = larger;
        token_capacity = 2 * index + 64;
    }
    token[index] = (char)c;
}

/* The next character that is neither space nor comment; it is not consumed. */
static int peek(FILE *in)
{
    bool in_comment = false;
    int c;
    while ((c = getc(in)) != EOF && (in_comment || c == ';' || isspace(c)))
        in_comment = c == ';' || (in_comment && c != '\n');
    return ungetc(c, in);
}

static bool ends_token(int c)
{
    return c == EOF || isspace(c) || strchr("()'\";", c) != NULL;
}

static value read_string(FILE *in)
{
    size_t length = 0;
    for (int c; (c = getc(in)) != '"';) {
        if (c == '\\' && (c = getc(in)) == 'n')
            c = '\n';
        if (c == EOF)
            fail("unfinished string", NIL);
        set_token(length++, c);
    }
    set_token(length, '\0');
    return (value)copy_string(token);
}

static value parse_token(void)
{
    char *end;
    long n = strtol(token, &end, 10);
    if (end != token && *end == '\0') {
        if (n < INTEGER_MIN || n > INTEGER_MAX)
            fail("integer overflow", (value)copy_string(token));
        return integer(n);
    }
    if (strcmp(token, "#t") == 0 || strcmp(token, "#f") == 0)
        return boolean(token[1] == 't');
    return (value)intern(copy_string(token));
}

static value read_atom(int c, FILE *in)
{
    size_t length = 0;
    do
        set_token(length++, c);
    while (!ends_token(c = getc(in)));
    (void)ungetc(c, in);
    set_token(length, '\0');
    return parse_token();
}

static value read_required(FILE *in)
{
    value v = read_value(in);
    if (v == END_OF_FILE)
        fail("unfinished form", NIL);
    return v;
}

static bool is_dot(value v)
{
    return is(v, SYMBOL) && strcmp(AS_SYMBOL(v)->name->text, ".") == 0;
}

/* `last` is the last pair, not the address of its cdr: a root must point to
 * the start of an object. */
static value read_list(FILE *in)
{
    pair *before = AS_PAIR(cons(NIL, NIL));
    pair *last = before;
    GC_ROOT(before, last);
    while (peek(in) != ')') {
        value item = read_required(in);
        if (is_dot(item)) {
            GC_SET(last->cdr, read_required(in));
            break;
        }
        GC_SET(last->cdr, cons(item, NIL));
        last = AS_PAIR(last->cdr);
    }
    if (peek(in) != ')')
        fail("more than one form after a dot", before->cdr);
    (void)getc(in);
    return before->cdr;
}

static value read_quotation(FILE *in)
{
    value operands = cons(read_required(in), NIL);
    GC_ROOT(operands);
    value quote = (value)intern(copy_string("quote"));
    return cons(quote, operands);
}

value read_value(FILE *in)
{
    check_stack();
    if (peek(in) == EOF)
        return END_OF_FILE;
    int c = getc(in);
    switch (c) {
    case '(':
        return read_list(in);
    case ')':
        fail("unmatched parenthesis", NIL);
    case '\'':
        return read_quotation(in);
    case '"':
        return read_string(in);
    default:
        return read_atom(c, in);
    }
}
