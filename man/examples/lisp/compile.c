/* The compiler: variables, calls and constants.  syntax.c has the rest. */
#include "code.h"

node *new_node(enum op op, size_t count)
{
    node *n = GC_NEW_FLEX(node, parts, count);
    n->op = op;
    n->count = count;
    return n;
}

/* Works out whether a node is quiet, once its parts are there. */
node *finish(node *n)
{
    n->quiet_parts = true;
    for (size_t i = 0; i < n->count; i++)
        n->quiet_parts = n->quiet_parts && n->parts[i]->quiet;
    n->quiet =
        n->op < OP_PRIMITIVE ||
        (n->op == OP_PRIMITIVE && n->quiet_parts && !n->primitive->allocates);
    return n;
}

node *compile_constant(value constant)
{
    GC_ROOT(constant);
    node *n = new_node(OP_CONSTANT, 0);
    n->constant = constant;
    return finish(n);
}

/* GC_SET evaluates the value first, so `n` is read after it has moved. */
node *compile_parts(enum op op, value forms, value scope)
{
    node *n = NULL;
    GC_ROOT(forms, scope, n);
    n = new_node(op, list_length(forms));
    for (size_t i = 0; i < n->count; i++, forms = cdr(forms))
        GC_SET(n->parts[i], compile(car(forms), scope));
    return n;
}

static bool find_local(value name, value scope, struct place *place)
{
    for (place->depth = 0; scope != NIL; scope = cdr(scope), place->depth++) {
        place->index = 0;
        for (value names = car(scope); names != NIL; names = cdr(names)) {
            if (car(names) == name)
                return true;
            place->index++;
        }
    }
    return false;
}

/* A node that reads the variable, or with a count of 1 assigns to it. */
static node *compile_variable(symbol *name, size_t count, value scope)
{
    struct place place;
    if (find_local(&name->head, scope, &place)) {
        enum op read = place.depth == 0 ? OP_LOCAL : OP_OUTER;
        node *n = new_node(count == 0 ? read : OP_SET_LOCAL, count);
        n->local = place;
        return n;
    }
    GC_ROOT(name);
    node *n = new_node(count == 0 ? OP_GLOBAL : OP_SET_GLOBAL, count);
    n->global = name;
    return n;
}

node *compile_assignment(value name, node *source, value scope)
{
    GC_ROOT(source);
    node *n = compile_variable(AS_SYMBOL(name), 1, scope);
    n->parts[0] = source;
    return n;
}

static void check_operands(value form, size_t min, size_t max)
{
    size_t count = list_length(cdr(form));
    if (count < min || count > max)
        fail("wrong number of operands", form);
}

/* A call of a primitive by its name is bound now, and makes no frame. */
static node *compile_combination(value form, value scope)
{
    struct place place;
    if (is(car(form), SYMBOL) && !find_local(car(form), scope, &place)) {
        const struct syntax *syntax = AS_SYMBOL(car(form))->syntax;
        const primitive *builtin = AS_SYMBOL(car(form))->primitive;
        if (syntax != NULL) {
            check_operands(form, syntax->min_operands, syntax->max_operands);
            return syntax->compile(cdr(form), scope);
        }
        if (builtin != NULL) {
            check_operands(form, builtin->arity, builtin->arity);
            node *n = compile_parts(OP_PRIMITIVE, cdr(form), scope);
            n->primitive = builtin;
            return n;
        }
    }
    return compile_parts(OP_CALL, form, scope);
}

node *compile(value form, value scope)
{
    check_stack();
    if (is(form, SYMBOL))
        return finish(compile_variable(AS_SYMBOL(form), 0, scope));
    if (is(form, PAIR))
        return finish(compile_combination(form, scope));
    return compile_constant(form);
}

/* (lambda (x...) (primitive x...)), for when it is passed around. */
static value wrap_primitive(const primitive *builtin)
{
    node *body = new_node(OP_PRIMITIVE, builtin->arity);
    GC_ROOT(body);
    body->primitive = builtin;
    for (unsigned i = 0; i < builtin->arity; i++) {
        GC_SET(body->parts[i], finish(new_node(OP_LOCAL, 0)));
        body->parts[i]->local.index = i;
    }
    closure *c = GC_NEW(closure);
    *c = (closure){{CLOSURE}, builtin->arity, finish(body), NULL};
    return &c->head;
}

void define_primitives(const primitive *table)
{
    for (; table->name != NULL; table++) {
        symbol *name = intern(copy_string(table->name));
        GC_ROOT(name);
        value wrapper = wrap_primitive(table);
        define_global(name, wrapper);
        name->primitive = table;
    }
}
