/* The evaluator.  Its helpers take the addresses of the two roots in `eval`,
 * the node and the frame, and so see where a flip has moved them. */
#include "code.h"

/* NOLINTBEGIN(*NullDereference): code outside any frame names no local. */
static value *find_slot(frame *env, struct place place)
{
    for (unsigned depth = place.depth; depth > 0; depth--)
        env = env->outer;
    return &env->slots[place.index];
}

static value call_quietly(const node *n, frame *env);

/* No roots: only a failure allocates, and that does not come back. */
static inline value eval_quietly(const node *n, frame *env)
{
    if (n->op == OP_LOCAL)
        return env->slots[n->local.index];
    if (n->op == OP_PRIMITIVE)
        return call_quietly(n, env);
    if (n->op == OP_CONSTANT)
        return n->constant;
    if (n->op == OP_OUTER)
        return *find_slot(env, n->local);
    if (n->global->global == NULL)
        fail("unbound variable", &n->global->head);
    return n->global->global;
}
/* NOLINTEND(*NullDereference) */

static value call_quietly(const node *n, frame *env)
{
    value args[PRIMITIVE_MAX_ARITY];
    for (size_t i = 0; i < n->count; i++)
        args[i] = eval_quietly(n->parts[i], env);
    return n->primitive->call(args);
}

static inline value eval_part(const node *n, size_t i, frame *env)
{
    node *part = n->parts[i];
    return part->quiet ? eval_quietly(part, env) : eval(part, env);
}

static inline value call_primitive(node *const *n, frame *const *env)
{
    value args[PRIMITIVE_MAX_ARITY] = {NULL};
    GC_ROOT_ARRAY(args, PRIMITIVE_MAX_ARITY);
    for (size_t i = 0; i < (*n)->count; i++)
        args[i] = eval_part(*n, i, *env);
    return (*n)->primitive->call(args);
}

/* A frame with the values of every part but the first. */
static inline frame *bind(node *const *n, frame *const *env)
{
    size_t count = (*n)->count - 1;
    frame *inner = GC_NEW_FLEX(frame, slots, count);
    if ((*n)->quiet_parts) {
        for (size_t i = 0; i < count; i++)
            inner->slots[i] = eval_quietly((*n)->parts[i + 1], *env);
        return inner;
    }
    GC_ROOT(inner);
    for (size_t i = 0; i < count; i++)
        GC_SET(inner->slots[i], eval_part(*n, i + 1, *env));
    return inner;
}

/* Replaces the node and the frame with the callee's: every call is a jump. */
static inline void enter_call(node **n, frame **env)
{
    frame *inner = bind(n, env);
    value procedure;
    if ((*n)->parts[0]->quiet) {
        procedure = eval_quietly((*n)->parts[0], *env);
    } else {
        frame *kept = inner;
        GC_ROOT(kept);
        procedure = eval((*n)->parts[0], *env);
        inner = kept;
    }
    closure *callee = expect(procedure, CLOSURE, "not a procedure");
    if (callee->arity != (*n)->count - 1)
        fail("wrong number of arguments", integer((intptr_t)(*n)->count - 1));
    GC_SET(inner->outer, callee->env);
    *env = inner;
    *n = callee->body;
}

static inline void enter_body(node **n, frame **env, frame *inner, size_t part)
{
    GC_SET(inner->outer, *env);
    *env = inner;
    *n = (*n)->parts[part];
}

/* Runs all but the last form of a begin, an and or an or.  Returns the value
 * that ends it early, or NULL. */
static value eval_leading(node *const *n, frame *const *env)
{
    for (size_t i = 0; i < (*n)->count - 1; i++) {
        value v = eval_part(*n, i, *env);
        if ((*n)->op == (v == FALSE ? OP_AND : OP_OR))
            return v;
    }
    return NULL;
}

static value new_closure(node *const *n, frame *const *env)
{
    closure *c = GC_NEW(closure);
    *c = (closure){{CLOSURE}, (unsigned)(*n)->arity, (*n)->parts[0], *env};
    return &c->head;
}

static value assign(node *const *n, frame *const *env)
{
    value v = eval_part(*n, 0, *env);
    if ((*n)->op == OP_SET_GLOBAL)
        define_global((*n)->global, v);
    else
        GC_SET(*find_slot(*env, (*n)->local), v);
    return NIL;
}

/* The value, or NULL if something was thrown. */
static value attempt(node *n, frame *env)
{
    catcher here;
    push_catcher(&here);
    if (setjmp(here.jump) != 0) {
        pop_catcher(&here);
        return NULL;
    }
    value v = eval(n, env);
    pop_catcher(&here);
    return v;
}

static frame *bind_thrown(void)
{
    frame *inner = GC_NEW_FLEX(frame, slots, 1);
    inner->slots[0] = thrown;
    thrown = NULL;
    return inner;
}

value eval(node *n, frame *env)
{
    check_stack();
    GC_ROOT(n, env);
    for (;;) {
        value v = NULL;
        switch (n->op) {
        case OP_CALL:
            enter_call(&n, &env);
            break;
        case OP_IF:
            v = eval_part(n, 0, env);
            n = n->parts[v != FALSE ? 1 : 2];
            break;
        case OP_LET:
            enter_body(&n, &env, bind(&n, &env), 0);
            break;
        case OP_BEGIN:
        case OP_AND:
        case OP_OR:
            v = eval_leading(&n, &env);
            if (v != NULL)
                return v;
            n = n->parts[n->count - 1];
            break;
        case OP_TRY:
            v = attempt(n->parts[0], env);
            if (v != NULL)
                return v;
            enter_body(&n, &env, bind_thrown(), 1);
            break;
        case OP_PRIMITIVE:
            return call_primitive(&n, &env);
        case OP_LAMBDA:
            return new_closure(&n, &env);
        case OP_SET_LOCAL:
        case OP_SET_GLOBAL:
            return assign(&n, &env);
        default:
            return eval_quietly(n, env);
        }
    }
}

value evaluate(value form)
{
    static frame top_level;
    return eval(compile(form, NIL), &top_level);
}
