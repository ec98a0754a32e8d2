/* What the rest of the process does, and must not be disturbed in. */
#ifndef TESTS_PROCESS_SCENARIOS_H
#define TESTS_PROCESS_SCENARIOS_H

#include "support/memory.h"
#include "support/scenario.h"
#include "support/thread.h"

#include <flipgc.h>
#include <unistd.h>

/* These hold with either library. */
#define WITH_EITHER(X)                                                         \
    /* stacks.c */                                                             \
    X(a_stop_uses_the_signal_stack)                                            \
    X(a_stop_fits_on_a_full_stack)                                             \
    X(a_disarmed_signal_stack_hides_nothing)                                   \
    /* registers.c */                                                          \
    X(a_pointer_at_any_offset_of_a_register_is_found)                          \
    /* signals.c */                                                            \
    X(a_signal_during_a_stop_ends_a_read)

/* These need libflipgc-malloc. */
#define WITH_MALLOC(X)                                                         \
    /* signals.c */                                                            \
    X(no_signal_is_swallowed)                                                  \
    X(handlers_are_given_back_as_they_were_set)                                \
    /* transfers.c */                                                          \
    X(vectors_are_moved_whole)                                                 \
    X(batches_of_messages_are_moved_whole)                                     \
    X(streams_on_sockets_lose_nothing)                                         \
    X(random_bytes_come_in_full)                                               \
    X(a_resumed_wait_can_be_cancelled)                                         \
    /* blocks.c */                                                             \
    X(a_guard_region_is_not_touched)                                           \
    X(advice_and_locks_end_with_the_block)                                     \
    X(a_request_for_notice_keeps_its_blocks)                                   \
    X(the_last_mapping_has_been_used)                                          \
    /* sandbox.c */                                                            \
    X(a_filter_from_prctl_is_obeyed)                                           \
    X(a_filter_for_all_threads_is_obeyed)                                      \
    /* libc.c */                                                               \
    X(a_deeply_bound_library_shares_the_heap)                                  \
    X(libcs_handle_gives_our_malloc)                                           \
    X(dlopen_sees_its_caller)                                                  \
    X(cfree_frees)                                                             \
    X(fork_and_popen_do_not_deadlock)

#define SCENARIOS(X) WITH_EITHER(X) WITH_MALLOC(X)
SCENARIOS(DECLARE_SCENARIO)

/* A thread that stops the others again and again, until the process ends. */
void keep_stopping(void);

/* Flips, and checks that it did. */
void flip(void);

/* Returns once the thread is asleep in the kernel.  It is to set *id itself. */
void await_sleep(const _Atomic pid_t *id);

#endif
