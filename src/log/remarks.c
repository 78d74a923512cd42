#include "log/remarks.h"

#include <string.h>

#include "base/text.h"

static void append(struct remarks *remarks, const char *sentence)
{
    size_t used = strlen(remarks->text);
    text_format(remarks->text + used, sizeof remarks->text - used, "%s%s", used ? " " : "",
                sentence);
}

void remarks_add(struct remarks *remarks, const char *format, ...)
{
    if (remarks->count++ >= REMARKS_SHOWN) {
        return;
    }
    struct buf sentence = {0};
    struct buf safe = {0};
    BUF_PRINT_ARGUMENTS(&sentence, format);
    text_add_safe(&safe, buf_text(&sentence), false);
    append(remarks, buf_text(&safe));
    buf_free(&sentence);
    buf_free(&safe);
}

void remarks_finish(struct remarks *remarks)
{
    char sentence[48];
    if (remarks->count > REMARKS_SHOWN) {
        text_format(sentence, sizeof sentence, "And %zu more.", remarks->count - REMARKS_SHOWN);
        append(remarks, sentence);
    }
}
