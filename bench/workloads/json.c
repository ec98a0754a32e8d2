/* json scale file: parses each of the file's JSON documents into a tree, walks
 * the tree and drops it.  The file is parsed over and over, until 200 MB have
 * been.  Arrays are vectors that grow, and objects are lists of members. */
#include "workload.h"

#include <ctype.h>
#include <stdbool.h>
#include <sys/stat.h>

enum { TOTAL_BYTES = 200 << 20, MAX_DEPTH = 1000, FIRST_CAPACITY = 4 };

enum kind { NOTHING, BOOLEAN, NUMBER, STRING, ARRAY, OBJECT };

typedef struct value {
    enum kind kind;
    unsigned count;
    double number;
    char *text;
    struct value **items;
    struct member *members;
} value;
GC_TYPE(value, text, items, members);

typedef struct member {
    struct member *next;
    char *name;
    value *value;
} member;
GC_TYPE(member, next, name, value);

/* The text is in malloc's memory, and ends in a zero. */
struct parser {
    const char *text;
    const char *next;
    int depth;
};

static value *parse_value(struct parser *p);

static _Noreturn void refuse(const struct parser *p, const char *why)
{
    (void)fprintf(stderr, "json: %s at byte %td\n", why, p->next - p->text);
    exit(1);
}

static char peek(struct parser *p)
{
    while (*p->next == ' ' || *p->next == '\n' || *p->next == '\t' ||
           *p->next == '\r')
        p->next++;
    return *p->next;
}

static bool accept(struct parser *p, char c)
{
    bool found = peek(p) == c;
    p->next += found;
    return found;
}

static void expect(struct parser *p, char c)
{
    if (!accept(p, c))
        refuse(p, "unexpected character");
}

static unsigned parse_hex(struct parser *p)
{
    unsigned code = 0;
    for (int i = 0; i < 4; i++, p->next++) {
        int c = tolower((unsigned char)*p->next);
        if (!isxdigit(c))
            refuse(p, "bad \\u escape");
        code = code * 16 + (unsigned)(isdigit(c) ? c - '0' : c - 'a' + 10);
    }
    return code;
}

/* As UTF-8, with each half of a surrogate pair by itself. */
static char *put_code(char *out, unsigned code)
{
    if (code < 0x80) {
        *out++ = (char)code;
        return out;
    }
    if (code < 0x800) {
        *out++ = (char)(0xc0 | code >> 6);
    } else {
        *out++ = (char)(0xe0 | code >> 12);
        *out++ = (char)(0x80 | (code >> 6 & 0x3f));
    }
    *out++ = (char)(0x80 | (code & 0x3f));
    return out;
}

static unsigned parse_escape(struct parser *p)
{
    static const char letters[] = "\"\\/bfnrt";
    static const char meanings[] = "\"\\/\b\f\n\r\t";
    char letter = *p->next++;
    if (letter == 'u')
        return parse_hex(p);
    const char *found = strchr(letters, letter);
    if (found == NULL)
        refuse(p, "bad escape");
    return (unsigned char)meanings[found - letters];
}

static char *parse_string(struct parser *p)
{
    expect(p, '"');
    const char *end = p->next;
    for (; *end != '"'; end++) {
        end += *end == '\\';
        if (*end == '\0')
            refuse(p, "unfinished string");
    }
    char *text = gc_malloc_atomic((size_t)(end - p->next) + 1);
    char *out = text;
    while (p->next < end) {
        char c = *p->next++;
        if (c == '\\')
            out = put_code(out, parse_escape(p));
        else
            *out++ = c;
    }
    *out = '\0';
    p->next++;
    return text;
}

static value *new_value(enum kind kind, double number)
{
    value *v = GC_NEW(value);
    *v = (value){.kind = kind, .number = number};
    return v;
}

static value *parse_text(struct parser *p)
{
    char *text = parse_string(p);
    GC_ROOT(text);
    value *v = new_value(STRING, 0);
    v->text = text;
    return v;
}

static value *parse_array(struct parser *p)
{
    value *array = new_value(ARRAY, 0);
    if (accept(p, ']'))
        return array;
    GC_ROOT(array);
    size_t capacity = FIRST_CAPACITY;
    GC_SET(array->items, GC_NEW_REFS(value, capacity));
    do {
        if (array->count == capacity) {
            capacity *= 2;
            GC_SET(array->items,
                   gc_realloc(array->items, capacity * sizeof(value *)));
        }
        GC_SET(array->items[array->count], parse_value(p));
        array->count++;
    } while (accept(p, ','));
    expect(p, ']');
    return array;
}

