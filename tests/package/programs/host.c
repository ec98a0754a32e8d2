/* Loads and unloads the plugin that is its argument, while a thread that has
 * used it, and an object that it made, live on. */
#include "support/thread.h"

#include <dlfcn.h>
#include <string.h>

static void *(*make_box)(void *);
static char **volatile box;
static sem_t has_made, may_exit;

static void *use_plugin(void *unused)
{
    box = make_box(NULL);
    sem_post(&has_made);
    await_post(&may_exit);
    return unused;
}

int main(int count, char **arguments)
{
    REQUIRE(count == 2);
    void (*collect)(void) = dlsym(RTLD_DEFAULT, "gc_collect");
    for (int round = 0; round < 20; round++) {
        void *plugin = dlopen(arguments[1], RTLD_NOW);
        REQUIRE(plugin != NULL);
        make_box = dlsym(plugin, "make_box");
        pthread_t thread = spawn(use_plugin, NULL);
        await_post(&has_made);
        REQUIRE(dlclose(plugin) == 0);
        sem_post(&may_exit);
        join(thread);
        if (collect != NULL)
            collect();
        REQUIRE(strcmp(*box, "boxed") == 0);
    }
    return 0;
}
