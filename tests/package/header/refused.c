/* Mistakes that must not compile.  Each case gives a pattern for the message
 * that it should get; with no case chosen the file is right. */
#include <flipgc.h>

typedef struct thing {
    struct thing *next;
    long number;
    uintptr_t address;
    char text[8];
    struct {
        struct thing *inside;
    } whole;
} thing;

typedef struct __attribute__((packed)) squeezed {
    char tag;
    thing *next;
} squeezed;

#define EIGHT(x) x, x, x, x, x, x, x, x
#define SIXTY_FOUR(x) EIGHT(EIGHT(x))

#if defined INTEGER_FIELD /* number is no pointer */
GC_TYPE(thing, next, number);
#elif defined ADDRESS_FIELD    /* address is no pointer */
GC_TYPE(thing, address);
#elif defined CHARACTERS_FIELD /* text is no pointer */
GC_TYPE(thing, text);
#elif defined STRUCT_FIELD     /* whole is no pointer */
GC_TYPE(thing, whole);
#elif defined MISSPELT_FIELD   /* no member named */
GC_TYPE(thing, nxet);
#elif defined UNALIGNED_FIELD  /* next is not aligned */
GC_TYPE(squeezed, next);
#elif defined SHORT_WORD       /* tag. is smaller than a pointer */
GC_TYPE(squeezed, GC_AMBIGUOUS(tag));
#elif defined UNALIGNED_WORD   /* next. is not aligned */
GC_TYPE(squeezed, GC_AMBIGUOUS(next));
#elif defined TOO_MANY_FIELDS  /* error */
GC_TYPE(thing, SIXTY_FOUR(next), next);
#else
GC_TYPE(thing, next, whole.inside, GC_AMBIGUOUS(address));
#endif

int main(void)
{
    thing *pointer = NULL;
#if defined INTEGER_ROOT /* number is no pointer variable */
    long number = 0;
    GC_ROOT(pointer, number);
#elif defined ARRAY_ROOT         /* use GC_ROOT_ARRAY */
    thing *array[2] = {pointer, pointer};
    GC_ROOT(array);
#elif defined CONST_ROOT         /* remove the const */
    thing *const fixed = pointer;
    GC_ROOT(fixed);
#elif defined INTEGER_ARRAY_ROOT /* no pointer variable */
    long numbers[2] = {0, 0};
    GC_ROOT_ARRAY(numbers, 2);
#elif defined TOO_MANY_ROOTS     /* error */
    GC_ROOT(SIXTY_FOUR(pointer), pointer);
#elif defined WRONG_TYPE_MADE    /* incompatible|cannot convert */
    pointer = GC_NEW(squeezed);
#elif defined                                                                  \
    WRONG_TYPE_STORED /* incompatible|cannot convert|cannot initialize */
    GC_SET(pointer->next, &pointer->number);
#else
    GC_ROOT(SIXTY_FOUR(pointer));
#endif
    return pointer != NULL;
}
