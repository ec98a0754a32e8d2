#include "trace/tracer.h"

FG_UNSCANNED struct tracer fg_tracers[MOST_TRACERS];
FG_THREAD_LOCAL struct tracer *fg_tracer;

void fg_become_tracer(unsigned seat, char **stack, size_t capacity)
{
    fg_tracer = &fg_tracers[seat];
    fg_tracer->grey = (struct greys){
        .bottom = stack, .top = stack, .limit = stack + capacity};
}

bool fg_has_spare_work(void)
{
    return fg_tracer->to.skipped.length != 0 ||
           fg_tracer->grey.top != fg_tracer->grey.bottom;
}

static void share_copies(struct to_space *own, struct to_space *idle)
{
    size_t kept = 0;
    for (size_t i = 0; i < own->skipped.length; i++) {
        struct range copies = own->skipped.items[i];
        if (i % 2 == 0 && idle->skipped.length < DEEP / 2)
            idle->skipped.items[idle->skipped.length++] = copies;
        else
            own->skipped.items[kept++] = copies;
    }
    own->skipped.length = kept;
}

static void share_greys(struct greys *own, struct greys *idle)
{
    char **kept = own->bottom;
    for (char **entry = own->bottom; entry < own->top; entry++) {
        if ((entry - own->bottom) % 2 == 0)
            *idle->top++ = *entry;
        else
            *kept++ = *entry;
    }
    own->top = kept;
}

/* Every other entry goes, since the deeper one lies the more it stands for. */
void fg_share_work(struct tracer *idle)
{
    share_copies(&fg_tracer->to, &idle->to);
    share_greys(&fg_tracer->grey, &idle->grey);
}
