/* An atomic instruction for each object would cost about what a second core
 * gains.  So tracers claim whole blocks, and the tracing loop is the same in
 * company as alone.  That suits what threads mostly build: structures of their
 * own, each in few blocks at a time.
 *
 * A block is held while it bears its tracer's token, so a new token lets go of
 * all at once.  A tracer does that before any wait, which rules out deadlock;
 * and, at its next claim, when another asks.  Where everything points at
 * everything that happens too often.  Then they take turns, each as if it were
 * alone. */
#include "trace/team.h"

#include "heap/settings.h"
#include "heap/types.h"
#include "os/lock.h"
#include "os/sanitizer.h"
#include "policy/policy.h"
#include "trace/cheney.h"
#include "trace/tracer.h"
#include "world/helpers.h"

#include <limits.h>

/* A trace of fewer blocks is over before a helper would be awake. */
enum { CLAIMS_BEFORE_HELP = 8 };

/* Roughly what sharing costs a tracer.  It bears a little of that, and a
 * sixteenth of its time. */
#define COST_OF_A_CLAIM (MICROSECOND / 8)
#define COST_OF_LETTING_GO (2 * MICROSECOND)
#define BEARABLE_COST (100 * MICROSECOND)

/* A tracer goes through a few blocks in this time, and waking takes longer. */
#define SHORT_WAIT (200 * MICROSECOND)

bool fg_has_company;

static struct team {
    unsigned size;
    uint64_t started;

    /* These are shared.  The first four have a bit for each tracer. */
    unsigned busy;
    unsigned idle;
    unsigned queued;
    unsigned served; /* has been busy */
    bool takes_turns;
    uint32_t news; /* changes with a token or with `busy` */
} team;

static unsigned own_bit(void)
{
    return 1U << (fg_tracer - fg_tracers);
}

static void await_news(uint32_t seen)
{
    if (!fg_spin_for_change(&team.news, seen, SHORT_WAIT))
        fg_await_change(&team.news, seen, FOREVER);
}

/* A token tells whose it is, and is never used again. */
static void let_go(void)
{
    __atomic_store_n(&fg_tracer->is_asked, false, __ATOMIC_SEQ_CST);
    __atomic_add_fetch(&fg_tracer->token, MOST_TRACERS, __ATOMIC_SEQ_CST);
    __atomic_add_fetch(&team.news, 1, __ATOMIC_SEQ_CST);
    fg_wake(&team.news, INT_MAX);
}

/* False once no tracer has any: only a busy one can make another busy. */
static bool await_work(void)
{
    __atomic_and_fetch(&team.busy, ~own_bit(), __ATOMIC_SEQ_CST);
    let_go();
    __atomic_or_fetch(&team.idle, own_bit(), __ATOMIC_RELEASE);
    for (;;) {
        uint32_t seen = __atomic_load_n(&team.news, __ATOMIC_SEQ_CST);
        unsigned busy = __atomic_load_n(&team.busy, __ATOMIC_SEQ_CST);
        if (busy == 0 || (busy & own_bit()) != 0)
            return busy != 0;
        await_news(seen);
    }
}

static void help(unsigned seat)
{
    char *mark_stack[MARK_STACK];
    fg_become_tracer(seat, mark_stack, COUNT_OF(mark_stack));
    while (await_work())
        fg_scan();
}

/* Any tracer may be given copies to scan before it has made one itself. */
static void call_helpers(void)
{
    unsigned ready = 0;
    while (ready < team.size && RESERVE(fg_tracers[ready].to.skipped, 2 * DEEP))
        ready++;
    if (ready > 1)
        fg_call_helpers(ready - 1, help);
}

static void employ_one_of(unsigned idle)
{
    unsigned bit = idle & -idle;
    if ((__atomic_fetch_and(&team.idle, ~bit, __ATOMIC_ACQUIRE) & bit) == 0)
        return;
    fg_share_work(&fg_tracers[floor_log2(bit)]);
    __atomic_or_fetch(&team.served, bit, __ATOMIC_RELAXED);
    __atomic_or_fetch(&team.busy, bit, __ATOMIC_SEQ_CST);
}

