/* One short life of a process, in which a system call fails. */
#ifndef TESTS_FAULTS_TRIAL_H
#define TESTS_FAULTS_TRIAL_H

#include "support/system.h"

#include <stdbool.h>

struct fault {
    const struct system_call *call;
    unsigned turn; /* which of its uses fails, from 1 */
    bool lasts;    /* and so do all the later ones */
};

/* When the fault came.  These are exit statuses. */
enum moment { NEVER = 10, BETWEEN_FLIPS, IN_A_FLIP };

/* Aborts if data is lost, if a call fails with anything but ENOMEM, or if the
 * collector does not work again once the fault is over. */
enum moment run_trial(struct fault fault);

#endif
