#ifndef TESTS_BOEHM_SUITE_H
#define TESTS_BOEHM_SUITE_H

#include "support/process.h"

#include <criterion/criterion.h>

#define ON_FLIPGC (BUILT("flipgc")), "--boehm"

#endif
