#include "os/link-map.h"

#include <string.h>

#pragma weak _DYNAMIC

const struct link_map *fg_own_module(void)
{
    const struct link_map *module = _DYNAMIC != NULL ? _r_debug.r_map : NULL;
    while (module != NULL && module->l_ld != _DYNAMIC)
        module = module->l_next;
    return module;
}

static uint64_t dynamic_entry(const struct link_map *module, Elf64_Sxword tag)
{
    for (const Elf64_Dyn *each = module->l_ld;
         each != NULL && each->d_tag != DT_NULL; each++)
        if (each->d_tag == tag)
            return each->d_un.d_val;
    return 0;
}

/* The loader makes the address absolute, unless the section is read-only. */
void *fg_dynamic_table(const struct link_map *module, Elf64_Sxword tag)
{
    uint64_t address = dynamic_entry(module, tag);
    return (void *)(address != 0 && address < module->l_addr
                        ? module->l_addr + address
                        : address);
}

static bool is_flipgc(const struct link_map *module)
{
    const char *names = fg_dynamic_table(module, DT_STRTAB);
    const char *soname =
        names != NULL ? names + dynamic_entry(module, DT_SONAME) : "";
    return strstr(soname, "libflipgc.so") == soname ||
           strstr(soname, "libflipgc-malloc.so") == soname;
}

static bool mentions(const struct link_map *module, const char *name)
{
    const char *names = fg_dynamic_table(module, DT_STRTAB);
    return names != NULL && memmem(names, dynamic_entry(module, DT_STRSZ), name,
                                   strlen(name) + 1) != NULL;
}

/* A call into the static library leaves no trace. */
bool fg_may_be_linked_to(const char *function)
{
    if (_r_debug.r_state != RT_CONSISTENT || fg_own_module() == NULL ||
        !is_flipgc(fg_own_module()))
        return true;
    for (const struct link_map *module = _r_debug.r_map; module != NULL;
         module = module->l_next)
        if (!is_flipgc(module) && mentions(module, function))
            return true;
    return false;
}
