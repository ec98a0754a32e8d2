/* Each thread gets a ticket: the number of this stop and of its own record.  It
 * claims the record, says where it stands, and waits for the stop to end.  A
 * ticket that arrives after its stop was given up claims nothing. */
#include "world/world.h"

#include "containers/vector.h"
#include "os/backtrace.h"
#include "os/lock.h"
#include "os/maps.h"
#include "os/repeat.h"
#include "os/signal.h"
#include "os/tasks.h"

#include <errno.h>
#include <limits.h>
#include <sys/single_threaded.h>
#include <unistd.h>

/* A thread that has the signal blocked may be waiting for one that is stopped,
 * as in pthread_kill.  So a stop is tried again, each time for twice as long.
 * That comes to five seconds, for a thread that a debugger holds. */
#define FIRST_PATIENCE (80 * MILLISECOND)
enum { TRIES = 6 };

/* What a record's status is when it is not the unclaimed ticket. */
enum { CLAIMED, STOPPED, GONE, INERT, FIRST_TICKET };

struct task {
    uint64_t status;
    struct standstill thread;
};

FG_THREAD_LOCAL struct deferral fg_deferral;

static struct {
    VECTOR(struct task) tasks;
    uint32_t number;   /* of this stop, or else of the next */
    uint32_t arrivals; /* of all stops */
    bool is_stopped;
    bool (*roster)(size_t *position, pid_t *id);
} world = {.number = 1};

static const char unlisted[] = "the threads cannot be listed in /proc";
static const char unreachable[] = "a thread cannot be signalled";
static const char borrowed[] = "this is a child of vfork";
static const char unanswered[] = "a thread does not answer signal 33";

static uint64_t status_of(const struct task *task)
{
    return __atomic_load_n(&task->status, __ATOMIC_ACQUIRE);
}

static bool claim(struct task *task, uint64_t ticket, uint64_t status)
{
    return ticket >= FIRST_TICKET &&
           __atomic_compare_exchange_n(&task->status, &ticket, status, false,
                                       __ATOMIC_ACQ_REL, __ATOMIC_ACQUIRE);
}

/* This runs in the handler, on a stack that may be all but full. */
static void stop(uint64_t ticket, const ucontext_t *context)
{
    uint32_t number = (uint32_t)(ticket >> 32);
    size_t index = (uint32_t)ticket;
    if (fg_deferral.active) {
        fg_deferral.ticket = ticket;
        return;
    }
    if (index >= world.tasks.region.mapped / sizeof(struct task))
        return;
    struct task *task = &world.tasks.items[index];
    if (!claim(task, ticket, CLAIMED))
        return;
    fg_finish_word(context);
    fg_stand_interrupted(&task->thread, context);
    __atomic_store_n(&task->status, STOPPED, __ATOMIC_RELEASE);
    __atomic_add_fetch(&world.arrivals, 1, __ATOMIC_RELEASE);
    fg_wake(&world.arrivals, 1);
    while (__atomic_load_n(&world.number, __ATOMIC_ACQUIRE) == number)
        fg_await_change(&world.number, number, FOREVER);
}

void fg_nudge_stopped(unsigned count)
{
    fg_wake(&world.number, (int)count);
}

void fg_stop_belatedly(void)
{
    int saved = errno;
    uint64_t ticket = fg_deferral.ticket;
    fg_deferral.ticket = 0;
    fg_send_ticket(gettid(), ticket);
    errno = saved;
}

static bool summon(struct task *task)
{
    uint64_t ticket =
        (uint64_t)world.number << 32 | (size_t)(task - world.tasks.items);
    __atomic_store_n(&task->status, ticket, __ATOMIC_RELEASE);
    if (fg_send_ticket(task->thread.id, ticket))
        return true;
    bool exited = errno == ESRCH;
    claim(task, ticket, GONE);
    return exited;
}

/* The threads of the last stop are most likely still all there are. */
static bool summon_known(pid_t self)
{
    size_t known = world.tasks.length;
    world.tasks.length = 0;
    for (size_t i = 0; i < known; i++) {
        struct task task = world.tasks.items[i];
        if (task.status == GONE || task.thread.id == self)
            continue;
        struct task *kept = &world.tasks.items[world.tasks.length++];
        kept->thread.id = task.thread.id;
        if (task.status == INERT && fg_task_state(task.thread.id) == TASK_INERT)
            __atomic_store_n(&kept->status, INERT, __ATOMIC_RELAXED);
        else if (!summon(kept))
            return false;
    }
    return true;
}

static bool summon_new(pid_t id)
{
    return APPEND(world.tasks, (struct task){.thread.id = id}) &&
           summon(&world.tasks.items[world.tasks.length - 1]);
}

static bool summon_roster(pid_t self)
{
    pid_t id;
    world.tasks.length = 0;
    for (size_t position = 0; world.roster(&position, &id);)
        if (id != self && !summon_new(id))
            return false;
    return true;
}

struct listing {
    pid_t self;
    bool saw_self; /* or else /proc belongs to another pid namespace */
    size_t newcomers;
    size_t next; /* threads are listed in the same order each time */
};

