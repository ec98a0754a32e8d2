/* A process of its own, for what the library reads as it starts.
 *
 *   probe options   prints every option
 *   probe set-id    does that as a set-gid program would, or prints nothing
 *   probe fill      fills the heap, twice, and prints how much it held */
#include "support/memory.h"
#include "support/mode.h"
#include "support/nodes.h"
#include "support/require.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#define PRINT_OPTION(name)                                                     \
    printf("FLIPGC_" #name "=%zu\n", gc_get_option(GC_OPT_##name))

static void print_options(void)
{
    if (gc_get_option(GC_OPT_MAX_HEAP) - 1 >= MB)
        REQUIRE(is_list(make_list(10), 10));
    PRINT_OPTION(MAX_HEAP);
    PRINT_OPTION(MIN_HEAP);
    PRINT_OPTION(HEAP_GROWTH);
    PRINT_OPTION(STRESS);
    PRINT_OPTION(VERIFY);
    PRINT_OPTION(LOG);
    PRINT_OPTION(IGNORE_FREE);
    PRINT_OPTION(LEAKS);
    PRINT_OPTION(RECLAIM);
    PRINT_OPTION(TAGGED_POINTERS);
    PRINT_OPTION(MAX_PAUSE);
    PRINT_OPTION(WORKERS);
}

/* The kernel marks a program as set-id when its real and effective ids differ,
 * whatever the file's mode. */
static void run_as_set_id(const char *self)
{
    if (setegid(getgid() + 1) == 0)
        REQUIRE(execl(self, self, "options", NULL) == 0);
}

static OWN_FRAME size_t fill_and_drop(void)
{
    node *list = NULL;
    GC_ROOT(list);
    long length = 0;
    for (node *made; (made = GC_NEW(node)) != NULL; list = made)
        *made = (node){NULL, list, length++};
    REQUIRE(errno == ENOMEM);
    for (long key = length - 1; key >= 0; key--) {
        node *dropped = list;
        REQUIRE(dropped->key == key);
        list = dropped->right;
        GC_SET(dropped->right, NULL);
    }
    return length * NODE_BYTES;
}

static void fill(void)
{
    size_t filled = fill_and_drop();
    REQUIRE(fill_and_drop() > filled / 10 * 9);
    /* The rest of the program needs address space too. */
    void *foreign = malloc(8 * MB);
    REQUIRE(foreign != NULL);
    printf("filled=%zu\n", filled);
    free(foreign);
}

int main(int argc, char **argv)
{
    REQUIRE(argc == 2);
    start_in_mode();
    if (strcmp(argv[1], "options") == 0)
        print_options();
    else if (strcmp(argv[1], "set-id") == 0)
        run_as_set_id(argv[0]);
    else
        fill();
    return 0;
}
