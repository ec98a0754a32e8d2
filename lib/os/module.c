#include "os/module.h"

#include <dlfcn.h>
#include <link.h>
#include <string.h>

struct search {
    const char *code;
    const void **index;
};

static int search_module(struct dl_phdr_info *module, size_t size,
                         void *context)
{
    const struct search *search = context;
    uintptr_t offset = (uintptr_t)search->code - module->dlpi_addr;
    bool holds = false;
    (void)size;
    *search->index = NULL;
    for (size_t i = 0; i < module->dlpi_phnum; i++) {
        const Elf64_Phdr *segment = &module->dlpi_phdr[i];
        if (segment->p_type == PT_GNU_EH_FRAME)
            *search->index = (void *)(module->dlpi_addr + segment->p_vaddr);
        holds |= segment->p_type == PT_LOAD && (segment->p_flags & PF_X) != 0 &&
                 offset - segment->p_vaddr < segment->p_memsz;
    }
    return holds;
}

#if __GLIBC_PREREQ(2, 35)

/* This way takes no lock.  A module whose segments lie apart may be reported a
 * segment at a time, and then the loader's word has to do. */
bool fg_find_frame_index(const char *code, const void **index)
{
    struct dl_find_object found;
    if (_dl_find_object((void *)code, &found) != 0)
        return false;
    const Elf64_Ehdr *header = found.dlfo_map_start;
    *index = found.dlfo_eh_frame;
    if (memcmp(header->e_ident, ELFMAG, SELFMAG) != 0 ||
        header->e_phoff != sizeof *header)
        return true;
    struct dl_phdr_info module = {.dlpi_addr = found.dlfo_link_map->l_addr,
                                  .dlpi_phdr = (const void *)(header + 1),
                                  .dlpi_phnum = header->e_phnum};
    return search_module(&module, sizeof module, &(struct search){code, index});
}

#else

bool fg_find_frame_index(const char *code, const void **index)
{
    return dl_iterate_phdr(search_module, &(struct search){code, index}) != 0;
}

#endif
