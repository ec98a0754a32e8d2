/* Where a program with no annotations may keep its only pointer. */
#ifndef TESTS_ROOTS_SCENARIOS_H
#define TESTS_ROOTS_SCENARIOS_H

#include "support/scenario.h"

/* mappings.c */
#define MAPPING_SCENARIOS(X)                                                   \
    X(in_an_anonymous_mapping)                                                 \
    X(in_a_mapping_beside_the_heap)                                            \
    X(in_a_private_mapping_of_a_file)                                          \
    X(in_a_mapping_that_has_moved)                                             \
    X(in_pages_shared_with_a_child)                                            \
    X(in_a_huge_mapping_that_is_barely_touched)                                \
    X(in_the_last_of_many_mappings)                                            \
    X(between_unreadable_pages)                                                \
    X(in_what_is_left_of_a_truncated_file)

#define SCENARIOS(X)                                                           \
    /* data.c */                                                               \
    X(in_globals)                                                              \
    X(in_thread_local_storage)                                                 \
    X(in_pthread_keys)                                                         \
    X(in_the_storage_of_another_thread)                                        \
    X(in_a_plugin)                                                             \
    X(in_blocks_from_malloc)                                                   \
    X(in_memory_from_sbrk)                                                     \
    X(as_interior_past_the_end_or_tagged)                                      \
    MAPPING_SCENARIOS(X)                                                       \
    /* stacks.c */                                                             \
    X(on_the_stack)                                                            \
    X(on_the_stack_of_another_thread)                                          \
    X(on_coroutine_stacks_from_mmap)                                           \
    X(on_coroutine_stacks_from_the_heap)                                       \
    X(on_a_stack_that_nothing_points_at)                                       \
    X(on_coroutine_stacks_inside_the_stack)                                    \
    X(on_a_signal_stack)                                                       \
    X(on_a_signal_stack_inside_the_stack)                                      \
    X(as_the_argument_of_a_new_thread)                                         \
    X(as_the_result_of_a_finished_thread)                                      \
    /* registers.c */                                                          \
    X(in_registers_that_a_call_preserves)                                      \
    X(in_the_registers_of_another_thread)                                      \
    X(in_wide_vector_registers)

SCENARIOS(DECLARE_SCENARIO)

#endif
