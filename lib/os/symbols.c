#include "os/symbols.h"

#include "os/file.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <link.h>
#include <stdio.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { PATH_SIZE = 1024, BATCH = 64 };

static bool read_at(int fd, void *copy, size_t size, size_t offset)
{
    return syscall(SYS_pread64, fd, copy, size, offset) == (long)size;
}

static bool read_section(int fd, size_t index, Elf64_Shdr *section)
{
    Elf64_Ehdr file;
    return read_at(fd, &file, sizeof file, 0) &&
           memcmp(file.e_ident, ELFMAG, SELFMAG) == 0 && index < file.e_shnum &&
           read_at(fd, section, sizeof *section,
                   file.e_shoff + index * sizeof *section);
}

/* Where among the strings the name of what lies at `offset` is, or 0. */
static size_t find_symbol(int fd, const Elf64_Shdr *table, size_t offset)
{
    Elf64_Sym symbols[BATCH];
    for (size_t at = 0; at < table->sh_size; at += sizeof symbols) {
        size_t size = min_size(sizeof symbols, table->sh_size - at);
        if (!read_at(fd, symbols, size, table->sh_offset + at))
            return 0;
        for (size_t i = 0; i < size / sizeof *symbols; i++)
            if (ELF64_ST_TYPE(symbols[i].st_info) != STT_TLS &&
                offset - symbols[i].st_value < symbols[i].st_size)
                return symbols[i].st_name;
    }
    return 0;
}

struct escaped fg_name_in_file(const char *path, size_t offset)
{
    char name[sizeof(struct escaped)] = "";
    int fd = fg_open(path, O_RDONLY);
    Elf64_Shdr section;
    for (size_t i = 0; read_section(fd, i, &section); i++) {
        size_t start =
            section.sh_type == SHT_SYMTAB || section.sh_type == SHT_DYNSYM
                ? find_symbol(fd, &section, offset)
                : 0;
        if (start != 0 && read_section(fd, section.sh_link, &section))
            syscall(SYS_pread64, fd, name, sizeof name,
                    section.sh_offset + start);
    }
    fg_close(fd);
    return fg_escape(name, sizeof name);
}

static const struct link_map *module_at(const void *address, Dl_info *info)
{
    void *module = NULL;
    return dladdr1(address, info, &module, RTLD_DL_LINKMAP) != 0 ? module
                                                                 : NULL;
}

/* The offset is from the load bias, which is 0 for a fixed-address program. */
bool fg_name_address(const void *address, char *text, size_t size)
{
    Dl_info info;
    const struct link_map *module = module_at(address, &info);
    if (module == NULL)
        return false;
    char program[PATH_SIZE] = "";
    const char *path = module->l_name;
    if (*path == '\0')
        path =
            readlink("/proc/thread-self/exe", program, sizeof program - 1) > 0
                ? program
                : info.dli_fname;
    size_t offset = (uintptr_t)address - module->l_addr;

    /* The loader knows only exported names; an unstripped file has all. */
    struct escaped name = info.dli_sname != NULL
                              ? fg_escape(info.dli_sname, SIZE_MAX)
                              : fg_name_in_file(path, offset);
    bool named = name.text[0] != '\0';
    snprintf(text, size, "%s+%#zx%s%s%s", fg_escape(path, SIZE_MAX).text,
             offset, named ? " (" : "", name.text, named ? ")" : "");
    return true;
}

bool fg_share_library(const void *first, const void *second)
{
    Dl_info info;
    const struct link_map *module = module_at(first, &info);
    return module != NULL && module->l_name[0] != '\0' &&
           module == module_at(second, &info);
}
