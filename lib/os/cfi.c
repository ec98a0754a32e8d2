/* The formats are those of DWARF 4, section 6.4, as the Linux Standard Base
 * amends them.  Only the rules for three registers are followed. */
#include "os/cfi.h"

#include "os/cpu.h"
#include "os/module.h"

#include <string.h>

enum encoding {
    ULEB = 0x01,
    UDATA2 = 0x02,
    UDATA4 = 0x03,
    SLEB = 0x09,
    SDATA2 = 0x0a,
    SDATA4 = 0x0b,
    FORMAT_BITS = 0x0f,
    FROM_HEADER = 0x30
};

enum opcode {
    NOP = 0x00,
    ADVANCE_1 = 0x02,
    ADVANCE_2 = 0x03,
    ADVANCE_4 = 0x04,
    OFFSET_EXTENDED = 0x05,
    RESTORE_EXTENDED = 0x06,
    UNDEFINED = 0x07,
    SAME_VALUE = 0x08,
    REMEMBER_STATE = 0x0a,
    RESTORE_STATE = 0x0b,
    DEF_CFA = 0x0c,
    DEF_CFA_REGISTER = 0x0d,
    DEF_CFA_OFFSET = 0x0e,
    OFFSET_EXTENDED_SF = 0x11,
    NEGATE_RA_STATE = 0x2d,
    ARGS_SIZE = 0x2e,

    /* These have an operand in their low six bits. */
    ADVANCE = 0x40,
    OFFSET = 0x80,
    RESTORE = 0xc0
};

/* One row of the table that the instructions describe, in bytes. */
struct row {
    uint64_t base;
    int64_t end;
    int64_t return_address;
    int64_t frame_pointer;
    bool is_outermost;
};

struct machine {
    const uint8_t *at;
    uint64_t code_unit;
    int64_t data_unit;
    uint64_t return_register;
    uint8_t address_encoding;
    bool has_augmentation;

    int64_t distance; /* from the row's first instruction to the call */
    struct row row;
    struct row initial;
    struct row remembered[4];
    size_t depth;
};

static uint64_t read_fixed(const uint8_t **at, size_t size)
{
    uint64_t value = 0;
    memcpy(&value, *at, size);
    *at += size;
    return value;
}

static uint64_t read_unsigned(const uint8_t **at)
{
    uint64_t value = 0;
    unsigned shift = 0;
    do {
        value |= (uint64_t)(**at & 0x7f) << shift % 64;
        shift += 7;
    } while (*(*at)++ >= 0x80);
    return value;
}

static int64_t read_signed(const uint8_t **at)
{
    const uint8_t *start = *at;
    uint64_t value = read_unsigned(at);
    uint64_t sign = UINT64_C(1) << min_size(7 * (size_t)(*at - start) - 1, 63);
    return (int64_t)((value ^ sign) - sign);
}

/* Its size is all that matters of a relative address, so no base is added. */
static uint64_t read_encoded(const uint8_t **at, uint8_t encoding)
{
    switch (encoding & FORMAT_BITS) {
    case ULEB:
    case SLEB:
        return read_unsigned(at);
    case UDATA2:
    case SDATA2:
        return read_fixed(at, 2);
    case UDATA4:
    case SDATA4:
        return read_fixed(at, 4);
    default:
        return read_fixed(at, 8);
    }
}

static void save_register(struct machine *machine, uint64_t number,
                          int64_t units)
{
    if (number == machine->return_register)
        machine->row.return_address = units * machine->data_unit;
    else if (number == DWARF_FRAME_POINTER)
        machine->row.frame_pointer = units * machine->data_unit;
}

static void restore_register(struct machine *machine, uint64_t number)
{
    if (number == machine->return_register)
        machine->row.return_address = machine->initial.return_address;
    else if (number == DWARF_FRAME_POINTER)
        machine->row.frame_pointer = machine->initial.frame_pointer;
}

static void advance(struct machine *machine, uint64_t units)
{
    machine->distance -= (int64_t)(units * machine->code_unit);
}

static bool change_register_rule(struct machine *machine, uint8_t opcode)
{
    uint64_t number = read_unsigned(&machine->at);
    if (opcode == OFFSET_EXTENDED)
        save_register(machine, number, (int64_t)read_unsigned(&machine->at));
    else if (opcode == OFFSET_EXTENDED_SF)
        save_register(machine, number, read_signed(&machine->at));
    else if (opcode == RESTORE_EXTENDED)
        restore_register(machine, number);
    else
        save_register(machine, number, 0);
    machine->row.is_outermost |=
        opcode == UNDEFINED && number == machine->return_register;
    return true;
}

/* False for an instruction that is not understood. */
static bool execute_plain(struct machine *machine, uint8_t opcode)
{
    switch (opcode) {
    case ADVANCE_1:
    case ADVANCE_2:
    case ADVANCE_4:
        advance(machine, read_fixed(&machine->at, 1U << (opcode - ADVANCE_1)));
        return true;
    case OFFSET_EXTENDED:
    case OFFSET_EXTENDED_SF:
    case RESTORE_EXTENDED:
    case UNDEFINED:
    case SAME_VALUE:
        return change_register_rule(machine, opcode);
    case REMEMBER_STATE:
        if (machine->depth == COUNT_OF(machine->remembered))
            return false;
        machine->remembered[machine->depth++] = machine->row;
        return true;
    case RESTORE_STATE:
        if (machine->depth == 0)
            return false;
        machine->row = machine->remembered[--machine->depth];
        return true;
    case DEF_CFA:
        machine->row.base = read_unsigned(&machine->at);
        machine->row.end = (int64_t)read_unsigned(&machine->at);
        return true;
    case DEF_CFA_REGISTER:
        machine->row.base = read_unsigned(&machine->at);
        return true;
    case DEF_CFA_OFFSET:
        machine->row.end = (int64_t)read_unsigned(&machine->at);
        return true;
    case ARGS_SIZE:
        read_unsigned(&machine->at);
        return true;
    default:
        return opcode == NOP || opcode == NEGATE_RA_STATE;
    }
}

