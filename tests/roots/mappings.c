/* Pointers in memory from mmap, and mappings that a scan must not trip on. */
#include "treasure.h"

#include "support/mode.h"

#include <sys/mman.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#define PAGE ((size_t)getpagesize())

/* Private, of a file or, with -1, of nothing. */
static char *map(size_t size, int file)
{
    int flags = MAP_PRIVATE | MAP_NORESERVE | (file < 0 ? MAP_ANONYMOUS : 0);
    char *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, flags, file, 0);
    REQUIRE(memory != MAP_FAILED);
    return memory;
}

static int make_file(size_t size)
{
    int file = memfd_create("mapped", 0);
    REQUIRE(file >= 0 && ftruncate(file, (off_t)size) == 0);
    return file;
}

static void bury_at_both_ends(char *memory, size_t size)
{
    bury((void **)memory);
    bury((void **)(memory + size) - 1);
}

void in_an_anonymous_mapping(void)
{
    bury_at_both_ends(map(PAGE, -1), PAGE);
    bury_at_both_ends(map(5 * MB, -1), 5 * MB);
    check_treasures();
}

/* A compiler that scatters its code and data may choose any address. */
void in_a_mapping_beside_the_heap(void)
{
    uintptr_t heap = (uintptr_t)allocate_untyped(1) / PAGE * PAGE;
    for (size_t distance = 16 * GB; distance <= 4096 * GB; distance *= 2) {
        char *memory =
            mmap((void *)(heap + distance + GB), PAGE, PROT_READ | PROT_WRITE,
                 MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        REQUIRE(memory != MAP_FAILED);
        bury((void **)memory);
    }
    check_treasures();
}

void in_a_private_mapping_of_a_file(void)
{
    bury_at_both_ends(map(MB, make_file(MB)), MB);
    check_treasures();
}

void in_a_mapping_that_has_moved(void)
{
    char *old = map(PAGE, -1);
    bury_at_both_ends(old, PAGE);
    check_treasures_survive();
    char *moved = map(MB, -1);
    REQUIRE(mremap(old, PAGE, MB, MREMAP_MAYMOVE | MREMAP_FIXED, moved) ==
            moved);
    check_treasures_survive();
}

/* Neither process has written to the page since the fork. */
void in_pages_shared_with_a_child(void)
{
    bury_at_both_ends(map(MB, -1), MB);
    bury_at_both_ends(map(MB, make_file(MB)), MB);
    pid_t child = fork();
    REQUIRE(child >= 0);
    check_treasures_survive();
    if (child == 0)
        _exit(EXIT_SUCCESS);
    int status = -1;
    REQUIRE(waitpid(child, &status, 0) == child && status == 0);
}

static long page_faults(void)
{
    struct rusage usage;
    REQUIRE(getrusage(RUSAGE_SELF, &usage) == 0);
    return usage.ru_minflt;
}

/* A scan that read it all would fault sixteen million times. */
void in_a_huge_mapping_that_is_barely_touched(void)
{
    const size_t size = 64 * GB;
    char *huge = map(size, -1);
    (void)madvise(huge, size, MADV_NOHUGEPAGE);
    bury_at_both_ends(huge, size);
    bury((void **)(huge + size / 2 + 37 * PAGE));
    long faults = page_faults();
    check_treasures();
    REQUIRE(page_faults() - faults < 100000);
}

/* The list of mappings is far longer than any buffer that reads it. */
void in_the_last_of_many_mappings(void)
{
    const size_t pages = 1001;
    char *memory = map(pages * PAGE, -1);
    for (size_t i = 1; i < pages; i += 2)
        REQUIRE(mprotect(memory + i * PAGE, PAGE, PROT_READ) == 0);
    for (size_t i = 0; i < pages; i += 10)
        bury((void **)(memory + i * PAGE));
    check_treasures();
}

void between_unreadable_pages(void)
{
    char *memory = map(5 * PAGE, -1);
    fill_pattern(memory, 5 * PAGE, 0);
    REQUIRE(mprotect(memory, PAGE, PROT_NONE) == 0);
    REQUIRE(mprotect(memory + 2 * PAGE, PAGE, PROT_WRITE) == 0);
    REQUIRE(munmap(memory + 4 * PAGE, PAGE) == 0);
    bury_at_both_ends(memory + PAGE, PAGE);
    bury_at_both_ends(memory + 3 * PAGE, PAGE);
    check_treasures();
}

/* To touch a page beyond the end of the file raises SIGBUS. */
void in_what_is_left_of_a_truncated_file(void)
{
    int file = make_file(64 * PAGE);
    char *memory = map(128 * PAGE, file);
    fill_pattern(memory, 64 * PAGE, 0);
    REQUIRE(ftruncate(file, (off_t)(3 * PAGE)) == 0);
    bury_at_both_ends(memory, 3 * PAGE);
    check_treasures();
}
