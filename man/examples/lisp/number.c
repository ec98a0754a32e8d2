/* The primitives on integers. */
#include "lisp.h"

static value checked(intptr_t n)
{
    if (n < INTEGER_MIN || n > INTEGER_MAX)
        fail("integer overflow", NIL);
    return integer(n);
}

static value add(const value *args)
{
    return checked(as_integer(args[0]) + as_integer(args[1]));
}

static value subtract(const value *args)
{
    return checked(as_integer(args[0]) - as_integer(args[1]));
}

static value multiply(const value *args)
{
    intptr_t n;
    if (__builtin_mul_overflow(as_integer(args[0]), as_integer(args[1]), &n))
        n = INTPTR_MAX;
    return checked(n);
}

static intptr_t divisor(const value *args)
{
    intptr_t n = as_integer(args[1]);
    if (n == 0)
        fail("division by zero", args[0]);
    return n;
}

static value divide(const value *args)
{
    return checked(as_integer(args[0]) / divisor(args));
}

static value left_over(const value *args)
{
    return integer(as_integer(args[0]) % divisor(args));
}

static value less(const value *args)
{
    return boolean(as_integer(args[0]) < as_integer(args[1]));
}

static value equal(const value *args)
{
    return boolean(as_integer(args[0]) == as_integer(args[1]));
}

static value integer_p(const value *args)
{
    return boolean(is_integer(args[0]));
}

static value integer_to_string(const value *args)
{
    char digits[24];
    (void)snprintf(digits, sizeof digits, "%ld", (long)as_integer(args[0]));
    return (value)copy_string(digits);
}

const primitive number_primitives[] = {
    {"+", 2, false, add},
    {"-", 2, false, subtract},
    {"*", 2, false, multiply},
    {"quotient", 2, false, divide},
    {"remainder", 2, false, left_over},
    {"<", 2, false, less},
    {"=", 2, false, equal},
    {"integer?", 1, false, integer_p},
    {"integer->string", 1, true, integer_to_string},
    {NULL, 0, false, NULL},
};
