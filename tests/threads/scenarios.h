/* What threads, and the process round them, may do while flips go on. */
#ifndef TESTS_THREADS_SCENARIOS_H
#define TESTS_THREADS_SCENARIOS_H

#include "support/scenario.h"

#define SCENARIOS(X)                                                           \
    /* kinds.c */                                                              \
    X(posix_threads)                                                           \
    X(c11_threads)                                                             \
    X(timer_threads)                                                           \
    X(threads_of_a_library)                                                    \
    X(threads_of_asynchronous_io)                                              \
    X(threads_with_the_least_stack)                                            \
    X(threads_whose_stacks_are_unmapped)                                       \
    /* lives.c */                                                              \
    X(hundreds_at_once)                                                        \
    X(hundreds_start_exit_and_are_cancelled)                                   \
    X(cancellation_is_pending_in_a_flip)                                       \
    X(destructors_allocate)                                                    \
    X(the_main_thread_has_exited)                                              \
    X(the_process_exits_during_flips)                                          \
    /* states.c */                                                             \
    X(one_spins)                                                               \
    X(one_reads_into_a_collected_buffer)                                       \
    X(one_holds_the_locks_of_libc)                                             \
    X(errno_survives)                                                          \
    /* signals.c */                                                            \
    X(one_masks_every_signal)                                                  \
    X(one_sits_in_sigwait)                                                     \
    X(one_runs_on_a_signal_stack)                                              \
    X(every_handler_is_reset)                                                  \
    X(handlers_read_the_heap)                                                  \
    X(ids_change)                                                              \
    /* stores.c */                                                             \
    X(stopped_in_any_store)                                                    \
    X(stopped_in_any_push)                                                     \
    X(objects_change_hands)                                                    \
    /* children.c */                                                           \
    X(fork_while_others_allocate)                                              \
    X(spawn_while_others_allocate)                                             \
    /* loader.c */                                                             \
    X(libraries_come_and_go)                                                   \
    X(flips_inside_dl_iterate_phdr)                                            \
    /* deprived.c */                                                           \
    X(all_descriptors_are_closed)                                              \
    X(no_descriptor_is_left)                                                   \
    X(there_is_no_proc)

SCENARIOS(DECLARE_SCENARIO)

#endif
