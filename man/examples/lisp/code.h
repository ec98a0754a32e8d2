/* What compile.c makes of a form and eval.c runs: a tree whose variables are
 * already resolved.  It lives in the heap, and dies with its last closure. */
#ifndef CODE_H
#define CODE_H

#include "lisp.h"

enum op {
    OP_CONSTANT,
    OP_LOCAL,      /* a variable of the innermost frame */
    OP_OUTER,      /* a variable of an enclosing one */
    OP_GLOBAL,     /* the rest have parts, which are: */
    OP_PRIMITIVE,  /* argument... */
    OP_CALL,       /* procedure argument... */
    OP_LET,        /* body value... */
    OP_IF,         /* test then else */
    OP_BEGIN,      /* form... */
    OP_AND,        /* form... */
    OP_OR,         /* form... */
    OP_LAMBDA,     /* body */
    OP_SET_LOCAL,  /* value */
    OP_SET_GLOBAL, /* value */
    OP_TRY         /* body handler */
};

/* Only an allocation can flip, so code that is known to make none, which is
 * called quiet here, runs without roots or barriers. */
typedef struct node {
    enum op op;
    bool quiet;
    bool quiet_parts;
    size_t count;
    union {
        value constant;
        symbol *global;
        const primitive *primitive;
        size_t arity;
        struct place {
            unsigned depth, index;
        } local;
    };
    struct node *parts[];
} node;

/* An arity or a place could pass for a pointer, so a function says which
 * member of the union is in use. */
static inline void trace_node(node *n, gc_visitor *visitor)
{
    if (n->op == OP_CONSTANT)
        gc_visit(visitor, &n->constant);
    else if (n->op == OP_GLOBAL || n->op == OP_SET_GLOBAL)
        gc_visit(visitor, &n->global);
    for (size_t i = 0; i < n->count; i++)
        gc_visit(visitor, &n->parts[i]);
}
GC_TYPE_TRACED(node, trace_node);

/* The variables of one call or one let. */
typedef struct frame {
    struct frame *outer;
    value slots[];
} frame;
GC_TYPE(frame, outer, slots);

typedef struct closure {
    object head;
    unsigned arity;
    node *body;
    frame *env;
} closure;
GC_TYPE(closure, body, env);

/* A scope mirrors the frames: a list of lists of names, innermost first. */
node *compile(value form, value scope);
node *new_node(enum op op, size_t count);
node *compile_constant(value constant);
node *compile_parts(enum op op, value forms, value scope);
node *compile_assignment(value name, node *source, value scope);
node *finish(node *n);

/* A special form.  Its function is given the operands. */
struct syntax {
    const char *name;
    size_t min_operands, max_operands;
    node *(*compile)(value operands, value scope);
};

value eval(node *n, frame *env);

#endif
