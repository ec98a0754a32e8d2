#include "os/backtrace.h"

#include "os/file.h"
#include "os/symbols.h"

#include <execinfo.h>
#include <stdlib.h>

enum { MAX_DEPTH = 40, SHOWN = 16 };

static bool is_prepared;
static void (*release_threads)(void);

void fg_before_backtrace(void (*release)(void))
{
    release_threads = release;
}

void fg_prepare_backtraces(void)
{
    void *address;
    if (!__atomic_exchange_n(&is_prepared, true, __ATOMIC_RELAXED))
        backtrace(&address, 1);
}

size_t fg_backtrace(void *first, void **addresses, size_t capacity)
{
    void *all[MAX_DEPTH];
    size_t depth =
        (size_t)backtrace(all, (int)min_size(capacity + 8, MAX_DEPTH));
    size_t at = 0;
    while (at < depth && all[at] != first)
        at++;
    size_t count = 0;
    addresses[count++] = first;
    while (++at < depth && count < capacity)
        addresses[count++] = all[at];
    return count;
}

void fg_say_location(const char *code)
{
    char text[512];
    if (fg_name_address(code, text, sizeof text))
        fg_say("    %s", text);
    else
        fg_say("    %p", (const void *)code);
}

/* A sanitizer's wrapper of backtrace may come before the library's frames. */
static size_t count_own_frames(void *const *calls, size_t depth)
{
    size_t own = 0;
    for (size_t i = 0; i < depth && i <= own + 1; i++)
        if (fg_share_library(calls[i], &is_prepared))
            own = i + 1;
    return own;
}

/* A stopped thread may hold the loader's lock.  A return address is that of the
 * next instruction, which may belong to the next line. */
void fg_abort_with_backtrace(char *fault)
{
    void *calls[MAX_DEPTH];
    size_t first = 0;
    size_t depth = 0;
    if (release_threads != NULL)
        release_threads();
    if (fault != NULL) {
        depth = fg_backtrace(fault, calls, MAX_DEPTH);
    } else if (is_prepared) {
        depth = (size_t)backtrace(calls, MAX_DEPTH);
        first = count_own_frames(calls, depth);
    }
    if (first < depth)
        fg_say(fault != NULL ? "it was used at" : "that was found at");
    for (size_t i = first; i < depth && i < first + SHOWN; i++)
        fg_say_location((char *)calls[i] - (calls[i] != fault));
    abort();
}
