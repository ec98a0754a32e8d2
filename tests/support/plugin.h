/* A library for dlopen, which knows nothing of flipgc. */
#ifndef TESTS_PLUGIN_H
#define TESTS_PLUGIN_H

#include "require.h"
#include "scenario.h"

#include <dlfcn.h>
#include <pthread.h>
#include <unistd.h>

struct plugin {
    void **data;
    void **(*thread_local_data)(void);
    pthread_t (*start_thread)(void *(*run)(void *));
};

static inline void *open_plugin(void)
{
    const char *path = BUILT("tests/support/.libs/plugin.so");
    if (access(path, F_OK) != 0)
        skip_scenario("a static build");
    void *handle = dlopen(path, RTLD_NOW);
    REQUIRE(handle != NULL);
    return handle;
}

static inline const struct plugin *plugin_of(void *handle)
{
    const struct plugin *plugin = dlsym(handle, "plugin");
    REQUIRE(plugin != NULL);
    return plugin;
}

#endif
