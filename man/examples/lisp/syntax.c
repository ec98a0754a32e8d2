/* The special forms. */
#include "code.h"

static node *compile_quote(value operands, value scope)
{
    (void)scope;
    return compile_constant(car(operands));
}

static node *compile_if(value operands, value scope)
{
    return compile_parts(OP_IF, operands, scope);
}

static node *compile_and(value operands, value scope)
{
    return compile_parts(OP_AND, operands, scope);
}

static node *compile_or(value operands, value scope)
{
    return compile_parts(OP_OR, operands, scope);
}

static node *compile_begin(value forms, value scope)
{
    if (cdr(forms) == NIL)
        return compile(car(forms), scope);
    return compile_parts(OP_BEGIN, forms, scope);
}

/* (cond (test form...)... (else form...)), as nested ifs. */
static node *compile_cond(value clauses, value scope)
{
    check_stack();
    if (clauses == NIL)
        return compile_constant(FALSE);
    node *n = NULL;
    GC_ROOT(clauses, scope, n);
    n = new_node(OP_IF, 3);
    GC_SET(n->parts[0], compile(car(car(clauses)), scope));
    GC_SET(n->parts[1], compile_begin(cdr(car(clauses)), scope));
    GC_SET(n->parts[2], compile_cond(cdr(clauses), scope));
    return n;
}

/* Forms that run in a new frame, whose variables are `names`. */
static node *compile_body(value names, value forms, value scope)
{
    GC_ROOT(forms);
    for (value rest = names; rest != NIL; rest = cdr(rest))
        (void)AS_SYMBOL(car(rest));
    value inner = cons(names, scope);
    return compile_begin(forms, inner);
}

static node *compile_procedure(value names, value forms, value scope)
{
    size_t arity = list_length(names);
    node *body = compile_body(names, forms, scope);
    GC_ROOT(body);
    node *n = new_node(OP_LAMBDA, 1);
    n->arity = arity;
    n->parts[0] = body;
    return n;
}

static node *compile_lambda(value operands, value scope)
{
    return compile_procedure(car(operands), cdr(operands), scope);
}

/* (let ((name value)...) form...).  Consing reverses the names, so the values
 * are laid out in reverse too. */
static node *compile_let(value operands, value scope)
{
    value bindings = car(operands);
    value names = NIL;
    node *n = NULL;
    GC_ROOT(operands, scope, bindings, names, n);
    n = new_node(OP_LET, 1 + list_length(bindings));
    for (size_t i = n->count - 1; i > 0; i--, bindings = cdr(bindings)) {
        names = cons(car(car(bindings)), names);
        GC_SET(n->parts[i], compile(car(cdr(car(bindings))), scope));
    }
    GC_SET(n->parts[0], compile_body(names, cdr(operands), scope));
    return n;
}

static node *compile_set(value operands, value scope)
{
    GC_ROOT(operands, scope);
    node *source = compile(car(cdr(operands)), scope);
    return compile_assignment(car(operands), source, scope);
}

/* (define name value) and (define (name parameter...) form...). */
static node *compile_define(value operands, value scope)
{
    value target = car(operands);
    if (scope != NIL)
        fail("define is for the top level", target);
    if (!is(target, PAIR))
        return compile_set(operands, NIL);
    GC_ROOT(target);
    node *source = compile_procedure(cdr(target), cdr(operands), NIL);
    return compile_assignment(car(target), source, NIL);
}

/* (try form name handler...): the handler sees what was thrown as `name`. */
static node *compile_try(value operands, value scope)
{
    node *n = NULL;
    GC_ROOT(operands, scope, n);
    n = new_node(OP_TRY, 2);
    GC_SET(n->parts[0], compile(car(operands), scope));
    value names = cons(car(cdr(operands)), NIL);
    GC_SET(n->parts[1], compile_body(names, cdr(cdr(operands)), scope));
    return n;
}

static const struct syntax special_forms[] = {
    {"quote", 1, 1, compile_quote},
    {"if", 3, 3, compile_if},
    {"and", 1, SIZE_MAX, compile_and},
    {"or", 1, SIZE_MAX, compile_or},
    {"begin", 1, SIZE_MAX, compile_begin},
    {"cond", 1, SIZE_MAX, compile_cond},
    {"lambda", 2, SIZE_MAX, compile_lambda},
    {"let", 2, SIZE_MAX, compile_let},
    {"set!", 2, 2, compile_set},
    {"define", 2, SIZE_MAX, compile_define},
    {"try", 3, SIZE_MAX, compile_try},
    {NULL, 0, 0, NULL},
};

void init_syntax(void)
{
    for (const struct syntax *s = special_forms; s->name != NULL; s++) {
        symbol *name = intern(copy_string(s->name));
        name->syntax = s;
        retain(name);
    }
    define_global(intern(copy_string("else")), TRUE);
}
