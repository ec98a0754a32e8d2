#include "os/worker.h"

#include "os/cpu.h"
#include "os/memory.h"

#include <linux/futex.h>
#include <sched.h>
#include <signal.h>
#include <sys/syscall.h>
#include <unistd.h>

#define STACK_SIZE (128 * KB)

/* Those of pthread_create, which are what sandboxes and emulators allow. */
#define THREAD_FLAGS                                                           \
    (CLONE_VM | CLONE_FS | CLONE_FILES | CLONE_SIGHAND | CLONE_THREAD |        \
     CLONE_SYSVSEM | CLONE_SETTLS | CLONE_PARENT_SETTID |                      \
     CLONE_CHILD_CLEARTID)

/* About what a thread takes to exit. */
enum { SPINS = 1000 };

static struct region stacks;

unsigned fg_processors(void)
{
    cpu_set_t allowed;
    return sched_getaffinity(0, sizeof allowed, &allowed) == 0
               ? (unsigned)CPU_COUNT(&allowed)
               : 1;
}

/* The thread inherits the mask of a flip, which blocks the program's signals.
 */
bool fg_start_worker(struct worker *worker, unsigned number,
                     int (*function)(void *argument), void *argument)
{
    size_t top = (number + 1) * STACK_SIZE;
    if (!fg_grow_region(&stacks, top))
        return false;
    worker->id =
        __clone(function, stacks.start + top, THREAD_FLAGS, argument,
                &worker->running, __builtin_thread_pointer(), &worker->running);
    return worker->id > 0;
}

/* For a moment after its last instruction the kernel still counts the thread,
 * and would refuse the program calls that need it to be alone, like unshare. */
void fg_join_worker(struct worker *worker)
{
    for (unsigned i = 0;
         __atomic_load_n(&worker->running, __ATOMIC_ACQUIRE) != 0; i++)
        if (i < SPINS)
            cpu_relax();
        else
            fg_system_call((long)&worker->running, FUTEX_WAIT, worker->id, 0, 0,
                           0, SYS_futex);
    for (pid_t process = getpid(); tgkill(process, worker->id, 0) == 0;)
        sched_yield();
}
