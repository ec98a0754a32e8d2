/* Most options stand for one variable.  Values are checked here, since the
 * library can only warn of a bad one and carry on. */
#include "launcher/launcher.h"

#include "api/parse.h"
#include "debug/trace-file.h"
#include "launcher/profile.h"

#include <getopt.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { HIGHEST_STATUS = 255 };

struct flag {
    const char *name;
    const char *value; /* its name in the help; NULL for a switch */
    const char *help;

    const char *variable; /* or NULL */
    bool (*parse)(const char *text, size_t *value);

    /* What else it does, given the text and the value; or NULL. */
    void (*act)(struct plan *plan, const char *text, size_t value);
};

static bool parse_whole(const char *text, size_t most, size_t *value)
{
    return text[strspn(text, "0123456789")] == '\0' &&
           fg_parse_size(text, value) && *value <= most;
}

static bool parse_status(const char *text, size_t *value)
{
    return parse_whole(text, HIGHEST_STATUS, value);
}

static bool parse_process(const char *text, size_t *value)
{
    return parse_whole(text, INT_MAX, value);
}

static bool parse_process_or_input(const char *text, size_t *value)
{
    return strcmp(text, "-") == 0 || parse_process(text, value);
}

static bool parse_file_name(const char *text, size_t *value)
{
    return !fg_parse_switch(text, value);
}

/* With its file left out, --trace takes the program for it. */
static void check_trace_file(struct plan *plan, const char *text, size_t value)
{
    (void)plan;
    (void)value;
    char path[PATH_MAX];
    name_trace_file(path, sizeof path, text);
    if (trace_would_destroy(path))
        fail("--trace would overwrite %s, which is not a trace; name another "
             "file, as in --trace=trace.json",
             SHOWN(path));
}

static void report_leaks(struct plan *plan, const char *text, size_t value)
{
    (void)plan;
    (void)text;
    (void)value;
    set_variable("FLIPGC_LEAKS", "1");
}

static void fail_for_leaks(struct plan *plan, const char *text, size_t status)
{
    plan->status_for_leaks = (int)status;
    report_leaks(plan, text, status);
}

/* For a process that is exiting.  The report is written in large pieces, so
 * that those of several processes do not mingle. */
static _Noreturn void serve_as_reporter(void)
{
    static char buffer[64 * KB];
    struct profile profile = read_profile(STDIN_FILENO);
    (void)setvbuf(stderr, buffer, _IOFBF, sizeof buffer);
    char verdict =
        print_leaks(&profile, stderr) ? LEAKS_REPORTED : NOTHING_TO_REPORT;
    (void)fflush(stderr);
    exit(fg_write(STDIN_FILENO, &verdict, 1) ? EXIT_SUCCESS : LAUNCHER_FAILED);
}

static void show_leaks(struct plan *plan, const char *text, size_t process)
{
    (void)plan;
    if (strcmp(text, "-") == 0)
        serve_as_reporter();
    struct profile profile = request_profile((pid_t)process);
    print_leaks(&profile, stdout);
    exit_after_printing();
}

static void show_folded(struct plan *plan, const char *text, size_t process)
{
    (void)plan;
    (void)text;
    struct profile profile = request_profile((pid_t)process);
    print_folded(&profile, stdout);
    exit_after_printing();
}

static void show_pprof(struct plan *plan, const char *text, size_t process)
{
    (void)plan;
    if (isatty(STDOUT_FILENO))
        fail("pprof's format is binary; write 'flipgc --pprof=%s >heap.pb'",
             text);
    struct profile profile = request_profile((pid_t)process);
    print_pprof(&profile, stdout);
    exit_after_printing();
}

static void replace_boehm(struct plan *plan, const char *text, size_t value)
{
    (void)text;
    plan->replaces_boehm = value != 0;
}

static const struct flag flags[] = {
    {"boehm", NULL, "replace Boehm's libgc.so.1, and not malloc", NULL,
     fg_parse_switch, replace_boehm},
    {"reclaim", "POLICY", "which leaks to reclaim: bulk, all or none",
     "FLIPGC_RECLAIM", fg_parse_reclaim, NULL},
    {"ignore-free", NULL, "let only the collector free", "FLIPGC_IGNORE_FREE",
     fg_parse_switch, NULL},
    {"tagged-pointers", NULL, "with =off, only a plain address is a pointer",
     "FLIPGC_TAGGED_POINTERS", fg_parse_switch, NULL},
    {"max-heap", "SIZE", "keep the heap within SIZE, such as 64M or 1.5G",
     "FLIPGC_MAX_HEAP", fg_parse_size, NULL},
    {"min-heap", "SIZE", "do not collect a heap smaller than SIZE",
     "FLIPGC_MIN_HEAP", fg_parse_size, NULL},
    {"heap-growth", "PERCENT",
     "collect after growing by this much (10 to 10000)", "FLIPGC_HEAP_GROWTH",
     fg_parse_percent, NULL},
    {"max-pause", "TIME", "aim for pauses within TIME, such as 5ms",
     "FLIPGC_MAX_PAUSE", fg_parse_duration, NULL},
    {"workers", "N", "mark with at most N threads", "FLIPGC_WORKERS",
     fg_parse_size, NULL},
    {"stress", "N", "collect every N allocations", "FLIPGC_STRESS",
     fg_parse_size, NULL},
    {"verify", NULL, "check the heap around each collection", "FLIPGC_VERIFY",
     fg_parse_switch, NULL},
    {"log", NULL, "print a line per collection, and a summary", "FLIPGC_LOG",
     fg_parse_switch, NULL},
    {"trace", "FILE", "write trace events to FILE; %p is the process id",
     "FLIPGC_TRACE", parse_file_name, check_trace_file},
    {"leaks", NULL, "report leaks at exit instead of reclaiming them",
     "FLIPGC_LEAKS", fg_parse_switch, NULL},
    {"error-exitcode", "STATUS",
     "--leaks, and exit with STATUS if there are any", NULL, parse_status,
     fail_for_leaks},
    {"suppressions", "FILE", "--leaks, but not those that FILE lists",
     "FLIPGC_SUPPRESSIONS", NULL, report_leaks},
    {"profile", NULL, "--leaks, and answer the next three while running",
     "FLIPGC_PROFILE", fg_parse_switch, NULL},
    {"report", "PID", "print what process PID has leaked so far", NULL,
     parse_process_or_input, show_leaks},
    {"pprof", "PID", "print its live and leaked bytes for pprof", NULL,
     parse_process, show_pprof},
    {"folded", "PID", "print them as folded stacks, for a flame graph", NULL,
     parse_process, show_folded},
};

