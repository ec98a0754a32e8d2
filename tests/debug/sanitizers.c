/* AddressSanitizer and Valgrind, with the library as it is. */
#include "suite.h"

#include <unistd.h>

TestSuite(sanitizers, .timeout = 300);

/* The tool ends a program with this status if it has reported anything. */
enum { REPORTED = 42 };

struct tool {
    const char *program;
    const char *option; /* for the environment */
    const char *complaint;
    bool is_valgrind;
};

/* When it chases calls, Valgrind can blame the caller for the callee's read. */
static struct outcome play(struct tool tool, const char *scene,
                           const char *mode, const char *setting)
{
    const char *const *command =
        WORDS("valgrind", "-q", "--vex-guest-chase=no", "--error-exitcode=42",
              "--leak-check=full", "--errors-for-leak-kinds=definite",
              "--show-leak-kinds=definite", tool.program, scene);
    return RUN(tool.is_valgrind ? command : WORDS(tool.program, scene),
               .environment = WORDS(mode, setting, tool.option));
}

static void expect_clean(struct tool tool, const char *scene, const char *mode,
                         const char *setting)
{
    struct outcome run = play(tool, scene, mode, setting);
    cr_expect(run.status == 0 && *run.err == '\0', "%s %s %s: status %d\n%s",
              scene, mode, setting, run.status, run.err);
}

static void expect_reported(struct tool tool, const char *scene,
                            const char *mode)
{
    struct outcome run = play(tool, scene, mode, "FLIPGC_VERIFY=0");
    cr_expect(run.status == REPORTED &&
                  has_parts(run.err, WORDS(tool.complaint, "read_from")),
              "%s %s: status %d\n%s", scene, mode, run.status, run.err);
}

static void try_tool(struct tool tool)
{
    FOR_EACH_WORD(mode, WORDS(DEFAULT, BOTH))
    {
        expect_clean(tool, "everything", *mode, "FLIPGC_VERIFY=0");
        expect_clean(tool, "leak_much", *mode, "FLIPGC_VERIFY=0");
        expect_reported(tool, "read_hidden", *mode);
    }
    expect_clean(tool, "everything", PRECISE, "FLIPGC_VERIFY=1");
    FOR_EACH_WORD(scene,
                  WORDS("read_moved", "read_beside_a_pin", "read_dead_large"))
    expect_reported(tool, *scene, PRECISE);
}

static void try_address_sanitizer(const char *compiler, const char *program)
{
    const char *probe = "echo 'int main(void) { return 0; }' | "
                        "$0 -fsanitize=address -xc - -o \"$1\" && \"$1\"";
    const char *build =
        "cd \"$2/tests\" && $0 -O1 -fsanitize=address -pthread -D_GNU_SOURCE "
        "-DTEST_BUILD_DIR='\"\"' -I. -I../include debug/scenes/*.c "
        "support/memory.c support/mode.c support/nodes.c support/process.c "
        "support/scenario.c -L\"$3\" -Wl,-rpath,\"$3\" -lflipgc -o \"$1\"";
    skip_unless_it_runs(WORDS("sh", "-c", probe, compiler, program));
    struct outcome built = RUN(WORDS("sh", "-c", build, compiler, program,
                                     TEST_SOURCE_DIR, BUILT(".libs")));
    cr_assert_eq(built.status, 0, "%s", built.err);
    try_tool((struct tool){
        program, "ASAN_OPTIONS=exitcode=42:detect_stack_use_after_return=1",
        "use-after-poison", false});
    unlink(program);
}

Test(sanitizers, address_sanitizer_of_gcc)
{
    try_address_sanitizer("gcc", PLAY "-gcc");
}

Test(sanitizers, address_sanitizer_of_clang)
{
    try_address_sanitizer("clang", PLAY "-clang");
}

Test(sanitizers, valgrind)
{
    skip_unless_it_runs(WORDS("valgrind", "-q", PLAY));
    try_tool((struct tool){PLAY, "VALGRIND_OPTS", "Invalid read", true});
}
