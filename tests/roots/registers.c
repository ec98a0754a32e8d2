/* Pointers that are in registers and nowhere in memory. */
#include "treasure.h"

#include "support/thread.h"

#include <unistd.h>

/* In load.S.  Each moves pointers from `words` to registers, leaving zeros, and
 * then makes the call, or sets *flag and spins until it is clear again. */
void load_preserved_and_call(void *volatile *words, void (*call)(void));
void load_all_and_spin(void *volatile *words, _Atomic int *flag);
void load_wide_and_spin(void *volatile *words, _Atomic int *flag);

/* How many pointers each of them takes. */
extern const int preserved_count, all_count, wide_count;

static void *volatile words[128];
static _Atomic int is_spinning;

static void bury_words(int count)
{
    for (int i = 0; i < count; i++)
        bury(&words[i]);
}

void in_registers_that_a_call_preserves(void)
{
    bury_words(preserved_count);
    load_preserved_and_call(words, check_treasures_survive);
    scrub_stack(); /* where the callee saved them */
    check_treasures_die();
}

static void *spin(void *is_wide)
{
    (is_wide ? load_wide_and_spin : load_all_and_spin)(words, &is_spinning);
    return NULL;
}

static void check_spinning_thread(bool is_wide)
{
    bury_words(is_wide ? wide_count : all_count);
    pthread_t thread = spawn(spin, (void *)is_wide);
    while (!is_spinning)
        usleep(1000);
    REQUIRE(is_zeroed((const void *)words, sizeof words));
    check_treasures_survive();
    is_spinning = 0;
    join(thread);
}

void in_the_registers_of_another_thread(void)
{
    check_spinning_thread(false);
}

void in_wide_vector_registers(void)
{
#ifdef __x86_64__
    if (!__builtin_cpu_supports("avx"))
        skip_scenario("the processor has no AVX");
#endif
    check_spinning_thread(true);
}
