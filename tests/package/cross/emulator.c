/* qemu-user has a thread of its own, the first after the main one, that blocks
 * every signal.  Linked into the library with --wrap=fg_task_state, this keeps
 * a flip from waiting for it. */
#include "os/tasks.h"

enum task_state __real_fg_task_state(pid_t id);
enum task_state __wrap_fg_task_state(pid_t id);

struct census {
    int count;
    int second;
};

static bool count_task(int id, void *context)
{
    struct census *census = context;
    if (++census->count == 2)
        census->second = id;
    return true;
}

enum task_state __wrap_fg_task_state(pid_t id)
{
    struct census census = {0, 0};
    fg_list_tasks(count_task, &census);
    return id == census.second ? TASK_INERT : __real_fg_task_state(id);
}
