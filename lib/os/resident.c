#include "os/resident.h"

#include "base/base.h"

#include <dlfcn.h>
#include <errno.h>
#include <link.h>

struct search {
    uintptr_t address;
    const char *library; /* NULL unless one is found that can be unloaded */
};

static bool is_permanent(const Elf64_Dyn *entry)
{
    while (entry->d_tag != DT_NULL && entry->d_tag != DT_FLAGS_1)
        entry++;
    return entry->d_tag == DT_FLAGS_1 &&
           (entry->d_un.d_val & DF_1_NODELETE) != 0;
}

static int look_in(struct dl_phdr_info *module, size_t size, void *context)
{
    struct search *search = context;
    bool holds = false;
    bool stays = module->dlpi_name[0] == '\0';
    (void)size;
    for (size_t i = 0; i < module->dlpi_phnum; i++) {
        const Elf64_Phdr *segment = &module->dlpi_phdr[i];
        uintptr_t start = module->dlpi_addr + segment->p_vaddr;
        holds |= segment->p_type == PT_LOAD &&
                 search->address - start < segment->p_memsz;
        stays |= segment->p_type == PT_DYNAMIC &&
                 is_permanent((const Elf64_Dyn *)start);
    }
    if (holds && !stays)
        search->library = module->dlpi_name;
    return holds;
}

/* To name dlopen would make the linker warn of it in every static program. */
void fg_keep_loaded(const void *address)
{
    struct search search = {(uintptr_t)address, NULL};
    dl_iterate_phdr(look_in, &search);
    if (search.library == NULL)
        return;
    int saved = errno;
    __typeof__(dlopen) *reopen = dlsym(RTLD_DEFAULT, "dlopen");
    if (reopen != NULL)
        reopen(search.library, RTLD_LAZY | RTLD_NOLOAD | RTLD_NODELETE);
    errno = saved;
}
