# Writes the examples of a man page, or of the README, into the folder `to`.
#
# A block that starts with #include is a program, NAME.c.  In a page, a comment
# on the line before a block says what else it is:
#   .\" output   what the last program prints: NAME.expected
#   .\" right    statements that use the definitions of the last program
#   .\" wrong    the same, or a program, with a mistake: NAME.wrong.c

function unescape(text) {
    gsub(/\\&/, "", text)
    gsub(/\\-/, "-", text)
    gsub(/\\\(aq/, "'", text)
    gsub(/\\\(dq/, "\"", text)
    gsub(/\\e/, "\\", text)
    return text
}

function save(text, suffix) {
    printf "%s", text > (name suffix)
    close(name suffix)
}

function finish_block(    is_program) {
    is_program = block ~ /^#include/
    if (kind == "output") {
        save(block, ".expected")
    } else if (is_program || kind != "") {
        name = FILENAME
        sub(/.*\//, "", name)
        name = to "/" name "-" start
        if (is_program) {
            definitions = block
            sub(/int main\(.*/, "", definitions)
        } else {
            block = definitions "int main(void)\n{\ngc_init(GC_PRECISE);\n" \
                block "}\n"
        }
        save(block, kind == "wrong" ? ".wrong.c" : ".c")
    }
    kind = block = ""
    start = 0
}

FILENAME ~ /README$/ {
    if (!start && match($0, /^[ \t]*#include/)) {
        start = FNR
        indent = RLENGTH - length("#include")
    }
    if (start)
        block = block substr($0, indent + 1) "\n"
    if (block ~ /int main\(/ && substr($0, indent + 1) == "}")
        finish_block()
    next
}

/^\.\\" (output|right|wrong)$/ { kind = $2; next }
/^\.EX/ { start = FNR; next }
/^\.EE/ { finish_block(); next }
start { block = block unescape($0) "\n" }