static void give_way(void)
{
    fg_tracer->cost += COST_OF_LETTING_GO;
    if (fg_tracer->cost > BEARABLE_COST + (fg_now() - team.started) / 16)
        __atomic_store_n(&team.takes_turns, true, __ATOMIC_RELAXED);
    let_go();
}

/* When all that are busy have come here, they finish one after another.  A
 * tracer makes another busy before it comes, so `queued` is read first. */
static void await_turn(void)
{
    __atomic_or_fetch(&team.queued, own_bit(), __ATOMIC_SEQ_CST);
    let_go();
    for (;;) {
        uint32_t seen = __atomic_load_n(&team.news, __ATOMIC_SEQ_CST);
        unsigned queued = __atomic_load_n(&team.queued, __ATOMIC_SEQ_CST);
        unsigned busy = __atomic_load_n(&team.busy, __ATOMIC_SEQ_CST);
        if ((busy & ~queued) == 0 && (busy & -busy) == own_bit())
            break;
        await_news(seen);
    }
    fg_has_company = false;
}

void fg_attend_to_others(void)
{
    unsigned idle = __atomic_load_n(&team.idle, __ATOMIC_RELAXED);
    if (__atomic_load_n(&team.takes_turns, __ATOMIC_RELAXED)) {
        await_turn();
    } else if (idle != 0 && fg_has_spare_work()) {
        employ_one_of(idle);
        give_way();
    } else if (__atomic_load_n(&fg_tracer->is_asked, __ATOMIC_RELAXED)) {
        give_way();
    }
}

static struct tracer *holder_of(uint64_t token)
{
    struct tracer *tracer = &fg_tracers[token % MOST_TRACERS];
    return __atomic_load_n(&tracer->token, __ATOMIC_SEQ_CST) == token ? tracer
                                                                      : NULL;
}

static void await_release(uint64_t token)
{
    let_go();
    for (;;) {
        uint32_t seen = __atomic_load_n(&team.news, __ATOMIC_SEQ_CST);
        struct tracer *holder = holder_of(token);
        if (holder == NULL)
            return;
        __atomic_store_n(&holder->is_asked, true, __ATOMIC_SEQ_CST);
        await_news(seen);
    }
}

void fg_claim(struct block *block)
{
    uint64_t token = __atomic_load_n(&block->token, __ATOMIC_ACQUIRE);
    if (token == fg_tracer->token)
        return;
    fg_tracer->cost += COST_OF_A_CLAIM;
    if (fg_tracer == fg_tracers && ++fg_tracer->claims == CLAIMS_BEFORE_HELP)
        call_helpers();
    fg_attend_to_others();
    do {
        if (holder_of(token) != NULL)
            await_release(token);
    } while (!__atomic_compare_exchange_n(&block->token, &token,
                                          fg_tracer->token, false,
                                          __ATOMIC_ACQ_REL, __ATOMIC_ACQUIRE));
}

/* malloc's space and the checking tools keep records that claims do not cover.
 * And a trace function need not be fit to run twice at once. */
static bool may_have_company(void)
{
    return !fg_settings.serves_malloc && !fg_settings.verify && !fg_sanitized &&
           !fg_has_traced_types();
}

void fg_scan_as_team(struct flip *flip)
{
    unsigned size = (unsigned)min_size(fg_busy_threads(), MOST_TRACERS);
    flip->tracers = 1;
    if (size == 1 || flip->roots.threads == 0 || !may_have_company()) {
        fg_scan();
        return;
    }
    for (unsigned seat = 0; seat < MOST_TRACERS; seat++) {
        struct tracer *tracer = &fg_tracers[seat];
        tracer->token = max_size(tracer->token, MOST_TRACERS + seat);
        tracer->claims = 0;
        tracer->cost = 0;
    }
    team = (struct team){
        .size = size, .started = fg_now(), .busy = 1, .served = 1};
    fg_has_company = true;
    do
        fg_scan();
    while (await_work());
    fg_dismiss_helpers();
    fg_has_company = false;
    flip->tracers = (unsigned)__builtin_popcount(team.served);
}
