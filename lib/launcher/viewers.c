/* A profile as other programs read it: folded stacks, and pprof's format. */
#include "launcher/profile.h"

#include <string.h>

/* A function that has no name goes by its address. */
static const char *name_of(const struct call *call, const struct source *source,
                           char spare[PATH_MAX])
{
    if (source->function != NULL)
        return source->function;
    (void)snprintf(spare, PATH_MAX, "%.255s+%#lx",
                   call->module != NULL ? basename(call->module->path) : "",
                   call->offset);
    return spare;
}

static void print_frames(const struct call *call, FILE *stream)
{
    char spare[PATH_MAX];
    for (size_t i = call->source_count; i-- > 0;) {
        struct escaped name =
            fg_escape(name_of(call, &call->sources[i], spare), SIZE_MAX);
        for (char *c = name.text; (c = strchr(c, ';')) != NULL;)
            *c = ':';
        (void)fprintf(stream, ";%s", name.text);
    }
}

void print_folded(struct profile *profile, FILE *stream)
{
    symbolize(profile, false);
    for (size_t i = 0; i < profile->header.tally_count; i++) {
        const struct tally *tally = &profile->tallies[i];
        const struct call *calls[SITE_DEPTH];
        (void)fputs(tally->fate == STILL_LIVE ? "live" : "leaked", stream);
        for (size_t j = calls_of(profile, &tally->site, calls); j-- > 0;)
            print_frames(calls[j], stream);
        (void)fprintf(stream, " %lu\n", tally->bytes);
    }
}

/* pprof reads a protocol buffer.  These are the fields of its profile.proto. */
enum {
    SAMPLE_TYPE = 1,
    SAMPLE,
    MAPPING,
    LOCATION,
    FUNCTION,
    STRING,
    DEFAULT_SAMPLE_TYPE = 14
};
enum { TYPE_NAME = 1, TYPE_UNIT };
enum { SAMPLE_LOCATION = 1, SAMPLE_VALUE };
enum {
    MAPPING_ID = 1,
    MAPPING_START,
    MAPPING_LIMIT,
    MAPPING_FILE = 5,
    MAPPING_HAS_FUNCTIONS = 7
};
enum { LOCATION_ID = 1, LOCATION_MAPPING, LOCATION_ADDRESS, LOCATION_LINE };
enum { LINE_FUNCTION = 1, LINE_NUMBER };
enum { FUNCTION_ID = 1, FUNCTION_NAME, FUNCTION_FILE = 4 };

enum { NUMBER_ON_WIRE = 0, BYTES_ON_WIRE = 2 };

/* Room for a sample, or for a call with this many sources. */
enum { MOST_SOURCES = 128 };
struct message {
    size_t length;
    unsigned char bytes[32 * MOST_SOURCES];
};

struct writer {
    FILE *stream;
    uint64_t strings;
    uint64_t functions;
};

static void put_varint(struct message *message, uint64_t value)
{
    for (; value >= 0x80; value >>= 7)
        message->bytes[message->length++] = (unsigned char)(value | 0x80);
    message->bytes[message->length++] = (unsigned char)value;
}

static void put_number(struct message *message, unsigned field, uint64_t value)
{
    put_varint(message, field << 3 | NUMBER_ON_WIRE);
    put_varint(message, value);
}

static void put_heading(struct message *message, unsigned field, size_t length)
{
    put_varint(message, field << 3 | BYTES_ON_WIRE);
    put_varint(message, length);
}

static void write_field(struct writer *writer, unsigned field,
                        const void *bytes, size_t length)
{
    struct message heading = {0};
    put_heading(&heading, field, length);
    (void)fwrite(heading.bytes, 1, heading.length, writer->stream);
    (void)fwrite(bytes, 1, length, writer->stream);
}

/* Fields may come in any order, so a string is written when it is needed. */
static uint64_t write_string(struct writer *writer, const char *text)
{
    write_field(writer, STRING, text, strlen(text));
    return writer->strings++;
}

/* Returns the string that names the type. */
static uint64_t write_type(struct writer *writer, const char *name,
                           const char *unit)
{
    struct message type = {0};
    uint64_t string = write_string(writer, name);
    put_number(&type, TYPE_NAME, string);
    put_number(&type, TYPE_UNIT, write_string(writer, unit));
    write_field(writer, SAMPLE_TYPE, type.bytes, type.length);
    return string;
}

