#include "os/libc.h"

#include "os/cpu.h"
#include "os/link-map.h"
#include "os/memory.h"

#include <dlfcn.h>
#include <gnu/lib-names.h>
#include <link.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/syscall.h>

/* The size of glibc's struct _IO_jump_t. */
enum { STREAM_OPERATIONS = 21 };

static bool is_libc(const struct link_map *module)
{
    const char *slash = strrchr(module->l_name, '/');
    return slash != NULL && strcmp(slash + 1, LIBC_SO) == 0;
}

static const struct link_map *libc_after(const struct link_map *module)
{
    while (module != NULL && !is_libc(module))
        module = module->l_next;
    return module;
}

/* A shared library begins with its headers. */
static int protection_at(const struct link_map *module, const void *address)
{
    const Elf64_Ehdr *file = (const Elf64_Ehdr *)module->l_addr;
    const Elf64_Phdr *part =
        (const Elf64_Phdr *)(module->l_addr + file->e_phoff);
    int protection = PROT_READ;
    for (size_t i = 0; i < file->e_phnum; i++, part++) {
        if ((uintptr_t)address - module->l_addr - part->p_vaddr >=
            part->p_memsz)
            continue;
        if (part->p_type == PT_GNU_RELRO)
            return PROT_READ;
        protection |= ((part->p_flags & PF_W) != 0 ? PROT_WRITE : 0) |
                      ((part->p_flags & PF_X) != 0 ? PROT_EXEC : 0);
    }
    return protection;
}

static bool set_writable(const struct link_map *module, struct range range,
                         bool writable)
{
    char *start = align_down(range.start, fg_system_page());
    int protection =
        protection_at(module, range.start) | (writable ? PROT_WRITE : 0);
    return fg_system_call((long)start, range.end - start, protection, 0, 0, 0,
                          SYS_mprotect) == 0;
}

/* A module's dynamic symbols, and their table in the DT_GNU_HASH format. */
struct symbols {
    Elf64_Sym *entries;
    const char *names;
    const uint32_t *buckets;
    const uint32_t *hashes; /* the low bit ends a bucket */
    uint32_t bucket_count;
    uint32_t first; /* those before it are not defined here */
    uint32_t end;
};

static bool read_symbols(const struct link_map *module, struct symbols *symbols)
{
    const uint32_t *header = fg_dynamic_table(module, DT_GNU_HASH);
    if (header == NULL)
        return false;
    symbols->entries = fg_dynamic_table(module, DT_SYMTAB);
    symbols->names = fg_dynamic_table(module, DT_STRTAB);
    symbols->bucket_count = header[0];
    symbols->first = symbols->end = header[1];
    symbols->buckets = header + 4 + 2 * (size_t)header[2];
    symbols->hashes = symbols->buckets + header[0] - header[1];
    for (size_t i = 0; i < symbols->bucket_count; i++)
        symbols->end = (uint32_t)max_size(symbols->end, symbols->buckets[i]);
    while ((symbols->hashes[symbols->end++] & 1) == 0)
        continue;
    return true;
}

static uint32_t hash_of(const char *name)
{
    uint32_t hash = 5381;
    for (; *name != '\0'; name++)
        hash = hash * 33 + (unsigned char)*name;
    return hash;
}

/* The next version of the function after `previous`, or the first for NULL. */
static Elf64_Sym *next_function(const struct symbols *symbols, const char *name,
                                const Elf64_Sym *previous)
{
    size_t i = symbols->buckets[hash_of(name) % symbols->bucket_count];
    for (bool ended = i == 0; !ended; ended = (symbols->hashes[i++] & 1) != 0) {
        Elf64_Sym *entry = &symbols->entries[i];
        if ((previous == NULL || entry > previous) &&
            ELF64_ST_TYPE(entry->st_info) == STT_FUNC &&
            strcmp(symbols->names + entry->st_name, name) == 0)
            return entry;
    }
    return NULL;
}

/* A symbol's value is an offset from its module, and may wrap around. */
void fg_redirect_libc(bool (*wanted)(const char *name, const void *libcs))
{
    const struct link_map *own = fg_own_module();
    const struct link_map *libc = libc_after(own);
    struct symbols ours;
    struct symbols theirs;
    if (libc == NULL || !read_symbols(own, &ours) ||
        !read_symbols(libc, &theirs))
        return;
    struct range table = {(char *)theirs.entries,
                          (char *)&theirs.entries[theirs.end]};
    if (!set_writable(libc, table, true))
        return;
    for (size_t i = ours.first; i < ours.end; i++) {
        const char *name = ours.names + ours.entries[i].st_name;
        uintptr_t function = own->l_addr + ours.entries[i].st_value;
        for (Elf64_Sym *entry = NULL;
             (entry = next_function(&theirs, name, entry)) != NULL;)
            if (wanted(name, (const void *)(libc->l_addr + entry->st_value)))
                entry->st_value = function - libc->l_addr;
    }
    set_writable(libc, table, false);
}

void fg_redirect_streams(const char *table, void *const functions[][2],
                         size_t count)
{
    const struct link_map *libc = libc_after(fg_own_module());
    void **operations = libc != NULL ? dlsym(RTLD_NEXT, table) : NULL;
    if (operations == NULL)
        return;
    struct range range = {(char *)operations,
                          (char *)&operations[STREAM_OPERATIONS]};
    if (!set_writable(libc, range, true))
        return;
    for (size_t i = 0; i < STREAM_OPERATIONS; i++)
        for (size_t j = 0; j < count; j++)
            if (operations[i] == functions[j][0])
                operations[i] = functions[j][1];
    set_writable(libc, range, false);
}
