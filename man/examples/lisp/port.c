/* Ports.  A finalizer closes those that the program drops. */
#include "lisp.h"

#include <errno.h>
#include <string.h>

typedef struct port {
    object head;
    FILE *file; /* NULL once closed */
} port;
GC_TYPE(port, file);

static void finalize_port(void *dropped, void *data)
{
    (void)data;
    const port *p = dropped;
    if (p->file != NULL)
        (void)fclose(p->file);
}

/* The collector watches memory, not descriptors.  If they run out, some may
 * belong to ports that it has not yet found dead. */
static FILE *open_file(const value *path, const char *mode)
{
    gc_run_finalizers();
    FILE *file = fopen(AS_STRING(*path)->text, mode);
    if (file == NULL && errno == EMFILE) {
        gc_collect();
        file = fopen(AS_STRING(*path)->text, mode);
    }
    if (file == NULL)
        fail(strerror(errno), *path);
    return file;
}

/* The port comes first, so that no throw can lose an open file. */
static value open_port(const value *path, const char *mode)
{
    port *p = GC_NEW(port);
    GC_ROOT(p);
    p->head.kind = PORT;
    if (gc_set_finalizer(p, finalize_port, NULL) != 0)
        fail("out of memory", NIL);
    GC_SET(p->file, open_file(path, mode));
    return &p->head;
}

static value open_input(const value *args)
{
    return open_port(&args[0], "r");
}

static value open_output(const value *args)
{
    return open_port(&args[0], "w");
}

static port *as_open_port(value v)
{
    port *p = expect(v, PORT, "not a port");
    if (p->file == NULL)
        fail("port is closed", v);
    return p;
}

static value close_port(const value *args)
{
    port *p = as_open_port(args[0]);
    FILE *file = p->file;
    p->file = NULL;
    if (fclose(file) != 0)
        fail(strerror(errno), args[0]);
    return NIL;
}

static value read_from(const value *args)
{
    return read_value(as_open_port(args[0])->file);
}

static value eof_p(const value *args)
{
    return boolean(args[0] == END_OF_FILE);
}

static value write_to(const value *args)
{
    FILE *out = as_open_port(args[1])->file;
    print_value(args[0], true, out);
    if (putc('\n', out) == EOF)
        fail(strerror(errno), args[1]);
    return NIL;
}

static value print_line(const value *args)
{
    print_value(args[0], false, stdout);
    (void)putchar('\n');
    return NIL;
}

const primitive port_primitives[] = {
    {"open-input-file", 1, true, open_input},
    {"open-output-file", 1, true, open_output},
    {"close", 1, false, close_port},
    {"read", 1, true, read_from},
    {"eof?", 1, false, eof_p},
    {"write", 2, false, write_to},
    {"print", 1, false, print_line},
    {NULL, 0, false, NULL},
};
