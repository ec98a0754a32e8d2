#include "plugin.h"

static void *data;

/* Too large for the spare static TLS, so the loader allocates it on demand. */
static __thread void *per_thread[1000];

static void **thread_local_data(void)
{
    return &per_thread[999];
}

static pthread_t start_thread(void *(*run)(void *))
{
    pthread_t thread;
    REQUIRE(pthread_create(&thread, NULL, run, NULL) == 0);
    return thread;
}

const struct plugin plugin = {&data, thread_local_data, start_thread};
