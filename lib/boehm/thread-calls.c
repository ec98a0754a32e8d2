/* The calls that make, register and block threads. */
#include "boehm/lock.h"
#include "boehm/options.h"
#include "boehm/roots.h"
#include "boehm/start.h"
#include "world/world.h"

#include <dlfcn.h>
#include <errno.h>
#include <signal.h>

struct errand {
    call_fn *run;
    void *argument;
};

static void enter_or_abort(void)
{
    if (!enter_boehm() || fg_thread == NULL)
        fg_abort("there is no memory to register a thread");
}

static bool is_joinable(void)
{
    pthread_attr_t attributes;
    int state = PTHREAD_CREATE_JOINABLE;
    if (pthread_getattr_np(pthread_self(), &attributes) == 0) {
        pthread_attr_getdetachstate(&attributes, &state);
        pthread_attr_destroy(&attributes);
    }
    return state == PTHREAD_CREATE_JOINABLE;
}

static void *hold_until_joined(void *result)
{
    if (cell_around(result) != NULL && is_joinable()) {
        lock_allocator();
        fg_hold_result(pthread_self(), result);
        unlock_allocator();
    }
    return result;
}

static void let_go_of_result(pthread_t thread, const void *result)
{
    lock_allocator();
    fg_drop_result(thread, result);
    unlock_allocator();
}

static void *run_errand(void *cell)
{
    enter_or_abort();
    volatile struct errand errand = *(struct errand *)cell;
    GC_free(cell);
    return hold_until_joined(errand.run(errand.argument));
}

FG_EXPORT int GC_pthread_create(pthread_t *thread,
                                const pthread_attr_t *attributes, call_fn *run,
                                void *argument)
{
    struct errand *errand = GC_malloc_uncollectable(sizeof *errand);
    if (errand == NULL)
        return EAGAIN;
    *errand = (struct errand){run, argument};
    int error = pthread_create(thread, attributes, run_errand, errand);
    if (error != 0)
        GC_free(errand);
    return error;
}

FG_EXPORT int GC_pthread_join(pthread_t thread, void **place)
{
    void *result = NULL;
    int error = pthread_join(thread, &result);
    if (error == 0 && place != NULL)
        *place = result;
    if (result != NULL)
        let_go_of_result(thread, result);
    return error;
}

FG_EXPORT int GC_pthread_detach(pthread_t thread)
{
    let_go_of_result(thread, NULL);
    return pthread_detach(thread);
}

FG_EXPORT _Noreturn void GC_pthread_exit(void *result)
{
    pthread_exit(hold_until_joined(result));
}

FG_EXPORT int GC_pthread_cancel(pthread_t thread)
{
    return pthread_cancel(thread);
}

/* No mask holds off the signal that stops a thread. */
FG_EXPORT int GC_pthread_sigmask(int how, const sigset_t *set, sigset_t *old)
{
    return pthread_sigmask(how, set, old);
}

/* A library's constructors may store pointers in it before a flip that another
 * thread has begun knows of it. */
FG_EXPORT void *GC_dlopen(const char *path, int mode)
{
    GC_disable();
    void *library = dlopen(path, mode);
    GC_enable();
    return library;
}

FG_EXPORT int GC_register_my_thread(const struct GC_stack_base *base)
{
    bool is_new = fg_thread == NULL;
    enter_or_abort();
    if (is_new)
        *bottom_of(fg_thread) = base->mem_base;
    return is_new ? GC_SUCCESS : GC_DUPLICATE;
}

FG_EXPORT int GC_unregister_my_thread(void)
{
    fg_unregister_thread();
    return GC_SUCCESS;
}

FG_EXPORT int GC_thread_is_registered(void)
{
    return fg_thread != NULL;
}

FG_EXPORT int GC_get_stack_base(struct GC_stack_base *base)
{
    base->mem_base = fg_first_stack().end;
    return GC_SUCCESS;
}

FG_EXPORT void *GC_call_with_stack_base(
    void *(*function)(struct GC_stack_base *base, void *data), void *data)
{
    struct GC_stack_base base = {__builtin_frame_address(0)};
    return function(&base, data);
}

FG_EXPORT void *GC_get_my_stackbottom(struct GC_stack_base *base)
{
    enter_or_abort();
    base->mem_base = *bottom_of(fg_thread);
    return fg_thread;
}

FG_EXPORT void GC_set_stackbottom(void *handle,
                                  const struct GC_stack_base *base)
{
    struct thread *thread = handle != NULL ? handle : fg_thread;
    *(thread != NULL ? bottom_of(thread) : &GC_stackbottom) = base->mem_base;
}

/* The program's function may have unregistered the thread. */
static void restore_blocking(char *at)
{
    if (fg_thread != NULL)
        fg_block_thread(at);
}

static FG_NOINLINE void *call_blocked(call_fn *function, void *data)
{
    void *volatile kept = data;
    enter_or_abort();
    fg_block_thread((char *)&kept);
    void *result = function(data);
    restore_blocking(NULL);
    return result;
}

/* The registers are saved in this frame, which a flip still scans. */
FG_EXPORT void *GC_do_blocking(call_fn *function, void *data)
{
    __builtin_unwind_init();
    void *volatile result = call_blocked(function, data);
    return result;
}

FG_EXPORT void *GC_call_with_gc_active(call_fn *function, void *data)
{
    char *blocked_at = fg_thread != NULL ? fg_thread->blocked_at : NULL;
    enter_or_abort();
    void *result = function(data);
    if (blocked_at != NULL)
        restore_blocking(blocked_at);
    return result;
}

FG_EXPORT void GC_stop_world_external(void)
{
    enter_or_abort();
    lock_allocator();
    const char *failure = fg_stop_world();
    if (failure != NULL)
        fg_abort("GC_stop_world_external has failed: %s", failure);
}

FG_EXPORT void GC_start_world_external(void)
{
    fg_resume_world();
    unlock_allocator();
}
