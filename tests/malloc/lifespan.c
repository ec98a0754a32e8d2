/* malloc at the starts and ends of processes and threads. */
#include "scenarios.h"

#include "support/thread.h"

#include <stdatomic.h>
#include <sys/wait.h>
#include <unistd.h>

static void use_malloc(void)
{
    for (size_t size = 1; size < 200 * KB; size *= 5) {
        void *block = realloc(patterned(size), 3 * size);
        REQUIRE(block != NULL && has_pattern(block, size, size));
        free(block);
    }
}

static void *earliest;

/* The loader calls this before any library's constructor, libc's included. */
static void before_constructors(void)
{
    earliest = patterned(100);
}
static void (*const preinit)(void)
    __attribute__((section(".preinit_array"), used)) = before_constructors;

/* exit flushes streams last of all, after every destructor. */
static ssize_t after_destructors(void *cookie, const char *text, size_t size)
{
    (void)cookie;
    (void)text;
    (void)size;
    use_malloc();
    REQUIRE(has_pattern(earliest, 100, 100));
    free(earliest);
    _exit(EXIT_SUCCESS);
}

void works_before_constructors_and_after_destructors(void)
{
    FILE *stream = fopencookie(
        NULL, "w", (cookie_io_functions_t){.write = after_destructors});
    REQUIRE(stream != NULL && fputc('x', stream) == 'x');
    exit(EXIT_FAILURE);
}

static pthread_key_t key;
static atomic_int destructions;

/* It asks to be called again, and so outlasts the library's own. */
static void destroy(void *block)
{
    REQUIRE(has_pattern(block, 40, 40));
    free(block);
    use_malloc();
    destructions++;
    pthread_setspecific(key, patterned(40));
}

static void *set_key(void *unused)
{
    pthread_setspecific(key, patterned(40));
    return unused;
}

void works_in_the_destructors_of_threads(void)
{
    REQUIRE(pthread_key_create(&key, destroy) == 0);
    for (int i = 0; i < 300; i++)
        join(spawn(set_key, NULL));
    REQUIRE(destructions == 300 * 4 && peak_resident_bytes() < 64 * MB);
}

enum { FORKS = 25 };
static atomic_bool done;
static pthread_mutex_t library_lock = PTHREAD_MUTEX_INITIALIZER;

/* stdio allocates with its locks held, and fork takes one of those. */
static void *allocate_until_done(void *unused)
{
    while (!done) {
        pthread_mutex_lock(&library_lock);
        use_malloc();
        pthread_mutex_unlock(&library_lock);
        FILE *stream = fopen("/dev/null", "w");
        REQUIRE(stream != NULL && fputc('x', stream) == 'x');
        REQUIRE(fflush(NULL) == 0 && fclose(stream) == 0);
    }
    return unused;
}

static void fork_and_allocate(void)
{
    void *inherited = patterned(500);
    pid_t child = fork();
    REQUIRE(child >= 0);
    use_malloc();
    if (child == 0)
        join(spawn(set_key, NULL));
    REQUIRE(has_pattern(inherited, 500, 500));
    free(inherited);
    if (child == 0)
        _exit(fflush(NULL));
    int status = -1;
    REQUIRE(waitpid(child, &status, 0) == child && status == 0);
}

void works_across_fork_while_others_allocate(void)
{
    REQUIRE(pthread_key_create(&key, free) == 0);
    pthread_t threads[] = {spawn(allocate_until_done, NULL),
                           spawn(allocate_until_done, NULL)};
    for (int i = 0; i < FORKS; i++)
        fork_and_allocate();
    done = true;
    join(threads[0]);
    join(threads[1]);
}

static bool handlers_allocate;
static int handled;

static void before_fork(void)
{
    if (handlers_allocate) {
        pthread_mutex_lock(&library_lock);
        use_malloc();
    }
}

static void after_fork(void)
{
    if (handlers_allocate) {
        use_malloc();
        handled++;
        pthread_mutex_unlock(&library_lock);
    }
}

/* Like a library whose constructor comes before libflipgc-malloc's. */
static void register_early(void)
{
    REQUIRE(pthread_atfork(before_fork, after_fork, after_fork) == 0);
}
static void (*const preinit_fork)(void)
    __attribute__((section(".preinit_array"), used)) = register_early;

void works_in_fork_handlers(void)
{
    handlers_allocate = true;
    works_across_fork_while_others_allocate();
    REQUIRE(handled == FORKS);
}

static _Atomic(size_t *) mailboxes[256];

static void *swap_blocks(void *seed)
{
    for (size_t i = (uintptr_t)seed; i < 1500000; i += 4) {
        size_t size = 24 + i * 7919 % (i % 101 == 0 ? 50000 : 200);
        size_t *block = malloc(size);
        REQUIRE(block != NULL);
        block[0] = size;
        block[size / sizeof *block - 1] = ~size;
        block = atomic_exchange(&mailboxes[i / 4 % COUNT_OF(mailboxes)], block);
        REQUIRE(!block || block[block[0] / sizeof *block - 1] == ~block[0]);
        free(block);
    }
    return NULL;
}

void threads_free_what_others_allocate(void)
{
    pthread_t threads[4];
    for (uintptr_t i = 0; i < COUNT_OF(threads); i++)
        threads[i] = spawn(swap_blocks, (void *)i);
    for (size_t i = 0; i < COUNT_OF(threads); i++)
        join(threads[i]);
    REQUIRE(peak_resident_bytes() < 100 * MB);
}
