#include "api/options.h"

#include "api/calls.h"
#include "api/parse.h"
#include "debug/log.h"
#include "heap/settings.h"
#include "os/environment.h"
#include "os/file.h"
#include "policy/limit.h"
#include "policy/policy.h"
#include "space/mutator.h"

#include <errno.h>
#include <string.h>

#define PREFIX "FLIPGC_"
#define LEAST_USEFUL_HEAP (64 * KB)

struct form {
    bool (*parse)(const char *text, size_t *value);
    size_t least;
    size_t most;
    const char *advice;
};

static const struct form a_size = {fg_parse_size, 0, SIZE_MAX,
                                   "a size such as 64M or 1.5G"};
static const struct form a_count = {fg_parse_size, 0, SIZE_MAX,
                                    "a number such as 100"};
static const struct form a_switch = {fg_parse_switch, 0, 1, "1 or 0"};
static const struct form a_percentage = {fg_parse_percent, LEAST_GROWTH,
                                         MOST_GROWTH,
                                         "a percentage from 10 to 10000"};
static const struct form a_duration = {fg_parse_duration, 0, SIZE_MAX,
                                       "a time such as 5ms, 500us or 0.1s"};
static const struct form a_policy = {fg_parse_reclaim, 0, GC_RECLAIM_NONE,
                                     "bulk, all or none"};

static const struct option {
    const char *name;
    const struct form *form;
    size_t *value;
} options[] = {
    [GC_OPT_MAX_HEAP] = {"MAX_HEAP", &a_size, &fg_settings.max_heap},
    [GC_OPT_MIN_HEAP] = {"MIN_HEAP", &a_size, &fg_settings.min_heap},
    [GC_OPT_HEAP_GROWTH] = {"HEAP_GROWTH", &a_percentage,
                            &fg_settings.heap_growth},
    [GC_OPT_STRESS] = {"STRESS", &a_count, &fg_settings.stress},
    [GC_OPT_VERIFY] = {"VERIFY", &a_switch, &fg_settings.verify},
    [GC_OPT_LOG] = {"LOG", &a_switch, &fg_settings.log},
    [GC_OPT_IGNORE_FREE] = {"IGNORE_FREE", &a_switch, &fg_settings.ignore_free},
    [GC_OPT_LEAKS] = {"LEAKS", &a_switch, &fg_settings.leaks},
    [GC_OPT_RECLAIM] = {"RECLAIM", &a_policy, &fg_settings.reclaim},
    [GC_OPT_TAGGED_POINTERS] = {"TAGGED_POINTERS", &a_switch,
                                &fg_settings.tagged_pointers},
    [GC_OPT_MAX_PAUSE] = {"MAX_PAUSE", &a_duration, &fg_settings.max_pause},
    [GC_OPT_WORKERS] = {"WORKERS", &a_count, &fg_settings.workers}};

static void apply(void)
{
    fg_apply_settings();
    if (fg_malloc_hooks.apply_settings != NULL)
        fg_malloc_hooks.apply_settings();
}

static void set(const struct option *option, size_t value)
{
    *option->value = value;
    fg_settings.max_heap_is_set |= option == &options[GC_OPT_MAX_HEAP];
}

/* Variables that have no constant.  The leak report reads those of no form. */
static const struct option trace = {"TRACE", NULL, NULL};
static const struct option profile = {"PROFILE", &a_switch,
                                      &fg_settings.profile};
static const struct option *const other_variables[] = {
    &trace, &profile, &(const struct option){"SUPPRESSIONS", NULL, NULL},
    &(const struct option){"WATCHER", NULL, NULL}};

/* The option that a variable names, in upper case or not. */
static const struct option *option_for(const char *variable)
{
    for (size_t i = 0; i < COUNT_OF(options) + COUNT_OF(other_variables); i++) {
        const struct option *option =
            i < COUNT_OF(options) ? &options[i]
                                  : other_variables[i - COUNT_OF(options)];
        const char *rest = variable;
        if (fg_skip_word(&rest, PREFIX) && fg_skip_word(&rest, option->name) &&
            *rest == '=')
            return option;
    }
    return NULL;
}

