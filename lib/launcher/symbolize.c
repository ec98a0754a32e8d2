/* From addresses to functions, files and lines, by way of addr2line. */
#include "launcher/profile.h"

#include "os/symbols.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

static int by_address(const void *left, const void *right)
{
    uintptr_t a = ((const struct call *)left)->address;
    uintptr_t b = ((const struct call *)right)->address;
    return (a > b) - (a < b);
}

/* A return address is that of the next instruction, which may belong to the
 * next line. */
static void locate(const struct profile *profile, struct call *call)
{
    for (size_t i = 0; i < profile->module_count; i++)
        if (call->address > profile->modules[i].start &&
            call->address <= profile->modules[i].end)
            call->module = &profile->modules[i];
    call->offset =
        call->address - 1 - (call->module != NULL ? call->module->bias : 0);
}

static void list_calls(struct profile *profile, bool only_leaks)
{
    struct call *calls = NULL;
    size_t count = 0;
    for (size_t i = 0; i < profile->header.tally_count; i++) {
        const struct tally *tally = &profile->tallies[i];
        if (only_leaks && tally->fate == STILL_LIVE)
            continue;
        for (size_t j = 0; j < SITE_DEPTH && tally->site.calls[j] != 0; j++)
            PUSH(calls, count, (struct call){.address = tally->site.calls[j]});
    }
    if (count > 0)
        qsort(calls, count, sizeof *calls, by_address);
    for (size_t i = 0; i < count; i++) {
        if (i == 0 || calls[i].address != calls[i - 1].address) {
            locate(profile, &calls[i]);
            PUSH(profile->calls, profile->call_count, calls[i]);
        }
    }
    free(calls);
}

static FILE *scratch_file(void)
{
    FILE *file = fdopen(memfd_create("flipgc", MFD_CLOEXEC), "w+");
    if (file == NULL)
        fail("cannot make a scratch file: %s", strerror(errno));
    return file;
}

/* False if neither binutils' nor LLVM's is installed.  One that cannot read the
 * module leaves the output empty. */
static bool run_addr2line(const char *module, FILE *input, FILE *output)
{
    static const char *const programs[] = {"addr2line", "llvm-addr2line"};
    posix_spawn_file_actions_t actions;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, fileno(input), STDIN_FILENO);
    posix_spawn_file_actions_adddup2(&actions, fileno(output), STDOUT_FILENO);
    posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, "/dev/null",
                                     O_WRONLY, 0);
    pid_t child = 0;
    bool started = false;
    for (size_t i = 0; i < COUNT_OF(programs) && !started; i++) {
        const char *arguments[] = {programs[i], "-afiC", "-e", module, NULL};
        started = posix_spawnp(&child, programs[i], &actions, NULL,
                               (char *const *)arguments, environ) == 0;
    }
    posix_spawn_file_actions_destroy(&actions);
    if (started)
        waitpid(child, NULL, 0);
    return started;
}

/* A new string without its newline, or NULL at the end. */
static char *next_line(FILE *stream)
{
    char *line = NULL;
    size_t capacity = 0;
    if (getline(&line, &capacity, stream) < 0) {
        free(line);
        return NULL;
    }
    line[strcspn(line, "\n")] = '\0';
    return line;
}

/* `place` is like "a.c:12", "a.c:12 (discriminator 3)", "a.c:?" or "??:0". */
static struct source parse_source(char *function, char *place)
{
    struct source source = {function, NULL, 0};
    char *colon = place != NULL ? strrchr(place, ':') : NULL;
    if (colon != NULL) {
        *colon = '\0';
        source.line = strtoul(colon + 1, NULL, 10);
    }
    if (source.line != 0)
        source.file = place;
    else
        free(place);
    if (strcmp(function, "??") == 0) {
        source.function = NULL;
        free(function);
    }
    return source;
}

/* Each address comes back, and then two lines for each of its sources. */
static void read_sources(FILE *output, struct call *calls, size_t count)
{
    size_t seen = 0;
    for (char *line; (line = next_line(output)) != NULL;) {
        if (strncmp(line, "0x", 2) == 0)
            seen++;
        if (strncmp(line, "0x", 2) == 0 || seen == 0 || seen > count)
            free(line);
        else
            PUSH(calls[seen - 1].sources, calls[seen - 1].source_count,
                 parse_source(line, next_line(output)));
    }
}

/* In a stripped file addr2line gives the nearest symbol, however far it is. */
static void check_name(struct call *call)
{
    if (call->source_count == 0)
        PUSH(call->sources, call->source_count, (struct source){0});
    struct source *source = &call->sources[0];
    if (call->module == NULL || source->file != NULL)
        return;
    struct escaped symbol = fg_name_in_file(call->module->path, call->offset);
    if (symbol.text[0] == '\0')
        source->function = NULL;
    else if (source->function == NULL)
        source->function = strdup(symbol.text);
}

/* The calls are all in one module. */
static bool find_sources(struct call *calls, size_t count)
{
    FILE *input = scratch_file();
    FILE *output = scratch_file();
    for (size_t i = 0; i < count; i++)
        (void)fprintf(input, "%#lx\n", calls[i].offset);
    rewind(input);
    bool has_run = run_addr2line(calls->module->path, input, output);
    rewind(output);
    read_sources(output, calls, count);
    (void)fclose(input);
    (void)fclose(output);
    return has_run;
}

void symbolize(struct profile *profile, bool only_leaks)
{
    bool has_tool = true;
    list_calls(profile, only_leaks);
    struct call *calls = profile->calls;
    for (size_t first = 0, end = 0; first < profile->call_count; first = end) {
        while (end < profile->call_count &&
               calls[end].module == calls[first].module)
            end++;
        if (has_tool && calls[first].module != NULL)
            has_tool = find_sources(&calls[first], end - first);
    }
    for (size_t i = 0; i < profile->call_count; i++)
        check_name(&calls[i]);
    if (!has_tool)
        fg_say("addr2line is not in PATH; install binutils to see files and "
               "lines");
}

size_t calls_of(const struct profile *profile, const struct site *site,
                const struct call *calls[SITE_DEPTH])
{
    size_t count = 0;
    while (count < SITE_DEPTH && site->calls[count] != 0) {
        const struct call *call = bsearch(
            &(struct call){.address = site->calls[count]}, profile->calls,
            profile->call_count, sizeof *call, by_address);
        calls[count++] = call;
        const char *function = call->sources[call->source_count - 1].function;
        if (function != NULL && strcmp(function, "main") == 0)
            break;
    }
    return count;
}
