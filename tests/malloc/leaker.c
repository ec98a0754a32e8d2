/* A program for the leak report.  It is built with -O0 -g whatever the flags.
 *
 *   leaker SHAPE...   leaks each, in turn
 *   leaker serve      leaks a list for each line that it reads, and answers
 *   leaker exit       leaks a list, and exits with a block on its stack
 *   leaker filter ... goes on under a seccomp filter
 *   leaker daemon ... goes on in a child
 *   leaker orphan     ends its main thread, and so the process */
#include "support/memory.h"
#include "support/require.h"
#include "support/thread.h"

#include <linux/filter.h>
#include <linux/seccomp.h>
#include <pthread.h>
#include <string.h>
#include <sys/prctl.h>
#include <unistd.h>

struct link {
    struct link *next;
    char *text;
};

static void *volatile kept;

static char *new_text(void)
{
    return malloc(100); /* the line of the text */
}

static struct link *new_link(struct link *next)
{
    struct link *link = malloc(sizeof *link);
    *link = (struct link){next, NULL};
    return link;
}

static void leak_list(void)
{
    struct link *head = malloc(sizeof *head);
    *head = (struct link){NULL, new_text() + 50};
    for (int i = 0; i < 3; i++)
        head->next = new_link(head->next);
}

static void leak_ring(void)
{
    struct link *ring[5];
    for (size_t i = 0; i < COUNT_OF(ring); i++)
        ring[i] = new_link(NULL);
    for (size_t i = 0; i < COUNT_OF(ring); i++)
        ring[i]->next = ring[(i + 1) % COUNT_OF(ring)];
    ring[2]->text = new_text();
}

/* The only pointer to the text is left in a block that is handed out again. */
static void leak_behind_a_stale_word(void)
{
    char **holder = malloc(400);
    holder[30] = new_text();
    free(holder);
    kept = malloc(400);
}

static void keep_buffer(void)
{
    kept = malloc(3 * MB);
}

/* Nothing can clear the few words of exit's own first frame. */
static void leak_list_deeper(void)
{
    volatile long padding[2] = {0, 0};
    leak_list();
    padding[0] = padding[1];
}

static void exit_holding(void *volatile block)
{
    leak_list_deeper();
    exit(block == NULL);
}

static void leak_tree(int depth)
{
    if (depth > 0) {
        leak_tree(depth - 1);
        leak_tree(depth - 1);
    } else {
        new_text();
    }
}

static void *leak_in_thread(void *unused)
{
    void *volatile padding[64] = {unused};
    leak_list();
    return padding[0];
}

static void install_filter(void)
{
    struct sock_filter allow = BPF_STMT(BPF_RET, SECCOMP_RET_ALLOW);
    REQUIRE(prctl(PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) == 0);
    REQUIRE(prctl(PR_SET_SECCOMP, SECCOMP_MODE_FILTER,
                  &(struct sock_fprog){1, &allow}) == 0);
}

static void serve(void)
{
    keep_buffer();
    for (int c; (c = getchar()) != EOF;) {
        if (c == '\n') {
            leak_list();
            scrub_stack();
            printf("%d\n", getpid());
            REQUIRE(fflush(stdout) == 0);
        }
    }
}

int main(int argc, char **argv)
{
    REQUIRE(chdir("/") == 0 && clearenv() == 0);
    for (int i = 1; i < argc; i++) {
        if (strcmp(argv[i], "list") == 0)
            leak_list();
        else if (strcmp(argv[i], "ring") == 0)
            leak_ring();
        else if (strcmp(argv[i], "stale") == 0)
            leak_behind_a_stale_word();
        else if (strcmp(argv[i], "serve") == 0)
            serve();
        else if (strcmp(argv[i], "tree") == 0)
            leak_tree(10);
        else if (strcmp(argv[i], "filter") == 0)
            install_filter();
        else if (strcmp(argv[i], "thread") == 0)
            join(spawn(leak_in_thread, NULL));
        else if (strcmp(argv[i], "exit") == 0)
            exit_holding(malloc(1));
        else if (strcmp(argv[i], "daemon") == 0)
            REQUIRE(daemon(1, 1) == 0);
        else
            pthread_exit(NULL);
    }
    return 0;
}