static member *parse_member(struct parser *p)
{
    char *name = parse_string(p);
    value *v = NULL;
    GC_ROOT(name, v);
    expect(p, ':');
    v = parse_value(p);
    member *m = GC_NEW(member);
    *m = (member){NULL, name, v};
    return m;
}

static value *parse_object(struct parser *p)
{
    value *object = new_value(OBJECT, 0);
    if (accept(p, '}'))
        return object;
    member *last = NULL;
    GC_ROOT(object, last);
    last = parse_member(p);
    GC_SET(object->members, last);
    while (accept(p, ',')) {
        GC_SET(last->next, parse_member(p));
        last = last->next;
    }
    expect(p, '}');
    return object;
}

static value *parse_word(struct parser *p, const char *word, enum kind kind)
{
    if (strncmp(p->next, word, strlen(word)) != 0)
        refuse(p, "unknown word");
    p->next += strlen(word);
    return new_value(kind, word[0] == 't');
}

static value *parse_number(struct parser *p)
{
    char *end;
    double number = strtod(p->next, &end);
    if (end == p->next)
        refuse(p, "no value");
    p->next = end;
    return new_value(NUMBER, number);
}

static value *parse_nested(struct parser *p)
{
    if (++p->depth > MAX_DEPTH)
        refuse(p, "too deeply nested");
    value *v = *p->next++ == '[' ? parse_array(p) : parse_object(p);
    p->depth--;
    return v;
}

static value *parse_value(struct parser *p)
{
    switch (peek(p)) {
    case '[':
    case '{':
        return parse_nested(p);
    case '"':
        return parse_text(p);
    case 't':
        return parse_word(p, "true", BOOLEAN);
    case 'f':
        return parse_word(p, "false", BOOLEAN);
    case 'n':
        return parse_word(p, "null", NOTHING);
    default:
        return parse_number(p);
    }
}

static void free_value(value *v)
{
    for (size_t i = 0; i < v->count; i++)
        free_value(v->items[i]);
    for (member *m = v->members, *next; m != NULL; m = next) {
        next = m->next;
        free_value(m->value);
        free(m->name);
        free(m);
    }
    if (v->kind == STRING)
        free(v->text);
    if (v->kind == ARRAY)
        free(v->items);
    free(v);
}

static size_t walk_text(const char *text, uint64_t *sum)
{
    size_t length = strlen(text);
    *sum = *sum * 31 + length + (unsigned char)text[length / 2];
    return with_header(length + 1);
}

/* Adds the tree to the checksum, and returns the bytes that it uses. */
static size_t walk(const value *v, uint64_t *sum)
{
    uint64_t bits;
    memcpy(&bits, &v->number, sizeof bits);
    *sum = *sum * 31 + v->kind + bits;
    size_t bytes = with_header(sizeof *v);
    if (v->kind == STRING)
        bytes += walk_text(v->text, sum);
    if (v->count > 0)
        bytes += with_header(v->count * sizeof(value *));
    for (size_t i = 0; i < v->count; i++)
        bytes += walk(v->items[i], sum);
    for (const member *m = v->members; m != NULL; m = m->next) {
        bytes += with_header(sizeof *m) + walk_text(m->name, sum);
        bytes += walk(m->value, sum);
    }
    return bytes;
}

/* Returns the bytes in the largest tree. */
static size_t parse_documents(const char *text, size_t size, uint64_t *sum)
{
    struct parser p = {text, text, 0};
    size_t largest = 0;
    while (peek(&p) != '\0' || p.next < text + size) {
        value *document = parse_value(&p);
        size_t bytes = walk(document, sum);
        largest = bytes > largest ? bytes : largest;
        if (BY_HAND)
            free_value(document);
    }
    return largest;
}

static char *read_file(const char *name, size_t *size)
{
    struct stat status;
    FILE *file = fopen(name, "r");
    if (file == NULL || fstat(fileno(file), &status) != 0) {
        perror(name);
        exit(1);
    }
    *size = (size_t)status.st_size;
    char *text = calloc(*size + 1, 1);
    if (text == NULL || fread(text, *size, 1, file) != 1) {
        (void)fprintf(stderr, "json: %s is empty, or cannot be read\n", name);
        exit(1);
    }
    (void)fclose(file);
    return text;
}

int main(int argc, char **argv)
{
    if (argc != 3) {
        (void)fputs("usage: json scale file\n", stderr);
        return 2;
    }
    start_heap();
    size_t total = scaled(TOTAL_BYTES, scale_argument(argc, argv));
    size_t size;
    char *text = read_file(argv[2], &size);
    uint64_t sum = 0;
    size_t live = 0;
    for (size_t parsed = 0; parsed < total; parsed += size)
        live = parse_documents(text, size, &sum);
    report(sum, live);
    free(text);
    return 0;
}
