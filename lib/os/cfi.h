/* A reader of the call frame information that compilers leave in .eh_frame.
 * libgcc's has to be loaded, allocates, and takes a microsecond for a frame. */
#ifndef FG_OS_CFI_H
#define FG_OS_CFI_H

#include "base/base.h"

enum frame_kind {
    NOT_IN_A_MODULE, /* generated code, or no code at all */
    UNDESCRIBED,     /* its module does not say, or not in plain offsets */
    OUTERMOST,
    BY_STACK_POINTER,
    BY_FRAME_POINTER
};

/* How to find a frame's caller.  The offsets are in words: the first leads from
 * the register to the frame's end, and the others from there to what is saved.
 */
struct frame_rule {
    int16_t end;
    int16_t return_address;
    int16_t frame_pointer; /* 0 if it is still in its register */
    uint16_t kind;
};

struct frame_info {
    struct frame_rule rule;
    const char *function;
};

/* For the frame that was left by a call that returns to `pc`. */
struct frame_info fg_describe_frame(const char *pc);

#endif
