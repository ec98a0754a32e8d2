/* Option values as people type them.  False leaves *value alone. */
#ifndef FG_API_PARSE_H
#define FG_API_PARSE_H

#include <stdbool.h>
#include <stddef.h>

enum { LEAST_GROWTH = 10, MOST_GROWTH = 10000 };

/* Skips `word` if the text starts with it, in upper or lower case. */
bool fg_skip_word(const char **text, const char *word);

/* 4096, 64M, 64m, 64 MB, 1.5GiB: units are powers of 1024. */
bool fg_parse_size(const char *text, size_t *value);

/* 1, yes, on, true; 0, no, off, false. */
bool fg_parse_switch(const char *text, size_t *value);

/* 150 or 150%, within the bounds above. */
bool fg_parse_percent(const char *text, size_t *value);

/* 5ms, 500 us, 0.1s, in nanoseconds.  Only 0 may come without a unit. */
bool fg_parse_duration(const char *text, size_t *value);

/* bulk, all or none, as an enum gc_reclaim. */
bool fg_parse_reclaim(const char *text, size_t *value);

#endif
