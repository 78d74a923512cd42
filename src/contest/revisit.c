#include "contest/revisit.h"

#include <string.h>

static bool is_corrected(const struct operating *op)
{
    for (int at = AT_CALL; op->revisit.active && at < FIELD_LIMIT; at++) {
        if (strcmp(entry_text(&op->entry, at), entry_text(&op->revisit.original, at)) != 0) {
            return true;
        }
    }
    return false;
}

/* Only what has been changed is checked: another logger's record may not fit the contest. */
bool revisit_save(struct operating *op, struct error *error)
{
    const struct contest *contest = &op->desk->contest;
    struct received received = op->entry.received;
    struct call_sign call = op->entry.call;
    for (int at = AT_CALL; at < (int)contest->field_count; at++) {
        const char *text = entry_text(&op->entry, at);
        if (strcmp(text, entry_text(&op->revisit.original, at)) != 0 &&
            !(at == AT_CALL
                  ? calls_parse(text, &call, error)
                  : contest_check(&contest->fields[at], text, &received.values[at], error))) {
            entry_go(&op->entry, at);
            return false;
        }
    }
    return !is_corrected(op) || desk_correct(op->desk, op->revisit.index, &call, &received, error);
}

bool revisit_move(struct operating *op, int64_t by, struct error *error)
{
    const struct desk *desk = op->desk;
    const struct logbook *book = &desk->log->book;
    struct revisit *revisit = &op->revisit;
    if (is_corrected(op)) {
        return FAIL(error, FAIL_REFUSED,
                    "Contact %zu is changed: Enter saves it, Esc leaves it as it was.",
                    revisit->index + 1);
    }
    int64_t from = (int64_t)(revisit->active ? revisit->index : book->count);
    size_t index = (size_t)clamp_i64(from + by, 0, (int64_t)book->count);
    int at = revisit->active ? op->entry.at : AT_CALL;
    if (revisit->active) {
        operating_begin_anew(op);
    }
    if (index < book->count) {
        struct entry found = {.call = book->calls.signs[index],
                              .received =
                                  contest_read(&desk->contest, logbook_record(book, index))};
        *revisit = (struct revisit){
            true, index, book->rows[index].text_at, desk->openings, found, op->entry, false};
        op->entry = found;
        op->saying = 0;
        entry_go(&op->entry, at);
    }
    return true;
}

bool revisit_delete(struct operating *op, struct error *error)
{
    if (!op->revisit.active && !revisit_move(op, -1, error)) {
        return false;
    }
    if (!op->revisit.active) {
        return FAIL(error, FAIL_INVALID, "The log has no contact to delete.");
    }
    op->revisit.doomed = !op->revisit.doomed;
    if (op->revisit.doomed) {
        return true;
    }
    if (!desk_delete(op->desk, op->revisit.index, error)) {
        return false;
    }
    operating_begin_anew(op);
    return true;
}

bool revisit_is_stale(const struct operating *op)
{
    const struct logfile *log = op->desk->log;
    const struct revisit *revisit = &op->revisit;
    return !log || revisit->opening != op->desk->openings || revisit->index >= log->book.count ||
           log->book.rows[revisit->index].text_at != revisit->text_at;
}
