/* Flips while the dynamic loader maps, unmaps and holds its locks. */
#include "work.h"

#include "support/plugin.h"

#include <link.h>

static void *load_and_unload(void *unused)
{
    while (!has_flipped(40)) {
        void *handle = open_plugin();
        void **slot = plugin_of(handle)->thread_local_data();
        *slot = NULL;
        REQUIRE(!mode_is_precise() || gc_add_root(slot) == 0);
        *slot = make_list(100);
        work_briefly(NULL);
        REQUIRE(is_list(*slot, 100));
        REQUIRE(!mode_is_precise() || gc_remove_root(slot) == 0);
        REQUIRE(dlclose(handle) == 0);
    }
    return unused;
}

void libraries_come_and_go(void)
{
    start_flipping();
    run_on_threads(load_and_unload, 2);
    stop_flipping(40);
}

static int flip_in_callback(struct dl_phdr_info *info, size_t size, void *calls)
{
    (void)info;
    (void)size;
    ++*(int *)calls;
    flip_repeatedly(2);
    return 0;
}

static void *iterate(void *unused)
{
    int calls = 0;
    dl_iterate_phdr(flip_in_callback, &calls);
    REQUIRE(calls > 0);
    return unused;
}

void flips_inside_dl_iterate_phdr(void)
{
    start_flipping();
    run_on_threads(iterate, 2);
    stop_flipping(10);
}
