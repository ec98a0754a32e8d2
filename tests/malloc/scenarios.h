/* What the program `play` can do.  It is linked with libflipgc alone, so its
 * malloc is glibc's unless libflipgc-malloc is preloaded. */
#ifndef TESTS_MALLOC_SCENARIOS_H
#define TESTS_MALLOC_SCENARIOS_H

#include "support/memory.h"
#include "support/require.h"
#include "support/scenario.h"

/* These hold for glibc too, which shows that they ask what programs expect. */
#define CONTRACT(X)                                                            \
    /* contract.c */                                                           \
    X(blocks_of_all_sizes_are_aligned_and_apart)                               \
    X(zero_sizes_give_distinct_blocks)                                         \
    X(calloc_zeroes_used_memory)                                               \
    X(impossible_sizes_give_enomem)                                            \
    X(failed_realloc_keeps_the_block)                                          \
    X(free_keeps_errno)                                                        \
    X(glibcs_inner_names_share_the_heap)                                       \
    X(every_alignment_is_met)                                                  \
    X(bad_alignments_are_refused)                                              \
    X(random_calls_keep_the_contents)                                          \
    X(exhaustion_is_survived)                                                  \
    /* lifespan.c */                                                           \
    X(works_before_constructors_and_after_destructors)                         \
    X(works_in_the_destructors_of_threads)                                     \
    X(works_across_fork_while_others_allocate)                                 \
    X(works_in_fork_handlers)                                                  \
    X(threads_free_what_others_allocate)

/* These need the library, with `free` honoured. */
#define ECONOMY(X)                                                             \
    /* economy.c */                                                            \
    X(freed_blocks_are_reused_at_once)                                         \
    X(sized_frees_free)                                                        \
    X(growth_in_small_steps_copies_little)                                     \
    X(a_huge_block_grows_without_a_second_copy)                                \
    X(untouched_memory_costs_nothing)                                          \
    X(calloc_does_not_touch_a_reused_table)                                    \
    X(sparse_buffers_get_no_huge_pages)                                        \
    X(a_large_zeroed_table_gets_no_huge_pages)                                 \
    X(freed_addresses_can_be_mapped_again)                                     \
    X(large_blocks_of_many_sizes_reuse_their_pages)                            \
    X(a_large_block_taken_again_and_again_is_cheap)                            \
    X(freed_memory_goes_back_to_the_system)                                    \
    X(memory_freed_by_another_thread_goes_back)                                \
    X(idle_threads_hold_little)                                                \
    X(malloc_trim_gives_back_the_rest)                                         \
    X(mallinfo2_follows_the_blocks)

/* These need the library, and hold whether or not `free` is honoured. */
#define COLLECTION(X)                                                          \
    /* leaking.c */                                                            \
    X(ten_leaked_gigabytes_fit_in_100_megabytes)                               \
    X(leaked_cycles_are_reclaimed)                                             \
    X(leaks_of_threads_are_reclaimed)                                          \
    /* hidden.c */                                                             \
    X(an_epoll_registration_keeps_a_block)                                     \
    X(the_environment_keeps_a_block)                                           \
    X(a_timer_keeps_a_block)                                                   \
    X(a_protected_block_keeps_a_block)                                         \
    X(pages_changed_behind_libcs_back_are_not_touched)                         \
    X(a_signal_stack_that_only_the_kernel_knows_is_kept)                       \
    X(a_protected_block_is_usable_after_free)                                  \
    X(a_protected_block_is_reclaimed)                                          \
    /* waits.c */                                                              \
    X(timed_waits_last_their_time)                                             \
    X(the_programs_own_signals_still_end_waits)                                \
    X(long_transfers_are_not_cut_short)

/* innocent.c: these need the library, at its default settings. */
#define INNOCENT(X)                                                            \
    X(hidden_blocks_survive_as_the_heap_grows)                                 \
    X(moving_pointers_are_not_taken_for_a_leak)                                \
    X(packed_pointers_are_not_taken_for_a_leak)                                \
    X(running_out_of_memory_is_no_reason_to_flip)                              \
    X(a_mapping_of_the_programs_own_is_left_unread)                            \
    X(a_forced_flip_spares_hidden_blocks)                                      \
    X(finalizers_and_weak_references_need_no_leak)

/* sparing.c: likewise. */
#define SPARING(X)                                                             \
    X(blocks_hidden_before_and_during_a_leak_survive)                          \
    X(sites_are_told_apart_through_wrappers)                                   \
    X(sites_are_told_apart_without_unwind_tables)                              \
    X(sites_are_told_apart_on_a_coroutines_stack)                              \
    X(leaks_from_realloc_are_reclaimed)                                        \
    X(leaks_of_aligned_blocks_are_reclaimed)                                   \
    X(one_thread_hides_while_others_leak)                                      \
    X(a_child_goes_on_reclaiming)                                              \
    X(hundreds_of_sites_leak_at_once)                                          \
    X(hundreds_of_sites_leak_in_turn)                                          \
    X(recursion_does_not_multiply_sites)                                       \
    X(the_first_blocks_of_a_leaking_site_survive)                              \
    X(what_a_spared_block_points_to_survives)                                  \
    X(a_small_header_does_not_keep_a_large_leak)                               \
    X(a_site_that_frees_hidden_blocks_is_spared)                               \
    X(large_blocks_are_told_apart)                                             \
    X(a_leak_may_use_all_that_is_usable)                                       \
    X(a_leak_beside_much_live_data_is_reclaimed)

/* unaligned.c: these are for FLIPGC_RECLAIM=all. */
#define UNALIGNED(X)                                                           \
    X(packed_pointers_in_variables_are_found)                                  \
    X(packed_pointers_in_blocks_are_found)                                     \
    X(packed_pointers_in_collected_objects_are_found)                          \
    X(pointers_in_generated_code_are_found)                                    \
    X(an_unaligned_word_with_a_tag_keeps_nothing)

/* misuse.c: each ends the program, unless `free` is ignored. */
#define MISUSE(X)                                                              \
    X(free_a_small_block_twice)                                                \
    X(free_a_large_block_twice)                                                \
    X(free_twice_with_others_between)                                          \
    X(free_twice_from_two_threads)                                             \
    X(free_the_middle_of_a_small_block)                                        \
    X(free_the_middle_of_a_large_block)                                        \
    X(free_a_local_variable)                                                   \
    X(reallocate_a_freed_block)                                                \
    X(write_to_a_freed_block)

#define SCENARIOS(X)                                                           \
    CONTRACT(X)                                                                \
    ECONOMY(X)                                                                 \
    COLLECTION(X)                                                              \
    INNOCENT(X)                                                                \
    SPARING(X)                                                                 \
    UNALIGNED(X)                                                               \
    X(a_leak_is_left_alone)                                                    \
    X(a_block_that_was_never_freed_outlives_ignored_frees)                     \
    X(a_limit_shrinks_what_counts_as_bulk)                                     \
    X(collect_what_only_tagged_words_point_at)                                 \
    X(leak_what_only_tagged_words_point_at)                                    \
    MISUSE(X)                                                                  \
    X(use_blocks_long_after_free)                                              \
    X(leak_from_three_sites)                                                   \
    X(leak_and_close_stderr)                                                   \
    X(leak_nothing)

SCENARIOS(DECLARE_SCENARIO)

/* A block that holds the pattern of its size. */
void *patterned(size_t size);

/* malloc, behind a wrapper that has no unwind table. */
void *allocate_undescribed(size_t size);

/* Collects, and hands out every block of `size` that this has freed. */
void collect_and_overwrite(size_t size);

#endif