static bool summon_if_new(int id, void *context)
{
    struct listing *listing = context;
    listing->saw_self |= id == listing->self;
    if (id == listing->self)
        return true;
    for (size_t i = 0; i < world.tasks.length; i++) {
        const struct task *task =
            &world.tasks.items[listing->next++ % world.tasks.length];
        if (task->thread.id == id && status_of(task) != GONE)
            return true;
    }
    listing->newcomers++;
    return summon_new(id);
}

static bool is_awaited(const struct task *task)
{
    uint64_t status = status_of(task);
    return status == CLAIMED || status >= FIRST_TICKET;
}

static void excuse_absentees(void)
{
    FOR_EACH (task, world.tasks) {
        uint64_t ticket = status_of(task);
        enum task_state state = ticket >= FIRST_TICKET
                                    ? fg_task_state(task->thread.id)
                                    : TASK_ACTIVE;
        if (state != TASK_ACTIVE)
            claim(task, ticket, state == TASK_GONE ? GONE : INERT);
    }
}

/* False if one keeps it waiting for that long. */
static bool await_all(uint64_t patience)
{
    uint64_t deadline = fg_now() + patience;
    uint64_t nap = 100 * MICROSECOND;
    for (size_t i = 0; i < world.tasks.length;) {
        uint32_t seen = __atomic_load_n(&world.arrivals, __ATOMIC_ACQUIRE);
        if (!is_awaited(&world.tasks.items[i])) {
            i++;
            deadline = fg_now() + patience;
            continue;
        }
        fg_await_change(&world.arrivals, seen, nap);
        if (__atomic_load_n(&world.arrivals, __ATOMIC_ACQUIRE) != seen)
            continue;
        if (fg_now() > deadline)
            return false;
        excuse_absentees();
        nap = min_size(2 * nap, 10 * MILLISECOND);
    }
    return true;
}

/* The kernel counts first: an inert thread that is there afterwards was in its
 * count, and cannot stand in for a running one. */
static bool all_are_accounted_for(void)
{
    size_t expected = fg_count_tasks();
    size_t found = 1;
    FOR_EACH (task, world.tasks) {
        if (task->status == INERT &&
            fg_task_state(task->thread.id) != TASK_INERT)
            task->status = GONE;
        found += task->status != GONE;
    }
    return found == expected;
}

static const char *try_to_stop(uint64_t patience)
{
    pid_t self = gettid();
    uint64_t deadline = fg_now() + 2 * patience;
    world.is_stopped = true;
    fg_before_backtrace(fg_resume_world);
    if (!fg_catch_tickets(stop) ||
        !(world.roster != NULL ? summon_roster(self) : summon_known(self)))
        return unreachable;
    while (await_all(patience)) {
        if (world.roster != NULL || all_are_accounted_for())
            return NULL;
        struct listing listing = {.self = self};
        if (!fg_list_tasks(summon_if_new, &listing) || !listing.saw_self)
            return unlisted;
        if (listing.newcomers == 0 && fg_count_tasks() == 0)
            return NULL;
        if (fg_now() > deadline)
            break;
    }
    return unanswered;
}

void fg_stop_only(bool (*next)(size_t *position, pid_t *id))
{
    world.roster = next;
}

static const char *stop_others(void)
{
    if (__libc_single_threaded)
        return NULL;
    if (fg_is_borrowed_thread())
        return borrowed;
    const char *failure = try_to_stop(FIRST_PATIENCE);
    for (int i = 1; i < TRIES && failure == unanswered; i++) {
        fg_resume_world();
        fg_sleep(MILLISECOND << i);
        failure = try_to_stop(FIRST_PATIENCE << i);
    }
    return failure;
}

const char *fg_stop_world(void)
{
    const char *failure = stop_others();
    fg_note_stillness(failure == NULL && world.roster == NULL);
    return failure;
}

void fg_resume_world(void)
{
    fg_note_stillness(false);
    if (!world.is_stopped)
        return;
    world.is_stopped = false;

    /* A record may be reused only once its thread is done with it. */
    FOR_EACH (task, world.tasks) {
        claim(task, status_of(task), GONE);
        while (status_of(task) == CLAIMED)
            fg_await_change(&world.arrivals, world.arrivals, MILLISECOND);
    }
    uint32_t next = world.number == UINT32_MAX ? 1 : world.number + 1;
    __atomic_store_n(&world.number, next, __ATOMIC_RELEASE);
    fg_wake(&world.number, INT_MAX);
}

void fg_await_departures(void)
{
    uint64_t deadline = fg_now() + SECOND;
    FOR_EACH (task, world.tasks)
        while (task->status == STOPPED && fg_blocks_tickets(task->thread.id) &&
               fg_now() < deadline)
            fg_sleep(100 * MICROSECOND);
}

const struct standstill *fg_next_stopped(size_t *position)
{
    while (world.is_stopped && *position < world.tasks.length) {
        const struct task *task = &world.tasks.items[(*position)++];
        if (task->status == STOPPED)
            return &task->thread;
    }
    return NULL;
}
