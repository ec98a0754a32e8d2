/* With its top 16 bits ignored, a random word is 65,536 times as likely to pass
 * for a pointer.  This tells the user when that seems to cost memory. */
#ifndef FG_SPACE_TAGS_H
#define FG_SPACE_TAGS_H

#include "base/base.h"

/* Takes the bytes that a trace first reached by a word with a tag, and those
 * that it reached in all.  It needs the heap's lock. */
void fg_weigh_tags(size_t tagged, size_t reached);

#endif
