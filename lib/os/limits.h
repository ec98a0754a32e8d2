/* How much memory the system lets this process have; SIZE_MAX for no limit.
 * The system is not asked once there is a seccomp filter. */
#ifndef FG_OS_LIMITS_H
#define FG_OS_LIMITS_H

#include "base/base.h"

/* The least limit of its control group and that group's ancestors. */
size_t fg_cgroup_limit(void);

/* Likewise of memory.high, beyond which the group is slowed but not killed. */
size_t fg_cgroup_throttle(void);

/* The lesser of `ulimit -v` and `ulimit -d`. */
size_t fg_address_limit(void);

#endif