static void write_types(struct writer *writer)
{
    struct message choice = {0};
    write_type(writer, "inuse_objects", "count");
    put_number(&choice, DEFAULT_SAMPLE_TYPE,
               write_type(writer, "inuse_space", "bytes"));
    write_type(writer, "live_objects", "count");
    write_type(writer, "live_space", "bytes");
    write_type(writer, "leaked_objects", "count");
    write_type(writer, "leaked_space", "bytes");
    (void)fwrite(choice.bytes, 1, choice.length, writer->stream);
}

static void write_sample(struct writer *writer, const struct profile *profile,
                         const struct tally *tally)
{
    struct message sample = {0};
    const struct call *calls[SITE_DEPTH];
    size_t count = calls_of(profile, &tally->site, calls);
    for (size_t i = 0; i < count; i++)
        put_number(&sample, SAMPLE_LOCATION,
                   (size_t)(calls[i] - profile->calls) + 1);
    const bool counts_as[] = {true, tally->fate == STILL_LIVE,
                              tally->fate != STILL_LIVE};
    for (size_t i = 0; i < COUNT_OF(counts_as); i++) {
        put_number(&sample, SAMPLE_VALUE, counts_as[i] ? tally->blocks : 0);
        put_number(&sample, SAMPLE_VALUE, counts_as[i] ? tally->bytes : 0);
    }
    write_field(writer, SAMPLE, sample.bytes, sample.length);
}

static void write_mapping(struct writer *writer,
                          const struct profile_module *module, uint64_t id)
{
    struct message mapping = {0};
    put_number(&mapping, MAPPING_ID, id);
    put_number(&mapping, MAPPING_START, module->start);
    put_number(&mapping, MAPPING_LIMIT, module->end);
    put_number(&mapping, MAPPING_FILE,
               write_string(writer, SHOWN(module->path)));
    put_number(&mapping, MAPPING_HAS_FUNCTIONS, true);
    write_field(writer, MAPPING, mapping.bytes, mapping.length);
}

/* pprof merges the functions that have one name. */
static uint64_t write_function(struct writer *writer, const struct call *call,
                               const struct source *source)
{
    struct message function = {0};
    char spare[PATH_MAX];
    put_number(&function, FUNCTION_ID, ++writer->functions);
    put_number(&function, FUNCTION_NAME,
               write_string(writer, name_of(call, source, spare)));
    if (source->file != NULL)
        put_number(&function, FUNCTION_FILE,
                   write_string(writer, source->file));
    write_field(writer, FUNCTION, function.bytes, function.length);
    return writer->functions;
}

static void write_location(struct writer *writer, const struct profile *profile,
                           const struct call *call)
{
    struct message location = {0};
    put_number(&location, LOCATION_ID, (size_t)(call - profile->calls) + 1);
    if (call->module != NULL)
        put_number(&location, LOCATION_MAPPING,
                   (size_t)(call->module - profile->modules) + 1);
    put_number(&location, LOCATION_ADDRESS, call->address - 1);
    for (size_t i = 0; i < min_size(call->source_count, MOST_SOURCES); i++) {
        struct message line = {0};
        put_number(&line, LINE_FUNCTION,
                   write_function(writer, call, &call->sources[i]));
        put_number(&line, LINE_NUMBER, call->sources[i].line);
        put_heading(&location, LOCATION_LINE, line.length);
        memcpy(location.bytes + location.length, line.bytes, line.length);
        location.length += line.length;
    }
    write_field(writer, LOCATION, location.bytes, location.length);
}

void print_pprof(struct profile *profile, FILE *stream)
{
    struct writer writer = {stream, 0, 0};
    symbolize(profile, false);
    write_string(&writer, ""); /* The first has to be empty. */
    write_types(&writer);
    for (size_t i = 0; i < profile->header.tally_count; i++)
        write_sample(&writer, profile, &profile->tallies[i]);
    for (size_t i = 0; i < profile->module_count; i++)
        write_mapping(&writer, &profile->modules[i], i + 1);
    for (size_t i = 0; i < profile->call_count; i++)
        write_location(&writer, profile, &profile->calls[i]);
}
