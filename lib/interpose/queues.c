/* What mq_notify is given stays with the kernel, which shows it to nobody.  So
 * a copy is kept where a flip will find it. */
#include "interpose/originals.h"

#include <mqueue.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>

/* A descriptor's last request.  Its number will be used again, so it stays. */
struct request {
    struct request *next;
    mqd_t queue;
    void *volatile value;
    void *volatile attributes;
};
static struct request *requests;

static struct request *request_for(mqd_t queue)
{
    struct request *first = __atomic_load_n(&requests, __ATOMIC_ACQUIRE);
    for (struct request *each = first; each != NULL; each = each->next)
        if (each->queue == queue)
            return each;
    struct request *added = malloc(sizeof *added);
    if (added == NULL)
        return NULL;
    *added = (struct request){.next = first, .queue = queue};
    while (!__atomic_compare_exchange_n(&requests, &added->next, added, true,
                                        __ATOMIC_RELEASE, __ATOMIC_RELAXED))
        continue;
    return added;
}

/* libc copies a thread's attributes to a new block, and leaves that to the
 * kernel too.  It will get the block that this thread freed last. */
static uintptr_t next_block_for_attributes(void)
{
    void *block = malloc(sizeof(pthread_attr_t));
    volatile uintptr_t address = (uintptr_t)block;
    free(block);
    return address; /* NOLINT(clang-analyzer-unix.Malloc) */
}

FG_EXPORT int mq_notify(mqd_t queue, const struct sigevent *event)
{
    __typeof__(mq_notify) *original = ORIGINAL(mq_notify);
    if (event == NULL)
        return original(queue, NULL);
    struct request *request = request_for(queue);
    if (request == NULL)
        return -1;
    void *value = event->sigev_value.sival_ptr;
    uintptr_t attributes =
        event->sigev_notify == SIGEV_THREAD ? next_block_for_attributes() : 0;
    int status = original(queue, event);
    if (status == 0) {
        request->value = value;
        request->attributes = (void *)attributes;
    }
    return status;
}
