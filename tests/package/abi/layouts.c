/* Prints what the header compiles into a program: the layouts and the numbers
 * on which it and the library have to agree. */
#include <flipgc.h>

#define VALUE(name) printf("value %s %zu\n", #name, (size_t)(name))
#define SIZE(tag) printf("size %s %zu\n", #tag, sizeof(struct tag))
#define FIELD(tag, name)                                                       \
    printf("field %s.%s %zu %zu\n", #tag, #name, offsetof(struct tag, name),   \
           sizeof(__typeof__(((struct tag *)NULL)->name)))

static void print_roots(void)
{
    SIZE(gc_frame);
    FIELD(gc_frame, previous);
    FIELD(gc_frame, tag);
    SIZE(gc_array_frame_);
    FIELD(gc_array_frame_, array);
    FIELD(gc_array_frame_, length);
    SIZE(gc_thread_);
    FIELD(gc_thread_, free);
    FIELD(gc_thread_, top_of_space);
    FIELD(gc_thread_, frames);
    SIZE(gc_barrier_);
    FIELD(gc_barrier_, base);
    FIELD(gc_barrier_, span);
    FIELD(gc_barrier_, pages);
}

static void print_types(void)
{
    SIZE(gc_field_);
    FIELD(gc_field_, offset);
    FIELD(gc_field_, size);
    SIZE(gc_type_);
    FIELD(gc_type_, name);
    FIELD(gc_type_, size);
    FIELD(gc_type_, fields);
    FIELD(gc_type_, field_count);
    FIELD(gc_type_, trace);
    FIELD(gc_type_, next);
    SIZE(gc_site_);
    FIELD(gc_site_, header);
    FIELD(gc_site_, name);
    FIELD(gc_site_, types);
    FIELD(gc_site_, form);
    FIELD(gc_site_, flex_offset);
    FIELD(gc_site_, flex_stride);
}

/* What the inline code writes, in a run of our own making. */
static void print_bump(void)
{
    static uint64_t run[8];
    struct gc_site_ site = {.header = UINT64_C(1) << 32};
    gc_thread_.free = (char *)run;
    gc_thread_.top_of_space = (char *)run + sizeof run;
    char *object = gc_new_(&site, 20, 4, 20);
    printf("bump header %#zx object %td next %td\n", run[0],
           object - (char *)run, gc_thread_.free - (char *)run);
    gc_thread_.free = gc_thread_.top_of_space = NULL;
}

static void print_frame(void)
{
    void *first = NULL;
    void *second = NULL;
    GC_ROOT(first, second);
    void *const *slots = (void *const *)(gc_thread_.frames + 1);
    printf("frame tag %#zx slots in order %d\n", gc_thread_.frames->tag,
           slots[0] == &first && slots[1] == &second);
}

int main(void)
{
    print_roots();
    print_types();
    print_bump();
    print_frame();
#ifdef VALUES /* VALUE(name); for each constant that the header has */
    VALUES
#endif
    return 0;
}
