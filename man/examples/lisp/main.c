/* lisp [file...] runs the files in turn, or else its standard input.
 *
 *     cc -O2 -o lisp *.c $(pkg-config --cflags --libs flipgc)
 *     FLIPGC_LOG=1 ./lisp programs/sort.lisp
 *
 * The language is a little Scheme: syntax.c lists its special forms, and the
 * tables here and in number.c, data.c and port.c its procedures. */
#include "lisp.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

static value throw_argument(const value *args)
{
    throw_value(args[0]);
}

static value eval_argument(const value *args)
{
    return evaluate(args[0]);
}

static value collect(const value *args)
{
    (void)args;
    gc_collect();
    return NIL;
}

static value symbol_count(const value *args)
{
    (void)args;
    return integer((intptr_t)count_symbols());
}

static const primitive system_primitives[] = {
    {"throw", 1, false, throw_argument},
    {"eval", 1, true, eval_argument},
    {"collect", 0, true, collect},
    {"symbol-count", 0, false, symbol_count},
    {NULL, 0, false, NULL},
};

static void run(FILE *in)
{
    for (value form; (form = read_value(in)) != END_OF_FILE;)
        evaluate(form);
    if (ferror(in))
        fail(strerror(errno), NIL);
}

static void run_files(char *const *paths)
{
    if (*paths == NULL)
        run(stdin);
    for (; *paths != NULL; paths++) {
        FILE *in = fopen(*paths, "r");
        if (in == NULL) {
            const char *reason = strerror(errno);
            fail(reason, (value)copy_string(*paths));
        }
        run(in);
        (void)fclose(in);
    }
}

int main(int argc, char **argv)
{
    (void)argc;
    gc_init(GC_PRECISE | GC_GENERATIONAL);

    catcher top;
    push_catcher(&top);
    if (setjmp(top.jump) != 0) {
        pop_catcher(&top);
        (void)fputs("lisp: uncaught ", stderr);
        print_value(thrown, true, stderr);
        (void)fputc('\n', stderr);
        return EXIT_FAILURE;
    }
    init_errors();
    init_symbols();
    init_syntax();
    define_primitives(number_primitives);
    define_primitives(data_primitives);
    define_primitives(port_primitives);
    define_primitives(system_primitives);
    run_files(argv + 1);
    return fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
