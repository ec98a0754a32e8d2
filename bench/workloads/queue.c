/* queue [scale]: 8M messages pass through a FIFO that holds 64 MB.  Most bodies
 * have 16 to 144 bytes, one in 20 up to 2 KB, and one in 2,000 up to 64 KB. */
#include "workload.h"

enum { MESSAGES = 8000000, CAPACITY = 64 << 20 };
enum { SHORTEST = 16, USUAL = 144, LONG = 2 << 10, LONGEST = 64 << 10 };

typedef struct message {
    struct message *next;
    char *body;
    size_t size;
} message;
GC_TYPE(message, next, body);

static uint64_t seed = 1;

static size_t body_size(void)
{
    size_t lot = random_below(&seed, 2000);
    size_t most = lot == 0 ? LONGEST : lot <= 100 ? LONG : USUAL;
    return random_between(&seed, SHORTEST, most);
}

static message *new_message(void)
{
    size_t size = body_size();
    char *body = new_text(size);
    GC_ROOT(body);
    message *m = GC_NEW(message);
    *m = (message){NULL, body, size};
    return m;
}

static size_t message_bytes(const message *m)
{
    return with_header(sizeof *m) + with_header(m->size);
}

/* Returns the next message.  Were the link left, one stale word in a
 * conservative collector's roots would keep every later message. */
static message *consume(message *m, uint64_t *sum)
{
    message *next = m->next;
    GC_SET(m->next, NULL);
    *sum = *sum * 31 + m->size + (unsigned char)m->body[m->size - 2];
    if (BY_HAND) {
        free(m->body);
        free(m);
    }
    return next;
}

int main(int argc, char **argv)
{
    start_heap();
    double scale = scale_argument(argc, argv);
    size_t capacity = scaled(CAPACITY, scale);
    message *head = new_message();
    message *tail = head;
    GC_ROOT(head, tail);
    size_t held = message_bytes(head);

    uint64_t sum = 0;
    for (size_t left = scaled(MESSAGES, scale) - 1; left > 0; left--) {
        GC_SET(tail->next, new_message());
        tail = tail->next;
        held += message_bytes(tail);
        while (held > capacity && head != tail) {
            held -= message_bytes(head);
            head = consume(head, &sum);
        }
    }
    while (head != NULL)
        head = consume(head, &sum);
    report(sum, held);
    return 0;
}
