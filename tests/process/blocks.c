/* Blocks of malloc's that the kernel has been told about. */
#include "scenarios.h"

#include <fcntl.h>
#include <mqueue.h>
#include <signal.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>

enum { GUARD_INSTALL = 102, LARGE = 1 << 20 };

static OWN_FRAME void reuse_what_was_reclaimed(size_t size)
{
    scrub_stack();
    flip();
    for (size_t total = 0; total < 4 * MB; total += size)
        explicit_bzero(malloc(size), size);
}

static void guard_a_page_of(size_t size)
{
    size_t page = (size_t)getpagesize();
    char **volatile block = aligned_alloc(page, size);
    char *last_page = (char *)block + size - page;
    if (madvise(last_page, page, GUARD_INSTALL) != 0)
        skip_scenario("there are no guard regions");
    *block = strdup("still here");
    reuse_what_was_reclaimed(sizeof "still here");
    REQUIRE(strcmp(*block, "still here") == 0);
    if (size >= LARGE) {
        free(block);
        reuse_what_was_reclaimed(size);
    }
}

void a_guard_region_is_not_touched(void)
{
    char *mapping = mmap(NULL, LARGE, PROT_READ | PROT_WRITE,
                         MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    REQUIRE(mapping != MAP_FAILED);
    madvise(memset(mapping, 1, LARGE), LARGE / 2, GUARD_INSTALL);
    guard_a_page_of(2 * (size_t)getpagesize());
    guard_a_page_of(LARGE);
}

static void free_with_advice(int advice)
{
    char *block = valloc(LARGE);
    REQUIRE(madvise(memset(block, 1, LARGE), LARGE, advice) == 0);
    free(block);
    block = valloc(LARGE);
    fill_pattern(block, LARGE, 1);
    int status = -1;
    pid_t child = fork();
    if (child == 0)
        _exit(!has_pattern(block, LARGE, 1));
    REQUIRE(waitpid(child, &status, 0) == child && status == 0);
    free(block);
}

static bool has_locked_memory(void)
{
    char text[4 * KB] = "";
    int file = open("/proc/self/status", O_RDONLY);
    REQUIRE(read(file, text, sizeof text - 1) > 0 && close(file) == 0);
    const char *line = strstr(text, "VmLck:");
    return line != NULL && strtol(line + strlen("VmLck:"), NULL, 10) > 0;
}

/* glibc unmaps a large block, and with it all that was said of its pages. */
void advice_and_locks_end_with_the_block(void)
{
    free_with_advice(MADV_DONTFORK);
    free_with_advice(MADV_WIPEONFORK);
    char *block = calloc(1, LARGE);
    REQUIRE(mlock(block, 32 * KB) == 0 && has_locked_memory());
    free(block);
    REQUIRE(!has_locked_memory());
}

static sem_t notified;

static void check_text(union sigval value)
{
    REQUIRE(strcmp(value.sival_ptr, "still here") == 0);
    sem_post(&notified);
}

static OWN_FRAME void ask_for_notice(mqd_t queue)
{
    pthread_attr_t attributes;
    REQUIRE(pthread_attr_init(&attributes) == 0);
    struct sigevent event = {.sigev_notify = SIGEV_THREAD,
                             .sigev_notify_function = check_text,
                             .sigev_notify_attributes = &attributes,
                             .sigev_value.sival_ptr = strdup("still here")};
    REQUIRE(mq_notify(queue, &event) == 0);
}

void a_request_for_notice_keeps_its_blocks(void)
{
    char name[32];
    (void)snprintf(name, sizeof name, "/flipgc-%d", getpid());
    mqd_t queue = mq_open(name, O_RDWR | O_CREAT | O_EXCL, 0600, NULL);
    if (queue < 0)
        skip_scenario("there are no message queues");
    REQUIRE(mq_unlink(name) == 0);
    ask_for_notice(queue);
    reuse_what_was_reclaimed(sizeof "still here");
    scrub_stack();
    for (size_t i = 0; i < 10000; i++)
        fill_pattern(malloc(sizeof(pthread_attr_t)), sizeof(pthread_attr_t), i);
    REQUIRE(mq_send(queue, "", 0, 0) == 0);
    await_post(&notified);
}

/* With no mapping to spare, the heap cannot grow, but it can be used. */
void the_last_mapping_has_been_used(void)
{
    size_t page = (size_t)getpagesize();
    char *block = malloc(8 * MB);
    fill_pattern(block, 8 * MB, 1);
    free(malloc(12 * MB));
    flip();
    for (int count = 0; mmap(NULL, page, count % 2 == 0 ? PROT_READ : PROT_NONE,
                             MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) != MAP_FAILED;)
        if (++count > 1100000)
            skip_scenario("vm.max_map_count is too large");
    for (size_t size = 9 * MB; size < 100 * MB; size *= 2) {
        char *grown = realloc(block, size);
        REQUIRE(grown != NULL || errno == ENOMEM);
        block = grown != NULL ? grown : block;
        REQUIRE(has_pattern(block, 8 * MB, 1));
    }
    free(block);
    for (size_t i = 0; i < 100; i++) {
        block = malloc(MB);
        REQUIRE(block != NULL);
        explicit_bzero(block, MB);
    }
}
