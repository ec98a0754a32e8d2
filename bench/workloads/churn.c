/* What a malloc is asked to do by servers.  Each pattern prints a checksum.
 *
 *   handoff  short-lived threads inherit a table of small blocks, and replace
 *            them at random, so that each frees what others allocated
 *   pipeline one thread allocates messages, and another frees them
 *   medium   threads keep tables of blocks of 1 to 32 KB, and replace them
 *   huge     blocks of 5 to 25 MB are made, filled and freed */
#include <pthread.h>
#include <sched.h>
#include <stdatomic.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { KB = 1 << 10, MB = 1 << 20, THREADS = 4, RING = 4096 };

struct table {
    _Alignas(128) unsigned char **blocks;
    size_t count;
    size_t least;
    size_t most;
    size_t steps;
    size_t written; /* of each block, at most */
    uint64_t state;
    uint64_t sum;
};

static size_t pick(uint64_t *state, size_t least, size_t most)
{
    *state = *state * 6364136223846793005U + 1442695040888963407U;
    return least + ((*state >> 32) * (most - least + 1) >> 32);
}

static unsigned char *make(size_t size, size_t written)
{
    unsigned char *block = malloc(size);
    if (block == NULL)
        abort();
    block[size - 1] = 1;
    return memset(block, (int)(size % 251), written < size ? written : size);
}

static void *replace_blocks(void *argument)
{
    struct table *table = argument;
    for (size_t i = 0; i < table->steps; i++) {
        size_t index = pick(&table->state, 0, table->count - 1);
        if (table->blocks[index] != NULL)
            table->sum += table->blocks[index][0];
        free(table->blocks[index]);
        table->blocks[index] = make(
            pick(&table->state, table->least, table->most), table->written);
    }
    return NULL;
}

static pthread_t start(void *(*run)(void *), void *argument)
{
    pthread_t thread;
    if (pthread_create(&thread, NULL, run, argument) != 0)
        abort();
    return thread;
}

static uint64_t in_generations(struct table model, size_t threads, int count)
{
    struct table tables[THREADS];
    pthread_t running[THREADS];
    uint64_t sum = 0;
    for (size_t i = 0; i < threads; i++) {
        tables[i] = model;
        tables[i].blocks = calloc(model.count, sizeof *model.blocks);
        tables[i].state = i;
        running[i] = start(replace_blocks, &tables[i]);
    }
    for (int generation = 1; generation <= count; generation++) {
        for (size_t i = 0; i < threads; i++) {
            pthread_join(running[i], NULL);
            if (generation < count)
                running[i] = start(replace_blocks, &tables[i]);
            else
                sum += tables[i].sum;
        }
    }
    return sum;
}

static struct {
    unsigned char *messages[RING];
    _Alignas(128) atomic_size_t sent;
    _Alignas(128) atomic_size_t taken;
} ring;
enum { MESSAGES = 10000 * 1024, BATCH = 256 };

static void *produce(void *unused)
{
    uint64_t state = 0;
    for (size_t sent = 0; sent < MESSAGES; ring.sent = sent) {
        while (sent + BATCH > ring.taken + RING)
            sched_yield();
        for (size_t i = 0; i < BATCH; i++)
            ring.messages[sent++ % RING] = make(pick(&state, 16, 256), 16);
    }
    return unused;
}

static uint64_t consume(void)
{
    uint64_t sum = 0;
    pthread_t producer = start(produce, NULL);
    for (size_t taken = 0; taken < MESSAGES; ring.taken = taken) {
        while (taken == ring.sent)
            sched_yield();
        for (size_t i = 0; i < BATCH; i++, taken++) {
            sum += ring.messages[taken % RING][0];
            free(ring.messages[taken % RING]);
        }
    }
    pthread_join(producer, NULL);
    return sum;
}

int main(int argc, char **argv)
{
    const struct table small = {NULL, 5000, 8, 1000, 50000, 8, 0, 0};
    const struct table medium = {NULL, 1000, KB, 32 * KB, 3000000, 64, 0, 0};
    const struct table huge = {NULL, 20, 5 * MB, 25 * MB, 400, SIZE_MAX, 0, 0};
    const char *pattern = argc == 2 ? argv[1] : "";
    uint64_t sum;
    if (strcmp(pattern, "handoff") == 0) {
        sum = in_generations(small, THREADS, 150);
    } else if (strcmp(pattern, "pipeline") == 0) {
        sum = consume();
    } else if (strcmp(pattern, "medium") == 0) {
        sum = in_generations(medium, THREADS, 1);
    } else if (strcmp(pattern, "huge") == 0) {
        sum = in_generations(huge, 1, 1);
    } else {
        fputs("usage: churn handoff|pipeline|medium|huge\n", stderr);
        return 2;
    }
    printf("%llu\n", (unsigned long long)sum);
}
