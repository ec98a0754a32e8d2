/* What is not a mistake is the same with FLIPGC_VERIFY as without. */
#include "suite.h"

TestSuite(innocence, .timeout = 120);

static void expect_silence(const char *scene, const char *stress)
{
    FOR_EACH_WORD(mode, ALL_MODES)
    {
        struct outcome run =
            RUN(WORDS(PLAY, scene),
                .environment = WORDS("FLIPGC_VERIFY=1", *mode, stress));
        cr_expect(run.status == 0 && *run.err == '\0', "%s %s: status %d\n%s",
                  *mode, stress, run.status, run.err);
        cr_expect_lt(run.peak_resident_bytes, 100 * MB, "%s", *mode);
    }
}

Test(innocence, a_suspicious_program_raises_no_alarm)
{
    expect_silence("everything", "FLIPGC_STRESS=0");
    expect_silence("everything", "FLIPGC_STRESS=1");
    expect_silence("everything", "FLIPGC_STRESS=7");
}

Test(innocence, frames_on_two_stacks_raise_no_alarm)
{
    expect_silence("on_another_stack", "FLIPGC_STRESS=1");
}

Test(innocence, longjmp_needs_no_unwinding_without_gc_precise)
{
    FOR_EACH_WORD(scene, WORDS("leave_frame", "leave_deep_frames",
                               "leave_frame_twice", "leave_frame_and_allocate"))
    {
        struct outcome run =
            RUN(WORDS(PLAY, *scene),
                .environment = WORDS("FLIPGC_VERIFY=1", GENERATIONAL));
        cr_expect(run.status == 0 && *run.err == '\0', "%s: %s", *scene,
                  run.err);
    }
}

Test(innocence, garbage_is_still_reclaimed)
{
    expect_silence("leak_much", "FLIPGC_STRESS=0");
}

static void expect_own_crash(const char *scene, int status, const char *out)
{
    FOR_EACH_WORD(verify, WORDS("FLIPGC_VERIFY=0", "FLIPGC_VERIFY=1"))
    {
        struct outcome run = RUN(WORDS(PLAY, scene), .seconds = 20,
                                 .environment = WORDS(PRECISE, *verify));
        cr_expect_eq(run.status, status, "%s: %d", *verify, run.status);
        cr_expect(strcmp(run.out, out) == 0, "%s: %.80s", *verify, run.out);
        cr_expect_str_empty(run.err);
    }
}

#define CRASH(scene, status, out)                                              \
    Test(innocence, scene)                                                     \
    {                                                                          \
        expect_own_crash(#scene, status, out);                                 \
    }

CRASH(fault, 128 + SIGSEGV, "")
CRASH(send_segv, 128 + SIGSEGV, "")
CRASH(recover_twice, 0, "handled\nhandled\n")
CRASH(recover_with_late_handler, 0, "handled\nhandled\n")
CRASH(report_and_die, 128 + SIGSEGV, "handled\n")
CRASH(restore_the_earlier_handler, 128 + SIGSEGV, "handled\n")
CRASH(overflow_stack, 0, "handled\n")
