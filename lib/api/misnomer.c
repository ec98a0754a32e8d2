/* C cannot tell the library that two names are one type.  To guess would give
 * some struct the layout of another, so this only warns. */
#include "api/misnomer.h"

#include "api/parse.h"
#include "os/file.h"

#include <string.h>

/* The name without what usually sets a tag apart from its typedef. */
static struct escaped stem_of(const char *name)
{
    static const char *const prefixes[] = {"const ", "volatile ", "struct ",
                                           "union ", "class ",    "_"};
    static const char *const suffixes[] = {" const",  "_t",   "_s",
                                           "_struct", "_tag", "_"};
    for (size_t i = 0; i < COUNT_OF(prefixes); i++)
        fg_skip_word(&name, prefixes[i]);
    size_t length = strlen(name);
    for (size_t i = 0; i < COUNT_OF(suffixes); i++) {
        size_t suffix = strlen(suffixes[i]);
        if (length > suffix &&
            memcmp(name + length - suffix, suffixes[i], suffix) == 0)
            length -= suffix;
    }
    return fg_escape(name, length);
}

static bool are_akin(const char *first, const char *second)
{
    struct escaped stem = stem_of(first);
    const char *rest = stem.text;
    return strcmp(first, second) != 0 &&
           fg_skip_word(&rest, stem_of(second).text) && *rest == '\0';
}

void fg_warn_of_misnomer(const struct gc_site_ *site, size_t type_size)
{
    if (site->form == GC_REFS_ || site->form == GC_CURSORS_)
        return;
    for (const struct gc_type_ *each = *site->types; each != NULL;
         each = each->next) {
        if (each->size == type_size && are_akin(each->name, site->name)) {
            fg_say(
                "GC_NEW(%s) makes untyped objects, since it does not match "
                "GC_TYPE(%s); if they are one type, spell it the same in both",
                fg_escape(site->name, SIZE_MAX).text,
                fg_escape(each->name, SIZE_MAX).text);
            return;
        }
    }
}
