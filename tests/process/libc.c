/* The ways into libc that go round a preloaded library. */
#include "scenarios.h"

#include <dlfcn.h>
#include <gnu/lib-names.h>
#include <string.h>
#include <sys/wait.h>

#define PLUGIN "tests/process/.libs/plugin.so"

int whose(void);
int whose(void)
{
    return 'p';
}

static void exchange_blocks(int binding)
{
    void *plugin = dlopen(BUILT(PLUGIN), binding | RTLD_DEEPBIND);
    REQUIRE(plugin != NULL);
    char *(*exchange)(char *) = dlsym(plugin, "exchange");
    char *text = exchange(strdup("?ibrary"));
    REQUIRE(strcmp(text, "library") == 0 && gc_size(text) >= 100);
    free(text);
    free(*(char **)dlsym(plugin, "early_block"));
    REQUIRE(dlclose(plugin) == 0);
}

void a_deeply_bound_library_shares_the_heap(void)
{
    exchange_blocks(RTLD_LAZY);
    exchange_blocks(RTLD_NOW);
}

/* Foreign function interfaces find malloc in this way. */
void libcs_handle_gives_our_malloc(void)
{
    void *libc = dlopen(LIBC_SO, RTLD_NOW);
    void *(*allocate)(size_t) = dlsym(libc, "malloc");
    void (*release)(void *) = dlsym(libc, "free");
    REQUIRE(gc_size(allocate(100)) >= 100);
    release(strdup("text"));
}

/* libflipgc-malloc lies in another folder, and has no run path. */
void dlopen_sees_its_caller(void)
{
    REQUIRE(dlopen("$ORIGIN/.libs/plugin.so", RTLD_NOW | RTLD_DEEPBIND) !=
            NULL);
    REQUIRE(dlopen("libflipgc.so", RTLD_NOW) != NULL);
    REQUIRE(dlopen("no-such-library.so", RTLD_NOW) == NULL);
    REQUIRE(strstr(dlerror(), "no-such-library.so") != NULL);
}

void cfree_frees(void)
{
    void (*old_free)(void *) = dlsym(RTLD_DEFAULT, "cfree");
    REQUIRE(old_free != NULL);
    void *block = malloc(100);
    old_free(block);
    REQUIRE(malloc(100) == block);
}

static _Atomic bool is_done;

/* Under its lock, popen allocates a list of the other pipes to close. */
static void *open_pipes(void *unused)
{
    FILE *pipes[40];
    for (size_t i = 0; i < COUNT_OF(pipes); i++)
        pipes[i] = popen(":", "r"); /* NOLINT(cert-env33-c) */
    for (size_t i = 0; i < COUNT_OF(pipes); i++)
        REQUIRE(pipes[i] != NULL && pclose(pipes[i]) == 0);
    is_done = true;
    return unused;
}

/* Every allocation flips, so it wants the heap's lock, and keeps it long. */
void fork_and_popen_do_not_deadlock(void)
{
    REQUIRE(gc_set_option(GC_OPT_STRESS, 1) == 0);
    pthread_t opener = spawn(open_pipes, NULL);
    while (!is_done) {
        pid_t child = fork();
        if (child == 0)
            _exit(0);
        REQUIRE(waitpid(child, NULL, 0) == child);
    }
    join(opener);
}
