/* flipgc: a garbage collector for C that moves what is annotated and pins
 * what is not.  flipgc(7) is the manual; every name here has a page.
 *
 * Names that end in an underscore are the macros' machinery.  Programs do not
 * use them, but compile them in: changing one needs a new soname. */
#ifndef FLIPGC_H
#define FLIPGC_H

#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

/* major * 10000 + minor * 100 + patch */
#define FLIPGC_VERSION 200

#ifdef __cplusplus
extern "C" {
#endif

/* Under -std=c89 the macros with a list of arguments are an extension. */
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wvariadic-macros"
#pragma GCC visibility push(default)

/* ---- Allocation ----------------------------------------------------------
 * Every call that returns a new object may flip.  Memory is zeroed, except
 * where noted.  Failure gives NULL and ENOMEM, and leaves the heap intact.
 * None has the malloc attribute, which would let a compiler delay a use of an
 * unrooted object until after a later flip. */

/* Untyped memory, 16-byte aligned: any word in it may be a pointer.  These have
 * no alloc_size, with which _FORTIFY_SOURCE would refuse a part of gc_size. */
void *gc_malloc(size_t size);
void *gc_calloc(size_t count, size_t size);

/* As gc_malloc.  EINVAL unless `align` is a power of two. */
void *gc_aligned_alloc(size_t align, size_t size);

/* Memory that holds no pointers.  It is not zeroed. */
void *gc_malloc_atomic(size_t size);
char *gc_strdup(const char *string);
char *gc_strndup(const char *string, size_t most);

/* What sprintf would write, as a new string. */
char *gc_asprintf(const char *format, ...)
    __attribute__((__format__(__printf__, 1, 2)));
char *gc_vasprintf(const char *format, va_list arguments)
    __attribute__((__format__(__printf__, 1, 0)));

/* An object of the same kind and contents with room for `size` bytes.  The
 * old one stays valid for as long as it is referred to. */
void *gc_realloc(void *object, size_t size);

/* The usable size of an object; 0 for NULL or a pointer outside the heap. */
size_t gc_size(const void *object);

/* Never required, and never harmful to a collected object. */
void gc_free(void *object);

/* A new T, an array of n T, a T whose flexible array has n elements, and an
 * array of n exact pointers to T.  The first three are exact if this file has
 * a GC_TYPE of the same spelling, and untyped otherwise. */
#define GC_NEW(T) GC_NEW_(T, GC_ONE_, 0, 0, sizeof(T))
#define GC_NEW_ARRAY(T, n)                                                     \
    GC_NEW_(T, GC_ARRAY_, 0, 0, gc_extent_(0, (n), sizeof(T), 0))
#define GC_NEW_FLEX(T, member, n)                                              \
    GC_NEW_(T, GC_FLEX_, offsetof(T, member),                                  \
            sizeof(GC_MEMBER_(T, member)[0]),                                  \
            gc_extent_(offsetof(T, member), (n),                               \
                       sizeof(GC_MEMBER_(T, member)[0]), sizeof(T)))
#define GC_NEW_REFS(T, n)                                                      \
    GC_CAST_(__typeof__(T) **,                                                 \
             gc_new_(GC_SITE_(T, GC_SPELL_(T), GC_FORM_OF_REFS_(T), 0, 0),     \
                     sizeof(void *), sizeof(void *),                           \
                     gc_extent_(0, (n), sizeof(void *), 0)))

/* GC_TYPE(T, field...); at file scope lists every pointer in T, up to 64
 * fields.  A flip follows and rewrites those, and nothing else in a T.  A
 * pointer to characters may point anywhere into an object, and any other only
 * at the start of one. */
#define GC_TYPE(...) GC_TYPE_(GC_UNIQUE_(gc_type), __VA_ARGS__, GC_ENDS_)

/* In that list, a member whose words may or may not be pointers, to anywhere.
 * What they point into stays alive and in place. */
#define GC_AMBIGUOUS(field) (field)

/* GC_TYPE_TRACED(T, fn); has `void fn(T *, gc_visitor *)` list the slots of a
 * T, by calling gc_visit on the address of each.  It runs inside a flip: it
 * must accept a zeroed T, read no other object, and call nothing that locks. */
#define GC_TYPE_TRACED(T, fn) GC_TYPE_TRACED_(GC_UNIQUE_(gc_type), T, fn)
typedef struct gc_visitor gc_visitor;
void gc_visit(gc_visitor *visitor, void *slot);
#define gc_visit(visitor, slot) GC_VISIT_FOR_(slot)(visitor, slot)

/* Sets the function that is called before an allocation fails, and returns
 * the previous one.  It may abort, longjmp, or return nonzero for a retry. */
typedef int (*gc_exhausted_fn)(size_t size);
gc_exhausted_fn gc_on_exhausted(gc_exhausted_fn handler);

/* ---- Roots ---------------------------------------------------------------
 * None of these flips.  Those that return int give 0, or -1 and errno. */

/* Declarations that make up to 64 initialised pointer variables, or the first
 * n elements of an array outside the heap, exact roots until the block ends. */
#define GC_ROOT(...) GC_ROOT_(GC_UNIQUE_(gc_root), ~, __VA_ARGS__, GC_ENDS_)
#define GC_ROOT_ARRAY(array, n) GC_ROOT_ARRAY_(GC_UNIQUE_(gc_root), array, n)

/* longjmp skips the ends of blocks: save the top of the shadow stack before
 * setjmp, and unwind to it as soon as setjmp returns again. */
typedef struct gc_frame gc_frame;
gc_frame *gc_frame_top(void);
void gc_frame_unwind(gc_frame *top);

/* A shadow stack for a coroutine; its roots count while it is suspended.  The
 * switch makes it the calling thread's, and returns the one that was. */
typedef struct gc_frames gc_frames;
gc_frames *gc_frames_new(void);
void gc_frames_free(gc_frames *frames);
gc_frames *gc_frames_switch(gc_frames *next);

/* An exact slot, outside the heap, that outlives any block.  Counted. */
int gc_add_root(void *slot);
int gc_remove_root(void *slot);

/* Memory to scan as ambiguous words, or never to scan.  gc_remove_range undoes
 * the latest call of either with the same start. */
int gc_add_range(const void *start, size_t size);
int gc_exclude_range(const void *start, size_t size);
int gc_remove_range(const void *start);

/* A counted reference from outside: alive and in place while above zero. */
int gc_pin(const void *object);
int gc_unpin(const void *object);

/* Evaluates `value`, which may allocate, and then stores it in the lvalue
 * `slot`, which must not.  This is the barrier that GC_GENERATIONAL needs. */
#define GC_SET(slot, value) GC_SET_(GC_UNIQUE_(gc_value), slot, value)

/* Stands for GC_SET on every slot of an object, after a memcpy into it. */
void gc_remember(const void *object);

/* memmove with the barrier, safe against another thread's flip. */
void *gc_copy(void *to, const void *from, size_t size);

/* ---- Control ------------------------------------------------------------- */

/* Promises: every pointer needed across an allocation is in a root or in the
 * heap; every pointer stored in any but the newest object uses GC_SET. */
#define GC_PRECISE 1U
#define GC_GENERATIONAL 2U

/* Optional.  EBUSY after the first gc_ allocation, EINVAL for other flags. */
int gc_init(unsigned flags);

/* A full flip that moves all that can move; then runs finalizers and returns
 * spare memory to the system. */
void gc_collect(void);

/* GC_OPT_X starts with the value of the variable FLIPGC_X. */
typedef enum gc_option {
    GC_OPT_MAX_HEAP,    /* bytes that the footprint keeps to; 0 for no limit */
    GC_OPT_MIN_HEAP,    /* bytes that the heap may fill before a full flip */
    GC_OPT_HEAP_GROWTH, /* allocation between full flips, in % of live data */
    GC_OPT_STRESS,      /* flip every so many allocations; 0 for never */
    GC_OPT_VERIFY,      /* check the heap, and trap stale pointers */
    GC_OPT_LOG,         /* print a line per flip, and a summary at exit */
    GC_OPT_IGNORE_FREE, /* only the collector frees malloc's blocks */
    GC_OPT_LEAKS,       /* report malloc's leaks instead of reclaiming them */
    GC_OPT_RECLAIM,     /* which of malloc's leaks are reclaimed: see below */
    GC_OPT_TAGGED_POINTERS, /* ignore the top 16 bits of an ambiguous word */
    GC_OPT_MAX_PAUSE, /* nanoseconds that a thread should wait; 0 for any */
    GC_OPT_WORKERS    /* the most threads that mark; 0 for the default */
} gc_option;

/* The values of GC_OPT_RECLAIM. */
enum gc_reclaim {
    GC_RECLAIM_BULK, /* the blocks of call sites that leak in bulk */
    GC_RECLAIM_ALL,  /* every unreachable block */
    GC_RECLAIM_NONE  /* none: a plain malloc that never flips */
};

/* 0, or -1 and errno. */
int gc_set_option(gc_option option, size_t value);
/* The value; 0 and EINVAL for an unknown option. */
size_t gc_get_option(gc_option option);

typedef enum gc_stat {
    GC_STAT_FLIPS,           /* all flips, the minor ones included */
    GC_STAT_MINOR_FLIPS,     /* flips of the young objects alone */
    GC_STAT_LIVE_BYTES,      /* what the latest flip kept, with headers */
    GC_STAT_HEAP_BYTES,      /* what the heap holds of the system's memory */
    GC_STAT_ALLOCATED_BYTES, /* since the start, with headers */
    GC_STAT_COPIED_BYTES,    /* since the start */
    GC_STAT_PINNED_BYTES,    /* what the latest flip found pinned */
    GC_STAT_PAUSE_TOTAL_NS,
    GC_STAT_PAUSE_MAX_NS
} gc_stat;

/* The figure; 0 and EINVAL for an unknown one. */
uint64_t gc_get_stat(gc_stat stat);

/* ---- Lifetimes ----------------------------------------------------------- */

/* Has `finalizer` called once after `object` becomes unreachable, replacing
 * an earlier one; NULL cancels.  `data` lives as long as the object does. */
typedef void (*gc_finalizer_fn)(void *object, void *data);
int gc_set_finalizer(void *object, gc_finalizer_fn finalizer, void *data);

/* Runs the finalizers that are due, and returns how many it ran. */
size_t gc_run_finalizers(void);

/* A collected object that refers to another without keeping it alive.  An
 * ephemeron also holds a value, for as long as the key lives. */
typedef struct gc_weak gc_weak;
gc_weak *gc_weak_new(void *object);
gc_weak *gc_ephemeron_new(void *key, void *value);

/* The key and the value; NULL once the key has died. */
void *gc_weak_get(const gc_weak *weak);
void *gc_weak_value(const gc_weak *weak);

/* The same for an object's whole life.  It neither pins nor flips. */
size_t gc_hash(const void *object);

/* ---- Inspection ----------------------------------------------------------
 * Neither flips.  A NULL stream means stderr.  Failure gives -1 and errno. */

/* Prints a path from a root to `object` and returns 1, or 0 if it has none. */
int gc_why(const void *object, FILE *stream);

/* Prints the live objects and bytes by type, and returns 0. */
int gc_census(FILE *stream);

/* ---- Machinery: what the macros compile in ------------------------------- */

/* A cursor is a slot that holds a pointer to characters.  These are added to
 * the size of a field, and the first also to the address of a root. */
#define GC_CURSOR_ 1U
#define GC_AMBIGUOUS_ 2U
void gc_visit_cursor_(gc_visitor *visitor, void *slot);

/* One GC_ROOT or GC_ROOT_ARRAY.  The addresses of the variables follow it; or
 * the address and the length of the array. */
struct gc_frame {
    gc_frame *previous;
    size_t tag; /* GC_FRAME_TAG_ plus the number of variables, 0 for an array */
};
#define GC_FRAME_TAG_ 0x6c3a5e00U

struct gc_array_frame_ {
    gc_frame frame;
    const volatile void *array;
    size_t length;
};

/* The thread's current run, which is zeroed, and its shadow stack. */
struct gc_thread_ {
    char *free;
    char *top_of_space;
    gc_frame *frames;
};
extern __thread struct gc_thread_ gc_thread_
    __attribute__((tls_model("initial-exec")));

/* The library hears of a store, before it happens, if the slot is on a page
 * that it watches.  Which pages those are and what it does is its own affair:
 * it can read the old value, or come back for the new one. */
struct gc_barrier_ {
    uintptr_t base;
    uintptr_t span; /* 0 while nothing is watched */
    const volatile unsigned char *pages;
};
extern struct gc_barrier_ gc_barrier_;
#define GC_PAGE_SHIFT_ 12
#define GC_PAGE_WATCHED_ 1U
void gc_will_store_(const volatile void *slot, size_t size);

/* The library has a byte for each 16 of the heap, at that address / 16 plus a
 * bias.  To note there where an object starts spares a flip the search. */
struct gc_index_ {
    uintptr_t bias;      /* 0 while there is no heap */
    uintptr_t site_bias; /* the same, or 0 if a GC_NEW need not bother */
};
extern struct gc_index_ gc_index_;

/* A GC_TYPE.  Constructors chain those of one file together. */
struct gc_field_ {
    size_t offset;
    size_t size; /* 0 for a flexible array */
};
struct gc_type_ {
    const char *name;
    size_t size;
    const struct gc_field_ *fields;
    size_t field_count;
    void (*trace)(void *object, gc_visitor *visitor);
    const struct gc_type_ *next;
};
static const struct gc_type_ *gc_file_types_ __attribute__((unused));

/* A GC_NEW.  Its first call looks the name up and fills in the header. */
enum gc_form_ { GC_ONE_, GC_ARRAY_, GC_FLEX_, GC_REFS_, GC_CURSORS_ };
struct gc_site_ {
    uint64_t header; /* all but the size, which is added to it */
    const char *name;
    const struct gc_type_ *const *types;
    enum gc_form_ form;
    size_t flex_offset;
    size_t flex_stride;
};
#define GC_INLINE_MAX_ 1024U
void *gc_allocate_(struct gc_site_ *site, size_t type_size, size_t align,
                   size_t size);

#pragma GCC visibility pop

#ifdef __cplusplus
#define GC_CAST_(type, value) (static_cast<type>(value))
#define GC_ADDRESS_(pointer) (reinterpret_cast<uintptr_t>(pointer))
#define GC_BYTE_AT_(address) (reinterpret_cast<unsigned char *>(address))
#define GC_NULL_ nullptr
#else
#define GC_CAST_(type, value) ((type)(value))
#define GC_ADDRESS_(pointer) ((uintptr_t)(pointer))
#define GC_BYTE_AT_(address) ((unsigned char *)(address))
#define GC_NULL_ NULL
#endif

#define GC_INLINE_ static __inline__ __attribute__((always_inline, unused))

/* The fields of gc_thread_.  A coroutine may resume on another thread, and a
 * compiler would go on using the address that it had worked out for the first.
 * So only the variable's offset, which all threads share, is left to it. */
/* clang-format off */
#ifdef __x86_64__
#define GC_THREAD_OFFSET_ "{movq gc_thread_@gottpoff(%%rip), %0|mov %0, qword ptr gc_thread_@gottpoff[rip]}"
#define GC_LOAD_(to, field) \
    __asm__ volatile("{movq %%fs:%c2(%1), %0|mov %0, qword ptr fs:[%1+%c2]}" : "=r"(to) \
        : "r"(gc_thread_offset_()), "i"(offsetof(struct gc_thread_, field)) : "memory")
#define GC_STORE_(field, value) \
    __asm__ volatile("{movq %0, %%fs:%c2(%1)|mov qword ptr fs:[%1+%c2], %0}" : : "r"(value), \
        "r"(gc_thread_offset_()), "i"(offsetof(struct gc_thread_, field)) : "memory")
#else
#define GC_THREAD_OFFSET_ "adrp %0, :gottprel:gc_thread_; ldr %0, [%0, :gottprel_lo12:gc_thread_]"
#define GC_LOAD_(to, field) \
    __asm__ volatile("mrs %0, tpidr_el0; ldr %0, [%0, %1]" : "=&r"(to) \
        : "r"(gc_thread_offset_() + offsetof(struct gc_thread_, field)) : "memory")
#define GC_STORE_(field, value) \
    __asm__ volatile("mrs x16, tpidr_el0; str %0, [x16, %1]" : : "r"(value), \
        "r"(gc_thread_offset_() + offsetof(struct gc_thread_, field)) : "x16", "memory")
#endif
/* clang-format on */

GC_INLINE_ size_t gc_thread_offset_(void)
{
    size_t offset;
    __asm__(GC_THREAD_OFFSET_ : "=r"(offset));
    return offset;
}

/* Another thread's flip can stop this one at any instruction, as a signal
 * does.  Until `free` passes an object it belongs to the run.  By then it has
 * its header, and its address is in a register, which pins it. */
GC_INLINE_ void *gc_bump_(char *start, uint64_t header, size_t bytes)
{
    char *object = start + sizeof header;
    __builtin_memcpy(start, &header, sizeof header);
    __asm__ volatile("" : "+r"(object) : : "memory");
    GC_STORE_(free, start + bytes);
    return object;
}

/* A flip that comes just before this store loses only the object's age. */
GC_INLINE_ void *gc_note_start_(void *object, const uintptr_t *bias)
{
    uintptr_t address = GC_ADDRESS_(object);
    uintptr_t table = __atomic_load_n(bias, __ATOMIC_RELAXED);
    if (table != 0)
        *GC_BYTE_AT_(table + address / 16) =
            GC_CAST_(unsigned char, 1 + (address / 4 & 2));
    return object;
}

GC_INLINE_ void *gc_new_(struct gc_site_ *site, size_t type_size, size_t align,
                         size_t size)
{
    if (align <= 8 && size - 1 < GC_INLINE_MAX_) {
        uint64_t header = __atomic_load_n(&site->header, __ATOMIC_RELAXED);
        size_t bytes = sizeof header + (size + 7) / 8 * 8;
        char *start;
        char *top_of_space;
        GC_LOAD_(start, free);
        GC_LOAD_(top_of_space, top_of_space);
        if (__builtin_expect(
                GC_ADDRESS_(start) + bytes <= GC_ADDRESS_(top_of_space), 1) &&
            __builtin_expect(header != 0, 1))
            return gc_note_start_(gc_bump_(start, header + bytes, bytes),
                                  &gc_index_.site_bias);
    }
    return gc_allocate_(site, type_size, align, size);
}

/* offset + count * stride, but at least `least`; SIZE_MAX on overflow. */
GC_INLINE_ size_t gc_extent_(size_t offset, size_t count, size_t stride,
                             size_t least)
{
    size_t size;
    if (__builtin_mul_overflow(count, stride, &size) ||
        __builtin_add_overflow(size, offset, &size))
        return SIZE_MAX;
    return size < least ? least : size;
}

GC_INLINE_ gc_frame *gc_top_(void)
{
    gc_frame *top;
    GC_LOAD_(top, frames);
    return top;
}

GC_INLINE_ gc_frame *gc_push_(gc_frame *frame)
{
    GC_STORE_(frames, frame);
    return frame;
}

GC_INLINE_ void gc_pop_(gc_frame *const *frame)
{
    GC_STORE_(frames, (*frame)->previous);
}

GC_INLINE_ void gc_before_store_(const volatile void *slot, size_t size)
{
    uintptr_t offset = GC_ADDRESS_(slot) - gc_barrier_.base;
    if (offset < __atomic_load_n(&gc_barrier_.span, __ATOMIC_RELAXED) &&
        (gc_barrier_.pages[offset >> GC_PAGE_SHIFT_] & GC_PAGE_WATCHED_) != 0)
        gc_will_store_(slot, size);
}

#define GC_TYPE_TRACED_(id, T, fn) GC_TYPE_CALLING_(id, T, fn)
#define GC_TYPE_CALLING_(id, T, fn)                                            \
    static void id##trace_(void *gc_object_, gc_visitor *gc_visitor_)          \
    {                                                                          \
        fn(GC_CAST_(__typeof__(T) *, gc_object_), gc_visitor_);                \
    }                                                                          \
    GC_DECLARE_(id, T, GC_NULL_, 0, id##trace_)

#define GC_SET_(id, slot, value) GC_SET_VIA_(id, slot, value)
#define GC_SET_VIA_(id, slot, value)                                           \
    __extension__({                                                            \
        __typeof__(slot) id = (value); /* NOLINT(*-macro-parentheses) */       \
        __typeof__(slot) *id##slot_ = &(slot);                                 \
        gc_before_store_(id##slot_, sizeof(__typeof__(slot)));                 \
        *id##slot_ = id;                                                       \
        (void)0;                                                               \
    })

#pragma GCC diagnostic pop

/* A mistake in a list of fields or roots is reported at the program's own line,
 * without a note for each of the macros below. */
#if __INCLUDE_LEVEL__ > 0
#pragma GCC system_header
#endif

/* clang-format off */
#define GC_SPELL_(T) #T
#define GC_PASTE_(a, b) a##_##b##_
#define GC_JOIN_(a, b) GC_PASTE_(a, b)
#define GC_UNIQUE_(stem) GC_JOIN_(stem, __COUNTER__)
#define GC_MEMBER_(T, member) (GC_CAST_(__typeof__(T) *, GC_NULL_)->member)

/* GC_EACH_(m, T, x..., GC_ENDS_) is m(T, x) for each x.  The list is padded
 * with GC_END_, which puts GC_SKIP_ where GC_SECOND_ would have found m. */
#define GC_END_ (~, GC_SKIP_)
#define GC_END8_ GC_END_, GC_END_, GC_END_, GC_END_, GC_END_, GC_END_, GC_END_, GC_END_
#define GC_ENDS_ GC_END8_, GC_END8_, GC_END8_, GC_END8_, GC_END8_, GC_END8_, GC_END8_, GC_END8_, GC_END8_
#define GC_SKIP_(T, x)
#define GC_OPEN_(...) __VA_ARGS__
#define GC_PICK_(first, second, ...) second
#define GC_SECOND_(...) GC_PICK_(__VA_ARGS__)
#define GC_DO_(m, T, x) GC_SECOND_(GC_OPEN_ x, m, ~)(T, x)
#define GC_DO4_(m, T, a, b, c, d) GC_DO_(m, T, a) GC_DO_(m, T, b) GC_DO_(m, T, c) GC_DO_(m, T, d)
#define GC_DO16_(m, T, a, b, c, d, e, f, g, h, i, j, k, l, n, o, p, q, ...) \
    GC_DO4_(m, T, a, b, c, d) GC_DO4_(m, T, e, f, g, h) GC_DO4_(m, T, i, j, k, l) GC_DO4_(m, T, n, o, p, q)
#define GC_DROP16_(a, b, c, d, e, f, g, h, i, j, k, l, n, o, p, q, ...) __VA_ARGS__
#define GC_EACH_(m, T, ...) GC_DO16_(m, T, __VA_ARGS__) GC_EACH48_(m, T, GC_DROP16_(__VA_ARGS__))
#define GC_EACH48_(m, T, ...) GC_DO16_(m, T, __VA_ARGS__) GC_EACH32_(m, T, GC_DROP16_(__VA_ARGS__))
#define GC_EACH32_(m, T, ...) GC_DO16_(m, T, __VA_ARGS__) GC_EACH16_(m, T, GC_DROP16_(__VA_ARGS__))
#define GC_EACH16_(m, T, ...) GC_DO16_(m, T, __VA_ARGS__) GC_EACH0_(T, GC_DROP16_(__VA_ARGS__))
#define GC_EACH0_(T, ...) GC_NO_MORE_(T, __VA_ARGS__)
#define GC_NO_MORE_(T, x, ...) GC_DO_(gc_takes_at_most_64_names_, T, x)
/* clang-format on */

/* What the two languages do differently.  GC_HOLDS_POINTERS_ is true of a
 * pointer and of an array of them, GC_HOLDS_CURSORS_ if those are cursors, and
 * GC_SIZE_ is 0 for a flexible array.  GC_TYPES_(T) lists the declarations that
 * may be of T: only C++ can tell a type from another of the same spelling. */
#ifdef __cplusplus
extern "C++" {
template <class A, class B> struct gc_same_ {
    static constexpr bool value = false;
};
template <class A> struct gc_same_<A, A> {
    static constexpr bool value = true;
};
template <class F> struct gc_shape_ {
    static constexpr bool pointers = false;
    static constexpr bool cursors = false;
    static constexpr size_t size = sizeof(F);
};
template <class F> struct gc_shape_<F *> {
    static constexpr bool pointers = true;
    static constexpr bool cursors =
        gc_same_<const volatile F, const volatile char>::value ||
        gc_same_<const volatile F, const volatile signed char>::value ||
        gc_same_<const volatile F, const volatile unsigned char>::value;
    static constexpr size_t size = sizeof(void *);
};
template <class F> struct gc_shape_<F *const> : gc_shape_<F *> {
};
template <class F> struct gc_shape_<F *volatile> : gc_shape_<F *> {
};
template <class F> struct gc_shape_<F[]> : gc_shape_<F> {
    static constexpr size_t size = 0;
};
template <class F, size_t N> struct gc_shape_<F[N]> : gc_shape_<F> {
    static constexpr size_t size = N * sizeof(F);
};
namespace
{
template <class T> struct gc_types_of_ {
    static const gc_type_ *list;
};
template <class T> const gc_type_ *gc_types_of_<T>::list;
} /* namespace */
template <class F> char (&gc_slot_kind_(F **))[1 + gc_shape_<F *>::cursors];
char (&gc_slot_kind_(...))[1];
template <class F> char gc_is_array_(const volatile F &);
template <class F, size_t N> long gc_is_array_(const volatile F (&)[N]);
}
#define GC_ASSERT_ static_assert
#define GC_IS_ARRAY_(x) (sizeof(gc_is_array_(x)) > 1)
#define GC_IS_CONST_(x) (gc_same_<__typeof__(x), const __typeof__(x)>::value)
#define GC_HOLDS_POINTERS_(x) (gc_shape_<__typeof__(x)>::pointers)
#define GC_HOLDS_CURSORS_(x) (gc_shape_<__typeof__(x)>::cursors)
#define GC_POINTS_AT_CURSOR_(slot) (sizeof(gc_slot_kind_(slot)) > 1)
#define GC_TYPES_(T) gc_types_of_<__typeof__(T)>::list
#define GC_SIZE_(x) (gc_shape_<__typeof__(x)>::size)
#define GC_ONCE_(...) ([] { __VA_ARGS__ return &gc_here_; }())
#else
/* Before C11, glibc makes the keyword a macro that drops the message. */
#define GC_NOT_A_CALL_
#define GC_ASSERT_ __extension__ _Static_assert GC_NOT_A_CALL_
#define GC_IS_CONST_(x)                                                        \
    __builtin_types_compatible_p(__typeof__(x) *, const __typeof__(x) *)
#define GC_IS_ARRAY_(x)                                                        \
    _Generic(&(x), __typeof__((void)0, (x)) * : 0,                             \
             __typeof__((void)0, (x)) const * : 0,                             \
             __typeof__((void)0, (x)) volatile * : 0,                          \
             __typeof__((void)0, (x)) _Atomic * : 0, default : 1)
#define GC_ELEMENT_(x) (*__builtin_choose_expr(GC_IS_ARRAY_(x), (x), &(x)))
#define GC_IS_POINTER_(x) (__builtin_classify_type(x) == 5 && !GC_IS_ARRAY_(x))
#define GC_HOLDS_POINTERS_(x) GC_IS_POINTER_(GC_ELEMENT_(GC_ELEMENT_(x)))
#define GC_TEXTS_(C, stars) C stars : 1, const C stars : 1, volatile C stars : 1
#define GC_IS_TEXT_(x, stars)                                                  \
    (__extension__ _Generic((x), GC_TEXTS_(char, stars),                       \
                            GC_TEXTS_(signed char, stars),                     \
                            GC_TEXTS_(unsigned char, stars), default : 0))
#define GC_HOLDS_CURSORS_(x) GC_IS_TEXT_(GC_ELEMENT_(GC_ELEMENT_(x)), *)
#define GC_POINTS_AT_CURSOR_(slot) GC_IS_TEXT_(slot, **)
#define GC_TYPES_(T) gc_file_types_
#define GC_SIZE_(x)                                                            \
    (__extension__ sizeof(struct __attribute__((packed)) {                     \
         char before;                                                          \
         __typeof__(x) field;                                                  \
     }) -                                                                      \
     1)
#define GC_ONCE_(...) __extension__({ __VA_ARGS__ &gc_here_; })
#endif

#define GC_VISIT_FOR_(slot)                                                    \
    (GC_POINTS_AT_CURSOR_(slot) ? gc_visit_cursor_ : gc_visit)
#define GC_FORM_OF_REFS_(T)                                                    \
    (GC_POINTS_AT_CURSOR_(GC_CAST_(__typeof__(T) **, GC_NULL_)) ? GC_CURSORS_  \
                                                                : GC_REFS_)
#define GC_SITE_(T, name, form, offset, stride)                                \
    GC_ONCE_(static struct gc_site_ gc_here_ = {0, name, &GC_TYPES_(T), form,  \
                                                offset, stride};)
#define GC_NEW_(T, form, offset, stride, size)                                 \
    GC_CAST_(__typeof__(T) *, gc_new_(GC_SITE_(T, #T, form, offset, stride),   \
                                      sizeof(T), __alignof__(T), size))

/* GC_AMBIGUOUS is known by its parentheses. */
#define GC_IF_WRAPPED_(field) ~, GC_WORDS_
#define GC_IF_WRAPPED_CHECK_(field) ~, GC_CHECK_WORDS_
#define GC_FIELD_(T, x) GC_SECOND_(GC_IF_WRAPPED_ x, GC_SLOTS_, ~)(T, x)
#define GC_CHECK_FIELD_(T, x)                                                  \
    GC_SECOND_(GC_IF_WRAPPED_CHECK_ x, GC_CHECK_SLOTS_, ~)(T, x)

#define GC_CHECK_SLOTS_(T, field)                                              \
    GC_ASSERT_(GC_HOLDS_POINTERS_(GC_MEMBER_(T, field)),                       \
               "GC_TYPE: " #field " is no pointer and no array of pointers");  \
    GC_ASSERT_(offsetof(T, field) % sizeof(void *) == 0,                       \
               "GC_TYPE: " #field " is not aligned");
#define GC_CHECK_WORDS_(T, x)                                                  \
    GC_ASSERT_(GC_SIZE_(GC_MEMBER_(T, GC_OPEN_ x)) - 1 >= sizeof(void *) - 1,  \
               "GC_AMBIGUOUS" #x " is smaller than a pointer");                \
    GC_ASSERT_(offsetof(T, GC_OPEN_ x) % sizeof(void *) == 0,                  \
               "GC_AMBIGUOUS" #x " is not aligned");
#define GC_SLOTS_(T, field)                                                    \
    {offsetof(T, field),                                                       \
     GC_SIZE_(GC_MEMBER_(T, field)) +                                          \
         GC_CURSOR_ * GC_HOLDS_CURSORS_(GC_MEMBER_(T, field))},
#define GC_WORDS_(T, x)                                                        \
    {offsetof(T, GC_OPEN_ x),                                                  \
     GC_SIZE_(GC_MEMBER_(T, GC_OPEN_ x)) / 8 * 8 + GC_AMBIGUOUS_},
#define GC_PLUS_ONE_(T, x) +1 /* NOLINT(bugprone-macro-parentheses) */
#define GC_DECLARE_(id, T, fields, count, trace)                               \
    __attribute__((constructor(101))) static void id(void)                     \
    {                                                                          \
        static struct gc_type_ gc_this_ = {#T,    sizeof(T), fields,           \
                                           count, trace,     GC_NULL_};        \
        gc_this_.next = GC_TYPES_(T);                                          \
        GC_TYPES_(T) = &gc_this_;                                              \
    }                                                                          \
    struct gc_type_
#define GC_TYPE_(id, ...) GC_TYPE_LISTED_(id, __VA_ARGS__)
#define GC_TYPE_LISTED_(id, T, ...)                                            \
    GC_EACH_(GC_CHECK_FIELD_, T, __VA_ARGS__)                                  \
    static const struct gc_field_ id##fields_[] = {                            \
        GC_EACH_(GC_FIELD_, T, __VA_ARGS__){0, 0}};                            \
    GC_DECLARE_(id, T, id##fields_, 0 GC_EACH_(GC_PLUS_ONE_, T, __VA_ARGS__),  \
                GC_NULL_)

/* The compiler would keep the value of a const variable across a flip. */
#define GC_CHECK_ROOT_(T, variable)                                            \
    GC_ASSERT_(GC_HOLDS_POINTERS_(variable),                                   \
               "GC_ROOT: " #variable " is no pointer variable");               \
    GC_ASSERT_(!GC_IS_ARRAY_(variable),                                        \
               "GC_ROOT: " #variable " is an array; use GC_ROOT_ARRAY");       \
    GC_ASSERT_(                                                                \
        !GC_IS_CONST_(variable),                                               \
        "GC_ROOT: " #variable                                                  \
        " is const, but a flip updates it; remove the const after the *");
#define GC_MARKED_(address, variable)                                          \
    (GC_CAST_(const volatile char *,                                           \
              GC_CAST_(const volatile void *, address)) +                      \
     GC_CURSOR_ * GC_HOLDS_CURSORS_(variable))
#define GC_SLOT_(T, variable) GC_MARKED_(&(variable), variable),
#define GC_PUSH_(id)                                                           \
    gc_frame *const id##pushed_ __attribute__((cleanup(gc_pop_), unused)) =    \
        gc_push_(&(id).frame)
#define GC_ROOT_(id, T, ...) GC_ROOT_LISTED_(id, T, __VA_ARGS__)
#define GC_ROOT_LISTED_(id, T, ...)                                            \
    GC_EACH_(GC_CHECK_ROOT_, T, __VA_ARGS__)                                   \
    __extension__ struct {                                                     \
        gc_frame frame;                                                        \
        const volatile void *slots[0 GC_EACH_(GC_PLUS_ONE_, T, __VA_ARGS__)];  \
    } id = {{gc_top_(), GC_FRAME_TAG_ GC_EACH_(GC_PLUS_ONE_, T, __VA_ARGS__)}, \
            {GC_EACH_(GC_SLOT_, T, __VA_ARGS__)}};                             \
    GC_PUSH_(id)
#define GC_ROOT_ARRAY_(id, array, n)                                           \
    GC_CHECK_ROOT_(~, (array)[0])                                              \
    __extension__ struct gc_array_frame_ id = {{gc_top_(), GC_FRAME_TAG_},     \
                                               GC_MARKED_(array, (array)[0]),  \
                                               GC_CAST_(size_t, n)};           \
    GC_PUSH_(id)

#ifdef __cplusplus
}
#endif

#endif
