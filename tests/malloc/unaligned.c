/* Pointers at every byte offset.  With FLIPGC_RECLAIM=all, nothing but the
 * search for them can keep these blocks. */
#include "hoard.h"

#include <flipgc.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

static OWN_FRAME void put_pointer(char *place, uint64_t tag)
{
    uint64_t word = (uintptr_t)patterned(HOARD_SIZE) | tag << 48;
    memcpy(place, &word, sizeof word);
}

static void require_kept(const char *place)
{
    void *block;
    memcpy(&block, place, sizeof block);
    REQUIRE(has_pattern(block, HOARD_SIZE, HOARD_SIZE));
}

/* Nine bytes apart, they come to lie across every sort of boundary. */
static void fill_with_pointers(char *start, size_t size)
{
    for (size_t at = 1; at + 8 <= size; at += 9)
        put_pointer(start + at, 0);
}

static void require_all_kept(const char *start, size_t size)
{
    for (size_t at = 1; at + 8 <= size; at += 9)
        require_kept(start + at);
}

void packed_pointers_in_variables_are_found(void)
{
    static char variable[300 * KB];
    char local[1000];
    fill_with_pointers(variable, sizeof variable);
    fill_with_pointers(local, sizeof local);
    collect_and_overwrite(HOARD_SIZE);
    require_all_kept(variable, sizeof variable);
    require_all_kept(local, sizeof local);
}

void packed_pointers_in_blocks_are_found(void)
{
    static char *ends[200];
    static char *large[3];
    for (size_t i = 0; i < COUNT_OF(ends); i++) {
        char *block = calloc(1, i + 8);
        ends[i] = block + i;
        put_pointer(ends[i], 0);
    }
    for (size_t i = 0; i < COUNT_OF(large); i++)
        fill_with_pointers(large[i] = malloc(10 * KB << 3 * i),
                           10 * KB << 3 * i);
    collect_and_overwrite(HOARD_SIZE);
    for (size_t i = 0; i < COUNT_OF(ends); i++)
        require_kept(ends[i]);
    for (size_t i = 0; i < COUNT_OF(large); i++)
        require_all_kept(large[i], 10 * KB << 3 * i);
}

void packed_pointers_in_collected_objects_are_found(void)
{
    static char *objects[2];
    for (size_t i = 0; i < COUNT_OF(objects); i++)
        fill_with_pointers(objects[i] = gc_malloc(100 << 10 * i),
                           100 << 10 * i);
    collect_and_overwrite(HOARD_SIZE);
    for (size_t i = 0; i < COUNT_OF(objects); i++)
        require_all_kept(objects[i], 100 << 10 * i);
}

/* Some compilers write through one view of a file, and run another. */
void pointers_in_generated_code_are_found(void)
{
    const size_t size = 64 * KB;
    const int writable = PROT_READ | PROT_WRITE;
    int file = memfd_create("code", 0);
    REQUIRE(ftruncate(file, (off_t)size) == 0);
    char *own = mmap(NULL, size, writable, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    char *written = mmap(NULL, size, writable, MAP_SHARED, file, 0);
    char *run = mmap(NULL, size, PROT_READ | PROT_EXEC, MAP_SHARED, file, 0);
    if (run == MAP_FAILED)
        skip_scenario("the system forbids generated code");
    fill_with_pointers(own, size);
    fill_with_pointers(written, size);
    REQUIRE(mprotect(own, size, PROT_READ | PROT_EXEC) == 0);
    collect_and_overwrite(HOARD_SIZE);
    require_all_kept(own, size);
    require_all_kept(run, size);
}

void an_unaligned_word_with_a_tag_keeps_nothing(void)
{
    static char places[100][16];
    size_t kept = 0;
    for (size_t i = 0; i < COUNT_OF(places); i++)
        put_pointer(places[i] + 1 + i % 7, 0x1234);
    collect_and_overwrite(HOARD_SIZE);
    for (size_t i = 0; i < COUNT_OF(places); i++) {
        void *block = NULL;
        memcpy(&block, places[i] + 1 + i % 7, 6);
        kept += has_pattern(block, HOARD_SIZE, HOARD_SIZE);
    }
    REQUIRE(kept < 5);
}
