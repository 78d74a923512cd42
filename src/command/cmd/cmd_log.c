#include "command/cmd/cmd_log.h"

#include "base/text.h"
#include "contest/contest_log_edit.h"

/* Work is counted in rows passed over. */
enum { USUAL_LISTING = 20, WORK_A_TURN = 2000, WORK_A_LINE = 100 };

enum async_status cmd_log_ready(struct call *call, bool radio)
{
    struct contest_state *state = call->context;
    enum async_status result = cmd_log_prepare(state, &call->error);
    if (result != ASYNC_DONE) {
        return result;
    }
    return radio ? contest_log_read_radio(&state->contest_log, call_since(call), &call->error)
                 : ASYNC_DONE;
}

enum async_status cmd_log_await_contact(struct call *call)
{
    struct contest_state *state = call->context;
    enum async_status result = operating_finish_logging(&state->op, &call->error);
    state->contact_awaited = result == ASYNC_WAIT ? call : NULL;
    if (result != ASYNC_WAIT) {
        loop_again(call->shell->loop);
    }
    return result;
}

/* The contact is still logged, and the contest's turn reports a failure. */
void cmd_log_abandon_contact(struct call *call)
{
    struct contest_state *state = call->context;
    if (state->contact_awaited == call) {
        state->contact_awaited = NULL;
        operating_drop_message(&state->op);
    }
}

enum async_status cmd_log_show(struct call *call)
{
    const struct contest_log *contest_log = &((struct contest_state *)call->context)->contest_log;
    enum async_status result = cmd_log_ready(call, false);
    if (result == ASYNC_DONE) {
        struct buf record = {0};
        call_field(call, &record, "file", contest_log->log->path.text, false);
        call_field(call, &record, "contest", contest_log->contest.name, false);
        call_field(call, &record, "contacts",
                   number_text((int64_t)contest_log->log->book.count, 0).text, true);
        call_field(call, &record, "serial", number_text(contest_log->next_serial, 0).text, true);
        call_print_record(call, &record);
    }
    return result;
}

static enum async_status begin_adding(struct call *call)
{
    struct contest_log *contest_log = &((struct contest_state *)call->context)->contest_log;
    struct call_sign sign;
    struct received received = {0};
    enum async_status result = cmd_log_ready(call, true);
    if (result == ASYNC_DONE) {
        result = cmd_contest_need_exchange_files(call, false);
    }
    if (result != ASYNC_DONE) {
        return result;
    }
    if (contest_log->adding) {
        return ASYNC_WAIT;
    }
    call->index = (int64_t)contest_log->log->book.text.length;
    if (!calls_parse(call->words[0], &sign, &call->error)) {
        return ASYNC_FAILED;
    }
    struct expected_exchange expected = expected_exchange_of(contest_log, sign.text);
    if (!exchange_words_parse(&expected, call->words + 1, call->count - 1, &sign, &received,
                              &call->error)) {
        return ASYNC_FAILED;
    }
    entry_warning_tell(contest_log, sign.text, &received);
    return call_result(
        contest_log_add(contest_log, &sign, &received, contact_now_s(), &call->error));
}

/* A deletion may have moved its row meanwhile, so the call knows it by its place in the text. */
static void tell_of_contact(struct call *call, const struct contest_log *contest_log)
{
    const struct logbook *book = &contest_log->log->book;
    size_t end = book->count;
    while (end > 0 && book->rows[end - 1].text_at != call->index) {
        end--;
    }
    if (end == 0) {
        return;
    }
    size_t row = end - 1;
    size_t earlier = row;
    const char *sign = book->calls.signs[row].text;
    contest_log_describe(contest_log, row, &call->text);
    call_say(call, NOTICE_STATUS, "Logged %s", call->text.data);
    struct received received = contest_read(&contest_log->contest, logbook_record(book, row));
    if (contest_log_find_dupe(book, &contest_log->contest, sign, &book->rows[row].contact,
                              &received, &earlier)) {
        call_say(call, NOTICE_WARNING, "%s is logged, but is a duplicate of contact %zu.", sign,
                 earlier + 1);
    }
}

enum async_status cmd_log_add(struct call *call)
{
    const struct contest_state *state = call->context;
    enum async_status result = state->contact_awaited == call ? ASYNC_DONE : begin_adding(call);
    if (result == ASYNC_DONE) {
        result = cmd_log_await_contact(call);
    }
    if (result == ASYNC_DONE) {
        tell_of_contact(call, &state->contest_log);
    }
    return result;
}

static void print_json(struct call *call, const struct contest_log *contest_log, size_t index)
{
    const struct logbook *book = &contest_log->log->book;
    const struct contact *contact = &book->rows[index].contact;
    struct adif_span text = logbook_record(book, index);
    struct received received = contest_read(&contest_log->contest, text);
    struct buf record = {0};
    call_field(call, &record, "number", number_text((int64_t)index + 1, 0).text, true);
    call_field(call, &record, "time", contact_time_text(contact->utc_s, "%Y-%m-%dT%H:%M:%SZ").text,
               false);
    call_field(call, &record, "freq", number_text(contact->freq_hz, 0).text, true);
    call_field(call, &record, "band", contact->band ? contact->band->name : "", false);
    call_field(call, &record, "mode", adif_get(text, "MODE").text, false);
    call_field(call, &record, "call", book->calls.signs[index].text, false);
    call_field(call, &record, "sent", contest_log_sent_in(contest_log, index).text, false);
    buf_add_text(&record, ",\"received\":{");
    for (size_t i = 0; i < contest_log->contest.field_count; i++) {
        buf_printf(&record, "%s\"%s\":", i > 0 ? "," : "", contest_log->contest.fields[i].label);
        text_add_json(&record, received.values[i].text);
    }
    buf_add_char(&record, '}');
    buf_add_text(&record, contact->unclaimed ? ",\"unclaimed\":true" : "");
    call_print_record(call, &record);
}

