/* What threads, and the process round them, may do while flips go on. */
#ifndef TESTS_WORLD_SCENARIOS_H
#define TESTS_WORLD_SCENARIOS_H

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
    /* starts-and-exits.c */                                                   \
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
    X(one_runs_a_coroutine)                                                    \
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
    X(stopped_in_any_allocation)                                               \
    X(stopped_in_any_bulk_copy)                                                \
    X(stopped_with_cursors_and_derived_pointers)                               \
    X(stopped_in_qsort)                                                        \
    X(objects_change_hands)                                                    \
    /* pauses.c */                                                             \
    X(stopped_while_filling_the_newest_object)                                 \
    X(stopped_before_gc_remember)                                              \
    X(stopped_at_each_step_of_gc_remember)                                     \
    X(stopped_between_a_tag_and_its_value)                                     \
    X(stopped_with_roots_outside_its_stack)                                    \
    X(stopped_with_random_bits)                                                \
    /* workers.c */                                                            \
    X(workers_mark)                                                            \
    X(workers_mark_where_all_points_at_all)                                    \
    X(workers_leave_trace_functions_to_the_program)                            \
    X(workers_mark_in_a_full_heap)                                             \
    X(one_thread_has_workers_only_during_a_flip)                               \
    /* children.c */                                                           \
    X(fork_while_others_allocate)                                              \
    X(exec_while_others_flip)                                                  \
    X(a_child_of_vfork_collects)                                               \
    X(spawn_while_others_allocate)                                             \
    /* neighbours.c */                                                         \
    X(one_collects_without_rest)                                               \
    X(a_deaf_one_waits_for_a_stopped_one)                                      \
    X(the_newest_object_is_filled_late)                                        \
    X(a_handler_forks)                                                         \
    /* loader.c */                                                             \
    X(libraries_come_and_go)                                                   \
    X(flips_inside_dl_iterate_phdr)                                            \
    /* missing-resources.c */                                                  \
    X(all_descriptors_are_closed)                                              \
    X(the_process_has_changed_its_user)                                        \
    X(reading_its_own_memory_is_refused)                                       \
    X(the_kernel_has_a_thread_in_the_process)                                  \
    X(few_descriptors_are_left)                                                \
    X(no_descriptor_is_allowed)                                                \
    X(a_flip_is_given_up_halfway)                                              \
    X(there_is_no_proc)

#define SLOW_SCENARIOS(X) X(one_blocks_the_signal_by_system_call)

SCENARIOS(DECLARE_SCENARIO)
SLOW_SCENARIOS(DECLARE_SCENARIO)

#endif
