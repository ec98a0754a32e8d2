/* Stands between the library and the kernel.  A program that is built with
 * system.c has its own mmap, syscall and so on, which the library then calls.
 * libc's calls from within itself go by untouched.
 *
 * TEST_LACKS names the system calls that always fail, as on an old kernel or
 * in a sandbox: "ioctl process_vm_readv". */
#ifndef TESTS_SYSTEM_H
#define TESTS_SYSTEM_H

struct system_call {
    const char *name;
    long number;
    int error; /* what it gives when it is made to fail */
};

/* One of those that can fail.  Any other name ends the program. */
const struct system_call *system_call_named(const char *name);

/* If set, it sees each call first, and may change the arguments.  It returns 0
 * to let the call through, or an errno. */
extern int (*volatile intercept)(long number, long arguments[6]);

#endif
