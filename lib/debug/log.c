#include "debug/log.h"

#include "debug/trace-file.h"
#include "flip/hooks.h"
#include "heap/settings.h"
#include "os/file.h"
#include "os/lock.h"
#include "space/mutator.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* Each event is written over this, and ends with it: the file is whole JSON
 * however the program ends.  It is opened each time, because a program may
 * close descriptors that it does not know. */
#define TRACE_END "\n]}\n"

static const char *const kind_names[] = {"minor", "major", "compacting"};

static char trace_pattern[PATH_MAX];
static char trace_path[PATH_MAX + 32];
static off_t trace_length;

static void append_to_trace(const char *text, int flags)
{
    int fd = fg_open(trace_path, O_WRONLY | flags);
    if (fd >= 0 && lseek(fd, trace_length, SEEK_SET) >= 0 &&
        fg_write(fd, text, strlen(text))) {
        trace_length += (off_t)(strlen(text) - strlen(TRACE_END));
    } else {
        fg_say("cannot write the trace to %s (%s); set FLIPGC_TRACE to a "
               "writable file",
               fg_escape(trace_path, SIZE_MAX).text, strerrordesc_np(errno));
        trace_path[0] = '\0';
    }
    fg_close(fd);
}

static void open_trace(void)
{
    char text[128];
    name_trace_file(trace_path, sizeof trace_path, trace_pattern);
    if (trace_would_destroy(trace_path)) {
        fg_say("%s is not a trace, so it is left alone; set FLIPGC_TRACE to "
               "another file",
               fg_escape(trace_path, SIZE_MAX).text);
        trace_path[0] = '\0';
        return;
    }
    snprintf(text, sizeof text,
             TRACE_START "\"ph\":\"M\",\"pid\":%d,\"args\":{\"name\":"
                         "\"flipgc\"}}" TRACE_END,
             getpid());
    trace_length = 0;
    append_to_trace(text, O_CREAT | O_TRUNC);
}

void fg_start_trace(const char *path)
{
    size_t length = 0;
    if (path[0] != '/' && getcwd(trace_pattern, sizeof trace_pattern - 1)) {
        length = strlen(trace_pattern);
        trace_pattern[length++] = '/';
    }
    snprintf(trace_pattern + length, sizeof trace_pattern - length, "%s", path);
    open_trace();
}

void fg_restart_trace_in_child(void)
{
    if (trace_path[0] != '\0' && strstr(trace_pattern, "%p") != NULL)
        open_trace();
    else
        trace_path[0] = '\0';
}

/* Thousandths as a decimal, with no floating point: a locale may change that.
 */
#define DECIMAL "%" PRIu64 ".%03" PRIu64
#define THOUSANDTHS(n) (uint64_t)(n) / 1000, (uint64_t)(n) % 1000

static void trace_pause(const char *name, const char *suffix, uint64_t started,
                        uint64_t length, const struct flip_record *flip)
{
    char text[320];
    snprintf(text, sizeof text,
             ",\n{\"name\":\"%s%s\",\"cat\":\"gc\",\"ph\":\"X\",\"ts\":" DECIMAL
             ",\"dur\":" DECIMAL ",\"pid\":%d,\"tid\":%d,\"args\":{"
             "\"copied\":%zu,\"pinned\":%zu}}" TRACE_END,
             name, suffix, THOUSANDTHS(started), THOUSANDTHS(length), getpid(),
             gettid(), flip->copied, flip->pinned);
    append_to_trace(text, 0);
}

static void trace_heap(uint64_t time, size_t heap)
{
    char text[320];
    snprintf(text, sizeof text,
             ",\n{\"name\":\"heap\",\"ph\":\"C\",\"ts\":" DECIMAL
             ",\"pid\":%d,\"args\":{\"heap\":%zu,\"live\":%" PRIu64
             "}}" TRACE_END,
             THOUSANDTHS(time), getpid(), heap, fg_totals.live);
    append_to_trace(text, 0);
}

static bool is_tracing(void)
{
    return trace_path[0] != '\0';
}

static void trace_flip(const struct flip_record *flip, size_t heap)
{
    uint64_t end = flip->is_sliced ? fg_now() : flip->started + flip->pause;
    if (is_tracing() && flip->kind != SLICE && !flip->is_sliced)
        trace_pause(kind_names[flip->kind], " flip", flip->started, flip->pause,
                    flip);
    if (is_tracing() && flip->slice != 0)
        trace_pause("slice", "", end - flip->slice, flip->slice,
                    &(struct flip_record){.kind = SLICE});
    if (is_tracing() && flip->kind != SLICE)
        trace_heap(end, heap);
}

void fg_log_flip(const struct flip_record *flip)
{
    size_t heap = fg_footprint.used + fg_footprint.dirty;
    if (flip->failure != NULL) {
        if (fg_settings.log)
            fg_say("no flip, because %s; the heap grows instead (see "
                   "flipgc(7))",
                   flip->failure);
        return;
    }
    if (fg_settings.log && flip->kind != SLICE)
        fg_say(
            "flip %" PRIu64 " (%s): pause " DECIMAL " ms, live %" PRIu64
            " KB, copied %zu KB, pinned %zu KB, roots %zu KB, heap %zu KB"
            ", threads %u",
            fg_totals.flips,
            flip->is_sliced ? "incremental" : kind_names[flip->kind],
            THOUSANDTHS((flip->is_sliced ? flip->longest_slice : flip->pause) /
                        1000),
            fg_totals.live / KB, flip->copied / KB, flip->pinned / KB,
            flip->roots / KB, heap / KB, flip->workers);
    trace_flip(flip, heap);
}

void fg_log_summary(void)
{
    uint64_t allocated = fg_allocated_bytes();
    FOR_EACH_HOOK (hooks, count_allocated)
        allocated += hooks->count_allocated();
    if (fg_settings.log)
        fg_say("summary: %" PRIu64 " flips (%" PRIu64
               " minor), allocated %" PRIu64 " KB, copied %" PRIu64
               " KB, paused " DECIMAL " ms, at most " DECIMAL " ms",
               fg_totals.flips, fg_totals.minor_flips, allocated / KB,
               fg_totals.copied / KB, THOUSANDTHS(fg_totals.pause / 1000),
               THOUSANDTHS(fg_totals.longest_pause / 1000));
}
