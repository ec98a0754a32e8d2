#include "interpose/originals.h"

#include "os/libc.h"

#include <dlfcn.h>
#include <errno.h>
#include <pthread.h>
#include <string.h>

extern FG_HIDDEN struct original __start_flipgc_originals[],
    __stop_flipgc_originals[];

#define FOR_EACH_ORIGINAL(each)                                                \
    for (struct original * (each) = __start_flipgc_originals;                  \
         (each) < __stop_flipgc_originals; (each)++)

/* Nothing follows this library if it was loaded after libc. */
static void *find_original(const char *name)
{
    void *next = dlsym(RTLD_NEXT, name);
    return next != NULL ? next : dlsym(RTLD_DEFAULT, name);
}

/* dlsym takes the loader's lock, which neither a signal handler nor a flip may
 * do.  So all are found at once, and early.  Of threads that race, the first
 * wins: a later one may find libc redirected. */
__attribute__((constructor)) void fg_find_originals(void)
{
    FOR_EACH_ORIGINAL(each)
    {
        void *none = NULL;
        if (each->function == NULL)
            __atomic_compare_exchange_n(&each->function, &none,
                                        find_original(each->name), false,
                                        __ATOMIC_RELEASE, __ATOMIC_RELAXED);
    }
}

/* A library between this one and libc would be led back here, in a circle. */
static bool is_hidden_by_us_alone(const char *name, const void *libcs)
{
    FOR_EACH_ORIGINAL(each)
    {
        if (strcmp(each->name, name) == 0)
            return each->function == libcs;
    }
    return true;
}

static void redirect_libc(void)
{
    int saved = errno;
    fg_redirect_libc(is_hidden_by_us_alone);
    errno = saved;
}

/* A library that is opened with RTLD_DEEPBIND looks in libc before it looks
 * here, and so does dlsym with a handle.  They must find our malloc there. */
void *fg_prepare_dlopen(void)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    void *original = ORIGINAL(dlopen);
    fg_find_originals();
    pthread_once(&once, redirect_libc);
    return original;
}
