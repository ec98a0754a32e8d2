/* Counts the words of some UTF-8 text files, and notes where each first occurs.
 *
 *     cc wordindex.c $(pkg-config --cflags --libs flipgc) -o wordindex
 *     ./wordindex [-a] [file...]
 *
 * A word is a run of letters and digits, with their accents.  A line ends in
 * LF, CR or both.  -a lists all the words, not the top ten. Every word read
 * becomes an object, and nothing is ever freed. */
#include "accents.h"

#include <ctype.h>
#include <errno.h>
#include <flipgc.h>
#include <glob.h>
#include <locale.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>
#include <wctype.h>

typedef struct place {
    const char *file;
    size_t line;
} place;

/* The index is a trie on the words' hashes, two bits to a level. */
typedef struct word {
    struct word *children[4];
    place first;
    size_t count;
    char text[];
} word;
GC_TYPE(word, children, first.file);

static word *root;
static size_t distinct_words, total_words;

static int give_up(size_t size)
{
    fprintf(stderr, "wordindex: no memory for %zu more bytes\n", size);
    exit(EXIT_FAILURE);
}

static void print_place(place at, FILE *stream)
{
    for (const char *c = at.file; *c != '\0'; c++)
        putc(iscntrl((unsigned char)*c) ? '?' : *c, stream);
    if (at.line > 0)
        fprintf(stream, ":%zu", at.line);
}

static bool complain(place at, const char *problem)
{
    fputs("wordindex: ", stderr);
    print_place(at, stderr);
    fprintf(stderr, ": %s\n", problem);
    return false;
}

static uint64_t hash(const char *text)
{
    uint64_t sum = 0;
    while (*text != '\0')
        sum = (sum ^ (unsigned char)*text++) * 0x9e3779b97f4a7c15U;
    return sum;
}

static void add_word(const char *text, size_t length, place at)
{
    /* This may flip, which moves every word and updates `root`.  Nothing below
     * allocates, so the local pointers need no GC_ROOT. */
    word *fresh = GC_NEW_FLEX(word, text, length + 1);
    memcpy(fresh->text, text, length);
    fresh->first = at;

    word **link = &root;
    for (uint64_t path = hash(fresh->text);
         *link != NULL && strcmp((*link)->text, fresh->text) != 0; path <<= 2)
        link = &(*link)->children[path >> 62];
    if (*link == NULL) {
        *link = fresh;
        distinct_words++;
    }
    (*link)->count++;
    total_words++;
}

/* Copies a character to the end of a word, and returns the new end.  `last` is
 * where the word's last character starts; a mark may replace that. */
static char *append(wchar_t c, char *end, char **last)
{
    wchar_t letter = 0;
    if (*last != NULL && c > 0x7f)
        mbrtowc(&letter, *last, (size_t)(end - *last), &(mbstate_t){0});
    wchar_t both = letter != 0 ? compose(letter, c) : 0;
    if (both == 0)
        *last = end;
    return *last + wcrtomb(*last, both != 0 ? both : c, &(mbstate_t){0});
}

/* Takes the text up to an LF, and overwrites it.  Bytes that are not text end a
 * word; it returns the number of the first line that has any, or 0. */
static size_t add_text(char *text, const char *end, place *at)
{
    wctype_t mark = wctype("combining");
    size_t bad_line = 0;
    char *start = text;
    char *word_end = text;
    char *last = NULL;
    while (text <= end) {
        wchar_t c = 0;
        size_t size = mbrtowc(&c, text, (size_t)(end - text), &(mbstate_t){0});
        if (c == 0 && text != end && bad_line == 0)
            bad_line = at->line;
        text += c != 0 ? size : 1;
        if (iswalnum((wint_t)c) ||
            (last != NULL && iswctype((wint_t)c, mark))) {
            word_end = append(c, word_end, &last);
            continue;
        }
        if (last != NULL)
            add_word(start, (size_t)(word_end - start), *at);
        start = word_end = text;
        last = NULL;
        at->line += c == '\r' && text < end && *text != '\n';
    }
    return bad_line;
}

static bool add_file(const char *name)
{
    place at = {name, 0};
    FILE *file = strcmp(name, "-") == 0 ? stdin : fopen(name, "r");
    if (file == NULL)
        return complain(at, strerror(errno));
    bool ok = true;
    char *line = NULL;
    size_t capacity = 0;
    for (ssize_t length; (length = getline(&line, &capacity, file)) >= 0;) {
        at.line++;
        size_t bad_line = add_text(line, line + length, &at);
        if (bad_line != 0 && ok)
            ok = complain((place){name, bad_line},
                          "not UTF-8 text, so words may be cut in two; "
                          "convert it with iconv");
    }
    if (!feof(file))
        ok = complain(at, strerror(errno));
    free(line);
    if (file != stdin)
        fclose(file);
    return ok;
}

static word **gather(word *from, word **to)
{
    if (from == NULL)
        return to;
    *to++ = from;
    for (size_t i = 0; i < 4; i++)
        to = gather(from->children[i], to);
    return to;
}

static int most_frequent_first(const void *left, const void *right)
{
    const word *a = *(word *const *)left;
    const word *b = *(word *const *)right;
    if (a->count != b->count)
        return a->count > b->count ? -1 : 1;
    return strcmp(a->text, b->text);
}

static void print_index(size_t most)
{
    word **sorted = GC_NEW_REFS(word, distinct_words);
    GC_ROOT(sorted);
    gather(root, sorted);
    qsort(sorted, distinct_words, sizeof(word *), most_frequent_first);
    gc_collect(); /* To show off: everything moves, and `sorted` follows. */
    for (size_t i = 0; i < distinct_words && i < most; i++) {
        printf("%9zu %-16s first at ", sorted[i]->count, sorted[i]->text);
        print_place(sorted[i]->first, stdout);
        putchar('\n');
    }
}

static void print_statistics(void)
{
    fprintf(stderr, "%zu words, %zu distinct\n", total_words, distinct_words);
    fprintf(stderr,
            "%zu flips, %zu bytes allocated, %zu copied, "
            "longest pause %.2f ms\n",
            gc_get_stat(GC_STAT_FLIPS), gc_get_stat(GC_STAT_ALLOCATED_BYTES),
            gc_get_stat(GC_STAT_COPIED_BYTES),
            (double)gc_get_stat(GC_STAT_PAUSE_MAX_NS) / 1e6);
}

int main(int argc, char **argv)
{
    gc_init(GC_PRECISE);
    gc_on_exhausted(give_up);
    gc_add_root(&root);
    setlocale(LC_CTYPE, "C.UTF-8");

    bool all = argc > 1 && strcmp(argv[1], "-a") == 0;
    char **files = argv + (all ? 2 : 1);
    static glob_t headers;
    if (*files == NULL &&
        glob("/usr/include/linux/*.h", 0, NULL, &headers) == 0)
        files = headers.gl_pathv;

    bool ok = true;
    for (; *files != NULL; files++)
        ok = add_file(*files) && ok;
    print_index(all ? SIZE_MAX : 10);
    if (fflush(stdout) != 0)
        ok = complain((place){"standard output", 0}, strerror(errno));
    print_statistics();
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
