/* Small programs, right and wrong, for the checking tools to look at. */
#ifndef TESTS_DEBUG_SCENES_H
#define TESTS_DEBUG_SCENES_H

#include "support/memory.h"
#include "support/mode.h"
#include "support/nodes.h"
#include "support/require.h"
#include "support/scenario.h"

#include <string.h>

#define SCENES(X)                                                              \
    /* stale.c */                                                              \
    X(read_moved)                                                              \
    X(write_dead)                                                              \
    X(read_after_allocating)                                                   \
    X(read_long_after)                                                         \
    X(read_dead_untyped)                                                       \
    X(read_dead_large)                                                         \
    X(read_beside_a_pin)                                                       \
    X(read_hidden)                                                             \
    X(write_dead_in_thread)                                                    \
    X(store_stale)                                                             \
    X(assign_in_the_wrong_order)                                               \
    X(pass_two_new_objects)                                                    \
    X(read_moved_from_a_full_block)                                            \
    X(read_moved_bulky)                                                        \
    X(follow_beside_a_pin)                                                     \
    X(pass_stale_to_libc)                                                      \
    X(pin_stale)                                                               \
    X(finalize_stale)                                                          \
    X(root_stale)                                                              \
    X(read_under_own_handler)                                                  \
    /* slots.c */                                                              \
    X(leave_field_out)                                                         \
    X(leave_field_out_of_an_array)                                             \
    X(copy_from_a_field_left_out)                                              \
    X(leave_slot_untraced)                                                     \
    X(keep_pointer_in_atomic)                                                  \
    X(root_interior)                                                           \
    X(store_interior)                                                          \
    X(register_interior_of_large)                                              \
    X(store_odd_interior)                                                      \
    X(store_tagged_pointer)                                                    \
    X(leave_field_out_unused)                                                  \
    X(root_stale_cursor)                                                       \
    X(watch_interior)                                                          \
    X(miss_barrier)                                                            \
    X(miss_barrier_before_collect)                                             \
    X(miss_barrier_in_large)                                                   \
    X(miss_barrier_in_untyped)                                                 \
    X(miss_remember)                                                           \
    /* jumps.c */                                                              \
    X(misspell_a_type)                                                         \
    X(leave_frame)                                                             \
    X(leave_deep_frames)                                                       \
    X(leave_frame_twice)                                                       \
    X(leave_frame_and_allocate)                                                \
    /* overruns.c */                                                           \
    X(overrun_with_text)                                                       \
    X(overrun_with_zeros)                                                      \
    X(overrun_by_a_nul)                                                        \
    X(overrun_by_a_letter)                                                     \
    X(overrun_among_many)                                                      \
    X(overrun_after_a_flip)                                                    \
    X(overrun_old_large)                                                       \
    X(overrun_new_large)                                                       \
    /* crashes.c */                                                            \
    X(fault)                                                                   \
    X(send_segv)                                                               \
    X(recover_twice)                                                           \
    X(recover_with_late_handler)                                               \
    X(report_and_die)                                                          \
    X(overflow_stack)                                                          \
    X(restore_the_earlier_handler)                                             \
    /* correct.c */                                                            \
    X(everything)                                                              \
    X(churn)                                                                   \
    X(leak_much)                                                               \
    X(stop_at_a_list)                                                          \
    X(on_another_stack)

SCENES(DECLARE_SCENARIO)

void read_from(const volatile long *word);

#endif
