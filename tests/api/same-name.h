/* Objects of types that share only their names with those of types.c. */
#ifndef TESTS_API_SAME_NAME_H
#define TESTS_API_SAME_NAME_H

/* A pointer and then a number, declared with GC_TYPE. */
void *make_other_record(void);

/* The same, without GC_TYPE. */
void *make_undeclared_entry(void);

#endif
