#include "contest/entry/entry_edit.h"
#include "contest/contest_log_edit.h"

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
bool entry_edit_save(struct operating *op, struct error *error)
{
    const struct contest *contest = &op->contest_log->contest;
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
    return !is_corrected(op) ||
           contest_log_correct(op->contest_log, op->revisit.index, &call, &received, error);
}

bool entry_edit_move(struct operating *op, int64_t by, struct error *error)
{
    const struct contest_log *contest_log = op->contest_log;
    const struct logbook *book = &contest_log->log->book;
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
                                  contest_read(&contest_log->contest, logbook_record(book, index))};
        *revisit = (struct revisit){
            true, index, book->rows[index].text_at, contest_log->openings, found, op->entry, false};
        op->entry = found;
        op->saying = 0;
        op->answer = (struct answer){0};
        entry_go(&op->entry, at);
    }
    return true;
}

bool entry_edit_delete(struct operating *op, struct error *error)
{
    if (!op->revisit.active && !entry_edit_move(op, -1, error)) {
        return false;
    }
    if (!op->revisit.active) {
        return FAIL(error, FAIL_INVALID, "The log has no contact to delete.");
    }
    op->revisit.delete_armed = !op->revisit.delete_armed;
    if (op->revisit.delete_armed) {
        return true;
    }
    if (!contest_log_delete(op->contest_log, op->revisit.index, error)) {
        return false;
    }
    operating_begin_anew(op);
    return true;
}

bool entry_edit_is_stale(const struct operating *op)
{
    const struct logfile *log = op->contest_log->log;
    const struct revisit *revisit = &op->revisit;
    return !log || revisit->opening != op->contest_log->openings ||
           revisit->index >= log->book.count ||
           log->book.rows[revisit->index].text_at != revisit->text_at;
}
