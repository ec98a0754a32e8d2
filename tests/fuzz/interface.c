/* A libFuzzer target whose input is a script for the model.  TEST_MODE gives
 * the mode.  With TEST_THREADS=n, that many threads run random scripts at the
 * same time, seeded by the input. */
#include "os/maps.h"

#undef COUNT_OF
#include "model/model.h"
#include "support/mode.h"
#include "support/thread.h"

#include <flipgc.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length);

static size_t threads;

/* libFuzzer's tables, which are there before the first input, would take nine
 * tenths of every flip to scan. */
static bool exclude_if_huge(const struct mapping *mapping, void *unused)
{
    (void)unused;
    size_t size = range_size(mapping->range);
    return size < 16 * MB || gc_exclude_range(mapping->range.start, size) == 0;
}

static void start(void)
{
    const char *count = getenv("TEST_THREADS");
    threads = count != NULL ? strtoul(count, NULL, 10) : 0;
    start_in_mode();
    REQUIRE(fg_each_mapping(exclude_if_huge, NULL));
}

static void *run_others(void *argument)
{
    const struct script *input = argument;
    uint64_t seed = 0;
    memcpy(&seed, input->bytes,
           input->length < sizeof seed ? input->length : sizeof seed);
    run_scripts_together(threads, seed, input->length);
    return NULL;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, start);
    struct script input = {length, bytes, {0}};
    if (threads == 0) {
        run_script(input, 0, ALONE);
        return 0;
    }
    pthread_t others = spawn(run_others, &input);
    run_script(input, SEATS - 1, AMONG_THREADS);
    join(others);
    return 0;
}
