/* The process's threads as the kernel sees them. */
#ifndef FG_OS_TASKS_H
#define FG_OS_TASKS_H

#include "base/base.h"

#include <sys/types.h>

/* A thread that exits meanwhile can make the list skip another. */
bool fg_list_tasks(bool (*take)(int id, void *context), void *context);

/* Exact, and it needs no descriptor; 0 if unknown. */
size_t fg_count_tasks(void);

/* Whether this is a child of vfork, to which its parent's threads do not show.
 */
bool fg_is_borrowed_thread(void);

enum task_state {
    TASK_ACTIVE,
    TASK_GONE,
    TASK_INERT /* it counts, but will never run the program's code */
};
enum task_state fg_task_state(pid_t id);

#endif
