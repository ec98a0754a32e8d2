#include "os/tasks.h"

#include "os/file.h"

#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* In /proc/pid/stat, the flags are the sixth field after the state. */
enum { FIELDS_TO_FLAGS = 6, IO_WORKER_FLAG = 0x10 };

bool fg_list_tasks(bool (*take)(int id, void *context), void *context)
{
    return fg_list_numbers("/proc/self/task", take, context);
}

/* The directory has a link for each thread, besides its own two. */
size_t fg_count_tasks(void)
{
    struct stat status;
    return stat("/proc/self/task", &status) == 0 ? excess(status.st_nlink, 2)
                                                 : 0;
}

/* Such a child has its parent's descriptor, and so its parent's clock, whose
 * number is made of the thread's. */
bool fg_is_borrowed_thread(void)
{
    clockid_t clock = 0;
    return pthread_getcpuclockid(pthread_self(), &clock) == 0 &&
           ~clock / 8 != gettid();
}

/* An exited main thread stays as a zombie, and io_uring adds workers. */
static bool is_inert(pid_t id)
{
    char path[64];
    char text[256];
    snprintf(path, sizeof path, "/proc/self/task/%d/stat", id);
    const char *field =
        fg_read_text(path, text, sizeof text) ? strrchr(text, ')') : NULL;
    if (field == NULL || strlen(field) < 3)
        return false;
    field += 2;
    if (*field == 'Z')
        return id == getpid();
    for (int i = 0; i < FIELDS_TO_FLAGS && field != NULL; i++)
        field = strchr(field + 1, ' ');
    return field != NULL && (strtoul(field, NULL, 10) & IO_WORKER_FLAG) != 0;
}

enum task_state fg_task_state(pid_t id)
{
    if (tgkill(getpid(), id, 0) != 0 && errno == ESRCH)
        return TASK_GONE;
    return is_inert(id) ? TASK_INERT : TASK_ACTIVE;
}