static bool execute(struct machine *machine, const uint8_t *end)
{
    while (machine->at < end && machine->distance >= 0) {
        uint8_t opcode = *machine->at++;
        uint8_t operand = opcode % ADVANCE;
        if (opcode >= RESTORE)
            restore_register(machine, operand);
        else if (opcode >= OFFSET)
            save_register(machine, operand,
                          (int64_t)read_unsigned(&machine->at));
        else if (opcode >= ADVANCE)
            advance(machine, operand);
        else if (!execute_plain(machine, opcode))
            return false;
    }
    return true;
}

static void read_augmentation(struct machine *machine, const char *letters)
{
    uint64_t size = read_unsigned(&machine->at);
    const uint8_t *at = machine->at;
    machine->at += size;
    for (; *letters != '\0'; letters++) {
        if (*letters == 'R') {
            machine->address_encoding = *at++;
        } else if (*letters == 'L') {
            at++;
        } else if (*letters == 'P') {
            uint8_t encoding = *at++;
            read_encoded(&at, encoding);
        }
    }
}

/* Runs the entry that the descriptions of many functions have in common. */
static bool start_machine(struct machine *machine, const uint8_t *common)
{
    uint64_t size = read_fixed(&common, 4);
    const char *letters = (const char *)common + 5;
    machine->at = (const uint8_t *)letters + strlen(letters) + 1;
    machine->code_unit = read_unsigned(&machine->at);
    machine->data_unit = read_signed(&machine->at);
    machine->return_register = read_unsigned(&machine->at);
    machine->has_augmentation = *letters == 'z';
    if (machine->has_augmentation)
        read_augmentation(machine, letters);
    bool understood = (machine->has_augmentation || *letters == '\0') &&
                      execute(machine, common + size);
    machine->initial = machine->row;
    return understood;
}

static bool in_words(int64_t bytes, int16_t *words)
{
    *words = (int16_t)(bytes / (int64_t)WORD);
    return *words * (int64_t)WORD == bytes;
}

static struct frame_rule rule_of(const struct row *row)
{
    struct frame_rule rule = {.kind = UNDESCRIBED};
    if (row->is_outermost)
        rule.kind = OUTERMOST;
    else if (!in_words(row->end, &rule.end) ||
             !in_words(row->return_address, &rule.return_address) ||
             !in_words(row->frame_pointer, &rule.frame_pointer) ||
             rule.return_address >= 0 || rule.frame_pointer > 0)
        return rule;
    else if (row->base == DWARF_STACK_POINTER)
        rule.kind = BY_STACK_POINTER;
    else if (row->base == DWARF_FRAME_POINTER)
        rule.kind = BY_FRAME_POINTER;
    return rule;
}

/* `offset` is that of the call in the function that `entry` describes. */
static struct frame_rule read_entry(const uint8_t *entry, size_t offset)
{
    const struct frame_rule undescribed = {.kind = UNDESCRIBED};
    struct machine machine = {.distance = (int64_t)offset};
    uint64_t size = read_fixed(&entry, 4);
    const uint8_t *at = entry;
    if (size == UINT32_MAX ||
        !start_machine(&machine, entry - read_fixed(&at, 4)))
        return undescribed;
    read_encoded(&at, machine.address_encoding);
    if (offset >= read_encoded(&at, machine.address_encoding))
        return undescribed;
    uint64_t skipped = machine.has_augmentation ? read_unsigned(&at) : 0;
    machine.at = at + skipped;
    return execute(&machine, entry + size) ? rule_of(&machine.row)
                                           : undescribed;
}

/* .eh_frame_hdr, in the one form that linkers give it. */
struct index {
    uint8_t version;
    uint8_t encodings[3];
    int32_t frames;
    uint32_t count;
    struct {
        int32_t function;
        int32_t entry;
    } rows[];
};

static bool is_searchable(const struct index *index)
{
    return index != NULL && index->version == 1 &&
           (index->encodings[0] & FORMAT_BITS) == SDATA4 &&
           index->encodings[1] == UDATA4 &&
           index->encodings[2] == (FROM_HEADER | SDATA4);
}

struct frame_info fg_describe_frame(const char *pc)
{
    const char *call = pc - 1;
    const void *found = NULL;
    if (!fg_find_frame_index(call, &found))
        return (struct frame_info){{.kind = NOT_IN_A_MODULE}, pc};
    const struct index *index = found;
    const char *base = found;
    size_t low = 0;
    for (size_t high = is_searchable(index) ? index->count : 0; low < high;) {
        size_t middle = (low + high) / 2;
        if (base + index->rows[middle].function <= call)
            low = middle + 1;
        else
            high = middle;
    }
    if (low == 0)
        return (struct frame_info){{.kind = UNDESCRIBED}, pc};
    const char *function = base + index->rows[low - 1].function;
    struct frame_rule rule =
        read_entry((const uint8_t *)base + index->rows[low - 1].entry,
                   (size_t)(call - function));
    return (struct frame_info){rule, rule.kind == UNDESCRIBED ? pc : function};
}
