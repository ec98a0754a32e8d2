#include "os/tasks.h"

#include "os/descriptors.h"
#include "os/file.h"

#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* In /proc/pid/stat, the flags are the sixth field after the state.  The second
 * flag here meant something else before Linux 6.4. */
enum { FIELDS_TO_FLAGS = 6, IO_WORKER = 0x10, USER_WORKER = 0x4000 };

struct task_reader {
    bool (*take)(int id, void *context);
    void *context;
};

static bool take_task(int id, void *context)
{
    const struct task_reader *reader = context;
    return (fg_thread_stood_in_for() != 0 && id == gettid()) ||
           reader->take(id, reader->context);
}

static bool read_tasks(void *reader)
{
    return fg_list_numbers("/proc/self/task", take_task, reader);
}

bool fg_list_tasks(bool (*take)(int id, void *context), void *context)
{
    return fg_with_descriptors(read_tasks,
                               &(struct task_reader){take, context});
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

struct task_status {
    pid_t id;
    char text[256];
};

static bool read_status(void *context)
{
    struct task_status *status = context;
    char path[64];
    snprintf(path, sizeof path, "/proc/self/task/%d/stat", status->id);
    return fg_read_text(path, status->text, sizeof status->text);
}

/* An exited main thread stays as a zombie, and io_uring and vhost add threads
 * that never leave the kernel. */
static bool is_inert(pid_t id)
{
    struct task_status status = {.id = id};
    const char *field = fg_with_descriptors(read_status, &status)
                            ? strrchr(status.text, ')')
                            : NULL;
    if (field == NULL || strlen(field) < 3)
        return false;
    field += 2;
    if (*field == 'Z')
        return id == getpid();
    for (int i = 0; i < FIELDS_TO_FLAGS && field != NULL; i++)
        field = strchr(field + 1, ' ');
    unsigned long flags = field != NULL ? strtoul(field, NULL, 10) : 0;
    return (flags & IO_WORKER) != 0 || ((flags & USER_WORKER) != 0 &&
                                        strstr(status.text, "(vhost-") != NULL);
}

enum task_state fg_task_state(pid_t id)
{
    if (tgkill(getpid(), id, 0) != 0 && errno == ESRCH)
        return TASK_GONE;
    return is_inert(id) ? TASK_INERT : TASK_ACTIVE;
}