/* What getopt_long returns: a flag's index, or one of these. */
enum { FLAGS = COUNT_OF(flags), SHOW_HELP = 'h', SHOW_VERSION = 'V' };

static void print_option(const char *option, const char *value,
                         const char *help)
{
    int width = printf("  --%s%s%s", option, value != NULL ? "=" : "",
                       value != NULL ? value : "");
    printf("%*s%s\n", 27 - width, "", help);
}

static void print_help(void)
{
    puts("Usage: flipgc [OPTION]... PROGRAM [ARGUMENT]...\n"
         "Run PROGRAM with a malloc that collects what it leaks.\n");
    for (const struct flag *flag = flags; flag < flags + FLAGS; flag++)
        print_option(flag->name, flag->value, flag->help);
    print_option("help", NULL, "print this and exit");
    print_option("version", NULL, "print the version and exit");
    puts("\nSee flipgc(1), flipgc-malloc(7), flipgc-leaks(7) and "
         "flipgc-boehm(7).");
}

static void apply(struct plan *plan, const struct flag *flag, const char *text)
{
    size_t value = 0;
    if (*text == '\0' || (flag->parse != NULL && !flag->parse(text, &value))) {
        if (flag->value == NULL)
            fail("--%s=%s: give on or off", flag->name, SHOWN(text));
        fail("--%s=%s: not a valid %s; try 'flipgc --help'", flag->name,
             SHOWN(text), flag->value);
    }
    if (flag->variable != NULL)
        set_variable(flag->variable, text);
    if (flag->act != NULL)
        flag->act(plan, text, value);
}

static bool is_on(const char *variable)
{
    const char *text = getenv(variable);
    size_t value = 0;
    return text != NULL && fg_parse_switch(text, &value) && value != 0;
}

/* A mistake is better found before the run than after it, and by then the
 * program may be in another folder. */
static void check_suppressions(void)
{
    const char *file = suppressions_file();
    char path[PATH_MAX];
    if (file == NULL || !(is_on("FLIPGC_LEAKS") || is_on("FLIPGC_PROFILE")))
        return;
    read_suppressions(file);
    if (realpath(file, path) == NULL)
        fail("each process reads %s again as it exits, so it has to be a "
             "regular file",
             SHOWN(file));
    set_variable("FLIPGC_SUPPRESSIONS", path);
}

static int next_option(int argc, char **argv)
{
    struct option options[FLAGS + 3] = {
        [FLAGS] = {"help", no_argument, NULL, SHOW_HELP},
        {"version", no_argument, NULL, SHOW_VERSION}};
    for (int i = 0; i < FLAGS; i++)
        options[i] = (struct option){flags[i].name,
                                     flags[i].value != NULL ? required_argument
                                                            : optional_argument,
                                     NULL, i};
    /* The plus leaves the program's own options to the program, and the colon
     * leaves the complaints to us. */
    return getopt_long(argc, argv, "+:hV", options, NULL);
}

struct plan apply_options(int argc, char **argv)
{
    struct plan plan = {0};
    const struct flag *question = NULL;
    const char *process = NULL;
    for (int option, at = optind; (option = next_option(argc, argv)) != -1;
         at = optind) {
        if (option == SHOW_HELP) {
            print_help();
            exit_after_printing();
        }
        if (option == SHOW_VERSION) {
            puts("flipgc " PACKAGE_VERSION);
            exit_after_printing();
        }
        if (option >= FLAGS)
            fail("%s %s; try 'flipgc --help'", SHOWN(argv[at]),
                 option == ':' ? "needs a value" : "is not an option");
        const char *text = optarg != NULL ? optarg : "1";
        if (flags[option].value != NULL &&
            strcmp(flags[option].value, "PID") == 0) {
            question = &flags[option];
            process = text;
        } else {
            apply(&plan, &flags[option], text);
        }
    }

    /* It comes last, since the other options bear on its answer. */
    if (question != NULL && optind < argc)
        fail("--%s asks a process that is running, and takes no program",
             question->name);
    if (question != NULL)
        apply(&plan, question, process);
    if (optind >= argc)
        fail("no program to run; try 'flipgc --help'");
    if (plan.replaces_boehm &&
        (is_on("FLIPGC_LEAKS") || is_on("FLIPGC_PROFILE")))
        fail("only malloc's leaks are reported; leave out --boehm or --leaks");
    check_suppressions();
    plan.command = argv + optind;
    return plan;
}
