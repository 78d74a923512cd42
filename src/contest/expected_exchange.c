#include "contest/expected_exchange.h"

#include "base/text.h"

struct adif_value expected_exchange_value(const struct contest_log *contest_log, const char *call,
                                          size_t field)
{
    const struct logbook *book = &contest_log->log->book;
    enum field_kind kind = contest_log->contest.fields[field].kind;
    struct adif_value value = {""};
    size_t index = book->count;
    if (!*call || kind == FIELD_REPORT || kind == FIELD_SERIAL || kind == FIELD_TEXT) {
        return value;
    }
    if (calls_previous(&book->calls, call, &index)) {
        value = contest_read(&contest_log->contest, logbook_record(book, index)).values[field];
    }
    const struct country *country = contest_log_country(contest_log, call);
    bool zoned = kind == FIELD_CQ_ZONE || kind == FIELD_ITU_ZONE || kind == FIELD_ITU_OR_WORD;
    if (!*value.text && country && zoned) {
        text_format(value.text, sizeof value.text, "%d",
                    kind == FIELD_CQ_ZONE ? country->cq_zone : country->itu_zone);
    }
    return value;
}
