/* Programs written for Boehm's collector, against its own headers. */
#ifndef TESTS_BOEHM_SCENARIOS_H
#define TESTS_BOEHM_SCENARIOS_H

#include "support/scenario.h"

/* clang-format off */
/* These hold on Boehm's library too, and the suite checks that they do. */
#define COMMON_SCENARIOS(X)                                                    \
    X(sizes_and_bases) X(objects_are_cleared) X(garbage_is_reused)             \
    X(free_frees) X(realloc_keeps_contents) X(alignment_and_strings)           \
    X(interior_pointers) X(displacements) X(lists_of_objects)                  \
    X(inline_free_lists) X(random_graph)                                       \
    X(static_data) X(library_data) X(registered_roots) X(excluded_roots)       \
    X(uncollectable_objects) X(pushed_roots) X(coroutine_stacks)               \
    X(coroutines_on_other_threads)                                             \
    X(short_and_long_links) X(links_move_and_end) X(finalizers_in_order)       \
    X(finalizers_in_cycles) X(finalizers_of_the_unreachable)                   \
    X(finalizers_on_demand) X(finalizers_are_replaced)                         \
    X(finalizers_run_unasked) X(toggle_references)                             \
    X(typed_objects) X(typed_arrays) X(kinds_with_descriptors)                 \
    X(mark_procedures) X(objects_with_vtables)                                 \
    X(threads_share_objects) X(many_threads)                                   \
    X(threads_register_themselves) X(blocked_threads_sleep_on)                 \
    X(the_lock_holds_off_collection) X(forked_children_collect)                \
    X(statistics) X(disabling_nests) X(events_come_in_order)                   \
    X(out_of_memory) X(variables_are_read) X(incremental_mode)                 \
    X(executable_objects) X(pointer_checks) X(reachable_objects_are_listed)

/* Boehm's library crashes on these, or promises less. */
#define OWN_SCENARIOS(X)                                                       \
    X(undeclared_stacks) X(unregistered_threads) X(thread_results_are_kept)    \
    X(freed_by_another_thread) X(signal_stacks) X(jumps_out_of_a_collection)   \
    X(dead_objects_are_spoiled) X(finalizers_close_files)                      \
    X(outside_memory_changes)

/* These end the program. */
#define FATAL_SCENARIOS(X) X(free_of_a_stranger) X(unsupported_call)
/* clang-format on */

COMMON_SCENARIOS(DECLARE_SCENARIO)
OWN_SCENARIOS(DECLARE_SCENARIO)
FATAL_SCENARIOS(DECLARE_SCENARIO)

#endif