static void read_trace(const char *text)
{
    size_t value;
    if (fg_parse_switch(text, &value))
        fg_say(PREFIX "TRACE=%s is ignored, since it is no switch; give a "
                      "file's name, such as trace.json, or leave it unset",
               fg_escape(text, SIZE_MAX).text);
    else
        fg_start_trace(text);
}

/* Settings that are taken as they are, but cannot be what was meant. */
static void warn_of_surprise(const struct option *option, const char *text,
                             size_t value)
{
    bool is_leak_check = option == &options[GC_OPT_LEAKS] || option == &profile;
    if (value == 0)
        return;
    if (option->form == &a_size && value < MB &&
        strpbrk(text, "kKmMgG") == NULL)
        fg_say(PREFIX "%s=%zu means %zu bytes, which is too small for a heap; "
                      "give a unit, as in 512M",
               option->name, value, value);
    else if (option == &options[GC_OPT_MAX_HEAP] && value < LEAST_USEFUL_HEAP)
        fg_say(PREFIX "MAX_HEAP is %zu bytes, which is too small for a heap; "
                      "give at least 1M",
               value);
    else if (is_leak_check && !fg_settings.serves_malloc)
        fg_say(PREFIX "%s does nothing without the malloc library; run the "
                      "program with flipgc(1), or link it with flipgc-malloc",
               option->name);
}

static void read_value(const struct option *option, const char *text)
{
    size_t value;
    if (option->form->parse(text, &value)) {
        set(option, value);
        warn_of_surprise(option, text, value);
    } else {
        fg_say(PREFIX "%s=\"%s\" is ignored; give %s", option->name,
               fg_escape(text, SIZE_MAX).text, option->form->advice);
    }
}

/* An empty value is the shell's way to say "not set". */
static void read_variable(const char *variable)
{
    const struct option *option = option_for(variable);
    size_t name_length = strcspn(variable, "=");
    bool has_prefix = strncmp(variable, PREFIX, strlen(PREFIX)) == 0;
    if (option == NULL) {
        if (has_prefix)
            fg_say(
                "%s is unknown and is ignored; flipgc(7) lists the variables",
                fg_escape(variable, name_length).text);
        return;
    }
    const char *text = variable + name_length + 1;
    if (*text == '\0')
        return;
    if (!has_prefix || strncmp(variable + strlen(PREFIX), option->name,
                               strlen(option->name)) != 0)
        fg_say("%.*s is ignored; write it in upper case, as " PREFIX "%s",
               (int)name_length, variable, option->name);
    else if (option == &trace)
        read_trace(text);
    else if (option->form != NULL)
        read_value(option, text);
}

void fg_read_environment(void)
{
    static bool was_read;
    char **variable = was_read ? NULL : fg_trusted_environment();
    was_read |= variable != NULL;
    for (; variable != NULL && *variable != NULL; variable++)
        read_variable(*variable);
    if (fg_settings.profile)
        fg_settings.leaks = true;
    apply();
}

int fg_gc_set_option(gc_option which, size_t value)
{
    if ((size_t)which >= COUNT_OF(options) ||
        value < options[which].form->least || value > options[which].form->most)
        return fg_status(EINVAL);
    if (!start_library())
        return -1;
    fg_lock_heap();
    set(&options[which], value);
    apply();

    /* STRESS and VERIFY count this thread's allocations from the very next. */
    gc_thread_.top_of_space = gc_thread_.free;
    fg_unlock_heap();
    return 0;
}

size_t fg_gc_get_option(gc_option which)
{
    if ((size_t)which >= COUNT_OF(options)) {
        errno = EINVAL;
        return 0;
    }
    if (!start_library())
        return 0;
    int saved = errno;
    fg_lock_heap();
    size_t value =
        which == GC_OPT_MAX_HEAP ? fg_max_heap() : *options[which].value;
    fg_unlock_heap();
    errno = saved;
    return value;
}