static void print_contact(struct call *call, const struct contest_log *contest_log, size_t index)
{
    if (call->shell->json) {
        print_json(call, contest_log, index);
        return;
    }
    buf_truncate(&call->text, 0);
    contest_log_describe(contest_log, index, &call->text);
    call_print(call, "%s", call->text.data);
}

enum async_status cmd_log_list(struct call *call)
{
    const struct contest_log *contest_log = &((struct contest_state *)call->context)->contest_log;
    const char *usual = call->scripted ? "all" : "";
    const char *word = call->count > 0 ? call->words[0] : usual;
    int64_t wanted = *word ? INT32_MAX : USUAL_LISTING;
    struct call_sign only = {""};
    if (*word && !text_equal(word, "all") && !number_parse_int(word, 0, INT32_MAX, &wanted) &&
        !calls_parse(word, &only, &call->error)) {
        return call_misused(call);
    }
    enum async_status result = cmd_log_ready(call, false);
    if (result != ASYNC_DONE) {
        return result;
    }
    const struct logbook *book = &contest_log->log->book;
    if (call->step++ == 0) {
        call->index = max_i64((int64_t)book->count - wanted, 0);
    }
    /* A few at a time, so that a long listing does not hold up the keyer. */
    for (int work = 0; call->index < (int64_t)book->count; call->index++, work++) {
        if (work > WORK_A_TURN) {
            call->wake_us = call->now_us;
            return ASYNC_WAIT;
        }
        if (!*only.text || text_equal(only.text, book->calls.signs[call->index].text)) {
            print_contact(call, contest_log, (size_t)call->index);
            work += WORK_A_LINE;
        }
    }
    return ASYNC_DONE;
}

static bool read_number(struct call *call, const struct logbook *book, size_t *index)
{
    int64_t number = (int64_t)book->count;
    if (book->count == 0) {
        return FAIL(&call->error, FAIL_INVALID, "The log has no contacts yet.");
    }
    if (!text_equal(call->words[0], "last") &&
        !number_parse_int(call->words[0], 1, number, &number)) {
        return FAIL(&call->error, FAIL_INVALID,
                    "There is no contact '%s'. Give 'last' or 1 to %zu, as 'log list' shows.",
                    call->words[0], book->count);
    }
    *index = (size_t)number - 1;
    return true;
}

void cmd_log_abandon_change(struct call *call)
{
    if (call->step > 0) {
        ((struct contest_state *)call->context)->change_awaited = false;
    }
}

/* Begins a change when no other is under way, and then waits for it to reach the disk. */
static enum async_status change(struct call *call, bool deleting)
{
    struct contest_state *state = call->context;
    struct contest_log *contest_log = &state->contest_log;
    size_t index = 0;
    if (call->step == 0) {
        enum async_status result = cmd_log_ready(call, false);
        if (result != ASYNC_DONE) {
            return result;
        }
        if (state->change_awaited || logfile_changing(contest_log->log)) {
            return ASYNC_WAIT;
        }
        if (!read_number(call, &contest_log->log->book, &index) ||
            !(deleting ? contest_log_delete(contest_log, index, &call->error)
                       : contest_log_edit(contest_log, index, call->words[1], call_joined(call, 2),
                                          &call->error))) {
            return ASYNC_FAILED;
        }
        call->step++;
        state->change_awaited = true;
    }
    if (logfile_changing(contest_log->log)) {
        return ASYNC_WAIT;
    }
    state->change_awaited = false;
    call->error = contest_log->log->change_error;
    contest_log->log->change_error.kind = FAIL_NONE;
    loop_again(call->shell->loop);
    return call_result(call->error.kind == FAIL_NONE);
}

enum async_status cmd_log_edit(struct call *call)
{
    return change(call, false);
}

enum async_status cmd_log_delete(struct call *call)
{
    return change(call, true);
}

void cmd_log_complete_edit(struct completion *completion)
{
    const struct contest *contest =
        &((struct contest_state *)completion->context)->contest_log.contest;
    if (completion->count == 0) {
        completion_offer(completion, "last");
    }
    for (size_t i = 0; completion->count == 1 && i < contest->field_count; i++) {
        completion_offer(completion, contest->fields[i].label);
    }
    for (size_t i = 0; completion->count == 1 && contest_log_editable(i); i++) {
        completion_offer(completion, contest_log_editable(i));
    }
}

enum async_status cmd_log_serial(struct call *call)
{
    struct contest_log *contest_log = &((struct contest_state *)call->context)->contest_log;
    int64_t serial = 0;
    enum async_status result = cmd_log_ready(call, false);
    if (result != ASYNC_DONE) {
        return result;
    }
    if (call->count == 0) {
        return call_number(call, number_text(contest_log->next_serial, 0).text, "");
    }
    if (!number_parse_int(call->words[0], 1, SERIAL_LIMIT, &serial)) {
        return call_fail(call, FAIL_INVALID, "'%s' is not a serial number. Give 1 to %d.",
                         call->words[0], SERIAL_LIMIT);
    }
    contest_log->next_serial = (int32_t)serial;
    return ASYNC_DONE;
}
