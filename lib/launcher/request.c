/* Getting a profile from a process: malloc/profile.h has the protocol. */
#include "launcher/profile.h"

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { PATIENCE_MS = 30000 };

static bool is_whole(const struct profile *profile)
{
    for (size_t i = 0; i < profile->header.tally_count; i++)
        if (profile->tallies[i].cause >= profile->header.tally_count)
            return false;
    return profile->module_count > 0;
}

struct profile read_profile(int socket)
{
    struct profile profile = {0};
    struct profile_header *header = &profile.header;
    FILE *stream = fdopen(socket, "r");
    if (stream == NULL || fread(header, sizeof *header, 1, stream) != 1)
        fail("the process sent no profile");
    if (memcmp(header->magic, PROFILE_MAGIC, sizeof header->magic) != 0)
        fail("the process runs another version of flipgc than this program");
    if (header->error != 0)
        fail("the process cannot count its blocks (%s); it needs /proc, a free "
             "descriptor and spare memory",
             strerror(header->error));
    header->program[sizeof header->program - 1] = '\0';

    profile.tallies = new_array(header->tally_count, sizeof *profile.tallies);
    bool has_tallies =
        fread(profile.tallies, sizeof *profile.tallies, header->tally_count,
              stream) == header->tally_count;
    for (struct profile_module module;
         fread(&module, sizeof module, 1, stream) == 1;) {
        module.path[sizeof module.path - 1] = '\0';
        PUSH(profile.modules, profile.module_count, module);
    }
    if (!has_tallies || !is_whole(&profile))
        fail("the process ended before it had sent its profile");
    return profile;
}

struct search {
    pid_t process;
    pid_t listener;
};

static bool try_thread(int thread, void *context)
{
    struct search *search = context;
    char path[64];
    char name[32];
    (void)snprintf(path, sizeof path, "/proc/%d/task/%d/comm", search->process,
                   thread);
    if (fg_read_text(path, name, sizeof name) &&
        strcmp(name, PROFILE_THREAD "\n") == 0)
        search->listener = thread;
    return true;
}

/* Any other thread would die of the signal. */
static pid_t find_listener(pid_t process)
{
    struct search search = {process, 0};
    char path[64];
    (void)snprintf(path, sizeof path, "/proc/%d/task", process);
    if (!fg_list_numbers(path, try_thread, &search))
        fail("there is no process %d", process);
    if (search.listener == 0)
        fail("process %d keeps no profile; start it with 'flipgc --profile'",
             process);
    return search.listener;
}

static void send_request(pid_t process, uint64_t number)
{
    siginfo_t request = {.si_signo = PROFILE_SIGNAL, .si_code = SI_QUEUE};
    request.si_pid = getpid();
    request.si_uid = getuid();
    request.si_value.sival_ptr = (void *)number;
    if (syscall(SYS_rt_tgsigqueueinfo, process, find_listener(process),
                PROFILE_SIGNAL, &request) != 0)
        fail("cannot ask process %d: %s", process, strerror(errno));
}

/* Anyone may connect to the socket. */
static int accept_from(pid_t process, int door)
{
    while (poll(&(struct pollfd){door, POLLIN, 0}, 1, PATIENCE_MS) > 0) {
        int peer = accept4(door, NULL, NULL, SOCK_CLOEXEC);
        struct ucred who;
        socklen_t size = sizeof who;
        if (getsockopt(peer, SOL_SOCKET, SO_PEERCRED, &who, &size) == 0 &&
            who.pid == process)
            return peer;
        fg_close(peer);
    }
    fail("process %d does not answer; it may be stopped, or in another network "
         "namespace",
         process);
}

struct profile request_profile(pid_t process)
{
    uint64_t number = 0;
    int door = open_socket(SOCK_STREAM, &number);
    if (listen(door, 1) != 0)
        fail("cannot listen on a socket: %s", strerror(errno));
    send_request(process, number);
    return read_profile(accept_from(process, door));
}
