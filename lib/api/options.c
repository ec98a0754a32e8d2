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

static bool has_name(const char *variable, const char *name)
{
    size_t length = strlen(name);
    return strncmp(variable + strlen(PREFIX), name, length) == 0 &&
           variable[strlen(PREFIX) + length] == '=';
}

static const struct option *option_for(const char *variable)
{
    for (size_t i = 0; i < COUNT_OF(options); i++)
        if (has_name(variable, options[i].name))
            return &options[i];
    return NULL;
}

/* An empty value is the shell's way to say "not set". */
static void read_variable(const char *variable)
{
    const struct option *option = option_for(variable);
    size_t name_length = strcspn(variable, "=");
    const char *text = variable + name_length + (variable[name_length] == '=');
    size_t value;
    if (has_name(variable, "TRACE")) {
        if (*text != '\0')
            fg_start_trace(text);
    } else if (option == NULL) {
        fg_say("%s is unknown and is ignored; flipgc(7) lists the variables",
               fg_escape(variable, name_length).text);
    } else if (option->form->parse(text, &value)) {
        set(option, value);
    } else if (*text != '\0') {
        fg_say(PREFIX "%s=\"%s\" is ignored; give %s", option->name,
               fg_escape(text, SIZE_MAX).text, option->form->advice);
    }
}

void fg_read_environment(void)
{
    static bool was_read;
    char **variable = was_read ? NULL : fg_trusted_environment();
    was_read |= variable != NULL;
    for (; variable != NULL && *variable != NULL; variable++)
        if (strncmp(*variable, PREFIX, strlen(PREFIX)) == 0)
            read_variable(*variable);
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
