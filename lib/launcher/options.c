/* Each option stands for one variable.  Values are checked here, since the
 * library can only warn of a bad one and carry on. */
#include "launcher/launcher.h"

#include "api/parse.h"

#include <getopt.h>
#include <stdio.h>
#include <stdlib.h>

struct setting {
    const char *option;
    const char *value; /* its name in the help; NULL for a switch */
    const char *variable;
    bool (*parse)(const char *text, size_t *value);
    const char *help;
};

static const struct setting settings[] = {
    {"ignore-free", NULL, "FLIPGC_IGNORE_FREE", NULL,
     "let only the collector free"},
    {"leaks", NULL, "FLIPGC_LEAKS", NULL,
     "report leaks at exit instead of reclaiming them"},
    {"reclaim", "POLICY", "FLIPGC_RECLAIM", fg_parse_reclaim,
     "which leaks to reclaim: bulk, all or none"},
    {"tagged-pointers", NULL, "FLIPGC_TAGGED_POINTERS", NULL,
     "with =off, only a plain address is a pointer"},
    {"max-heap", "SIZE", "FLIPGC_MAX_HEAP", fg_parse_size,
     "keep the heap within SIZE, such as 64M or 1.5G"},
    {"min-heap", "SIZE", "FLIPGC_MIN_HEAP", fg_parse_size,
     "do not collect a heap smaller than SIZE"},
    {"heap-growth", "PERCENT", "FLIPGC_HEAP_GROWTH", fg_parse_percent,
     "collect after growing by this much (10 to 10000)"},
    {"max-pause", "TIME", "FLIPGC_MAX_PAUSE", fg_parse_duration,
     "aim for pauses within TIME, such as 5ms"},
    {"workers", "N", "FLIPGC_WORKERS", fg_parse_size,
     "mark with at most N threads"},
    {"stress", "N", "FLIPGC_STRESS", fg_parse_size,
     "collect every N allocations"},
    {"verify", NULL, "FLIPGC_VERIFY", NULL,
     "check the heap around each collection"},
    {"log", NULL, "FLIPGC_LOG", NULL,
     "print a line per collection, and a summary"},
    {"trace", "FILE", "FLIPGC_TRACE", NULL,
     "write trace events to FILE; %p is the process id"},
};

/* What getopt_long returns: a setting's index, or one of these. */
enum {
    SETTINGS = sizeof settings / sizeof *settings,
    SHOW_HELP = 'h',
    SHOW_VERSION = 'V'
};

static _Noreturn void exit_after_printing(void)
{
    if (fflush(stdout) != 0)
        fail("cannot write to standard output");
    exit(EXIT_SUCCESS);
}

static void print_option(const char *option, const char *value,
                         const char *help)
{
    int width = printf("  --%s%s%s", option, value != NULL ? "=" : "",
                       value != NULL ? value : "");
    printf("%*s%s\n", 26 - width, "", help);
}

static void print_help(void)
{
    puts("Usage: flipgc [OPTION]... PROGRAM [ARGUMENT]...\n"
         "Run PROGRAM with a malloc that collects what it leaks.\n");
    for (const struct setting *s = settings; s < settings + SETTINGS; s++)
        print_option(s->option, s->value, s->help);
    print_option("help", NULL, "print this and exit");
    print_option("version", NULL, "print the version and exit");
    puts("\nSee flipgc(1) and flipgc-malloc(7).");
}

static void apply(const struct setting *setting, const char *text)
{
    size_t value = 0;
    if (text == NULL)
        text = "1";
    if (setting->value == NULL && !fg_parse_switch(text, &value))
        fail("--%s=%s: give on or off", setting->option, SHOWN(text));
    if (*text == '\0' ||
        (setting->parse != NULL && !setting->parse(text, &value)))
        fail("--%s=%s: not a valid %s; try 'flipgc --help'", setting->option,
             SHOWN(text), setting->value);
    set_variable(setting->variable, text);
}

static int next_option(int argc, char **argv)
{
    struct option options[SETTINGS + 3] = {
        [SETTINGS] = {"help", no_argument, NULL, SHOW_HELP},
        {"version", no_argument, NULL, SHOW_VERSION}};
    for (int i = 0; i < SETTINGS; i++)
        options[i] = (struct option){
            settings[i].option,
            settings[i].value != NULL ? required_argument : optional_argument,
            NULL, i};
    /* The plus leaves the program's own options to the program, and the colon
     * leaves the complaints to us. */
    return getopt_long(argc, argv, "+:hV", options, NULL);
}

char **apply_options(int argc, char **argv)
{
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
        if (option >= SETTINGS)
            fail("%s %s; try 'flipgc --help'", SHOWN(argv[at]),
                 option == ':' ? "needs a value" : "is not an option");
        apply(&settings[option], optarg);
    }
    if (optind >= argc)
        fail("no program to run; try 'flipgc --help'");
    return argv + optind;
}
