/* Sending a snapshot to flipgc(1). */
#include "malloc/leaks.h"

#include <errno.h>
#include <link.h>
#include <stdlib.h>
#include <unistd.h>

static bool send_all(int socket, const void *data, size_t size)
{
    for (size_t done = 0; done < size;) {
        ssize_t sent =
            send(socket, (const char *)data + done, size - done, MSG_NOSIGNAL);
        if (sent < 0 && errno != EINTR)
            return false;
        done += sent > 0 ? (size_t)sent : 0;
    }
    return true;
}

/* The program has no name here, and a library may have a relative one. */
static void find_path(const char *name, char path[PATH_MAX])
{
    if (*name == '\0' &&
        readlink("/proc/thread-self/exe", path, PATH_MAX - 1) > 0)
        return;
    if (*name == '/' || realpath(name, path) == NULL)
        (void)snprintf(path, PATH_MAX, "%s", name);
}

static int send_module(struct dl_phdr_info *info, size_t size, void *socket)
{
    struct profile_module module = {UINTPTR_MAX, 0, info->dlpi_addr, ""};
    (void)size;
    for (size_t i = 0; i < info->dlpi_phnum; i++) {
        const ElfW(Phdr) *segment = &info->dlpi_phdr[i];
        uintptr_t start = module.bias + segment->p_vaddr;
        if (segment->p_type == PT_LOAD) {
            module.start = min_size(module.start, start);
            module.end = max_size(module.end, start + segment->p_memsz);
        }
    }
    find_path(info->dlpi_name, module.path);
    return send_all(*(int *)socket, &module, sizeof module) ? 0 : -1;
}

bool fg_send_profile(int socket, struct snapshot snapshot)
{
    struct profile_header header = {.process = getpid(),
                                    .error = snapshot.error,
                                    .tally_count = snapshot.count};
    __builtin_memcpy(header.magic, PROFILE_MAGIC, sizeof header.magic);
    (void)snprintf(header.program, sizeof header.program, "%s",
                   program_invocation_short_name);
    bool sent = send_all(socket, &header, sizeof header) &&
                send_all(socket, snapshot.tallies,
                         snapshot.count * sizeof *snapshot.tallies) &&
                dl_iterate_phdr(send_module, &socket) == 0;
    return shutdown(socket, SHUT_WR) == 0 && sent;
}
