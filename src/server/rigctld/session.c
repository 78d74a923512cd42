#include "server/rigctld/session.h"

#include "server/rigctld/client_vfo.h"
#include "server/rigctld/parser.h"
#include "server/rigctld/verbs_ptt.h"

enum { TOKENS_PER_RUN = 128, TOKENS_PER_SEARCH = 1024, BYTES_PER_RUN = 4096 };

/* It ends before a Hamlib client gives up, after 10 s. */
#define START_PATIENCE_US (9 * US_PER_S)

static const char line_too_long[] = "A line is longer than the limit of 4096 bytes (4 KiB).";

void session_open(struct session *session, struct client_tx *shared, const char *name)
{
    *session = (struct session){.client = client_tx_admit(shared, name), .follow_us = NEVER};
}

void session_feed(struct session *session, const void *bytes, size_t length)
{
    const char *text = bytes;
    size_t line_start = 0;
    for (size_t i = 0; i < length && !session->overlong; i++) {
        if (text[i] == '\n' || text[i] == '\r') {
            session->line_length = 0;
            line_start = i + 1;
        } else {
            session->overlong = ++session->line_length > CLIENT_TX_LINE_LIMIT;
        }
    }
    buf_add(&session->input, bytes, session->overlong ? line_start : length);
}

void session_end_input(struct session *session)
{
    session_feed(session, "\n", 1);
    session->ended = true;
}

static bool is_starting(const struct station *station)
{
    return !station_state(station)->link.was_ready &&
           station_state(station)->link.trouble.kind == FAIL_NONE;
}

static enum rprt perform(struct request *request)
{
    struct session *session = request->session;
    struct station *station = request->station;
    unsigned flags = request->verb->flags;
    int64_t waited_us = station_state(station)->now_us - session->started_us;
    if (is_starting(station) && !(flags & VERB_URGENT)) {
        return waited_us < START_PATIENCE_US ? RPRT_LATER : RPRT_TIMEOUT;
    }
    if (!link_ready(station) && !(flags & (VERB_OFFLINE | VERB_URGENT))) {
        return RPRT_IO;
    }
    enum rprt result = request->verb->run(request);
    bool patient = (flags & VERB_PATIENT) || session->begun;
    return result == RPRT_LATER && !patient && request_is_late(request) ? RPRT_TIMEOUT : result;
}

static void add_heading(struct buf *out, const struct request *request)
{
    buf_printf(out, "%s:%s%s", request->verb->name, request->vfo[0] ? " " : "", request->vfo);
    for (size_t i = 0; i < REQUEST_WORDS && request->words[i][0]; i++) {
        buf_printf(out, " %s", request->words[i]);
    }
    if (request->line_length > 0) {
        buf_printf(out, " %.*s", (int)request->line_length, request->line);
    }
    buf_add_char(out, request->separator);
}

/* Returns false if the answer must wait. */
static bool answer(struct session *session, struct request *request)
{
    struct buf *out = &session->output;
    const struct verb *verb = request->verb;
    if (!verb) {
        buf_printf(out, "RPRT %d\n", RPRT_UNAVAILABLE);
        return true;
    }
    bool extended = request->separator && !(verb->flags & VERB_BARE);
    size_t start = out->length;
    if (extended) {
        add_heading(out, request);
    }
    size_t body = out->length;
    enum rprt result = perform(request);
    if (result != RPRT_OK) {
        buf_truncate(out, result == RPRT_LATER ? start : body);
    }
    if (result == RPRT_LATER) {
        return false;
    }
    if (extended || out->length == body || request->lists || (verb->flags & VERB_RPRT)) {
        buf_printf(out, "RPRT %d\n", result);
    }
    return true;
}

static enum parsed read_request(struct session *session, size_t *offset, struct request *request)
{
    enum parsed parsed = parser_next(&session->input, offset, session->vfo_mode, request);
    request->session = session;
    request->station = session->client.shared->station;
    return parsed;
}

/* Runs commands from the front of the input, and moves `*done` past those that are answered. */
static enum session_state run_commands(struct session *session, size_t *done)
{
    size_t enough = session->output.length + BYTES_PER_RUN;
    for (int i = 0; i < TOKENS_PER_RUN && *done < BYTES_PER_RUN; i++) {
        if (session->output.length >= SESSION_OUTPUT_LIMIT) {
            return SESSION_WAITING;
        }
        struct request request;
        size_t next = *done;
        enum parsed parsed = read_request(session, &next, &request);
        if (parsed == PARSED_PART) {
            return SESSION_NEEDS_INPUT;
        }
        if (parsed == PARSED_COMMAND) {
            if (!session->waiting || is_starting(request.station) != session->starting) {
                session->started_us = station_state(request.station)->now_us;
                session->starting = is_starting(request.station);
            }
            bool waited = session->waiting;
            session->waiting = !answer(session, &request);
            if (waited || session->waiting) {
                client_vfo_postpone_follow(session);
            }
            if (session->waiting) {
                session->scanned = session->scanned > next ? session->scanned : next;
                return SESSION_WAITING;
            }
            session->begun = false;
        }
        *done = next;
        if (session->quit || session->output.length >= enough) {
            break;
        }
    }
    return session->quit ? SESSION_OVER : SESSION_BUSY;
}

static size_t moved_back(size_t offset, size_t by)
{
    return offset > by ? offset - by : 0;
}

static void discard(struct session *session, size_t length)
{
    buf_consume(&session->input, length);
    session->scanned = moved_back(session->scanned, length);
    session->keys_cancelled_to = moved_back(session->keys_cancelled_to, length);
    session->morse_cancelled_to = moved_back(session->morse_cancelled_to, length);
}

/* An unkey does not queue behind the client's own backlog. Returns whether the search is over. */
static bool search_for_unkey(struct session *session)
{
    for (int i = 0; i < TOKENS_PER_SEARCH; i++) {
        struct request request;
        enum parsed parsed = read_request(session, &session->scanned, &request);
        if (parsed == PARSED_PART) {
            return true;
        }
        if (parsed == PARSED_COMMAND && request.verb) {
            verbs_ptt_overtake(&request);
        }
    }
    return false;
}

/* For when no whole command is left. */
static enum session_state out_of_commands(struct session *session)
{
    if (session->overlong || session->input.length > 2 * CLIENT_TX_LINE_LIMIT) {
        session->fault = line_too_long;
        buf_printf(&session->output, "RPRT %d\n# %s\n", RPRT_LIMIT, session->fault);
    }
    return session->fault || session->ended ? SESSION_OVER : SESSION_NEEDS_INPUT;
}

enum session_state session_run(struct session *session)
{
    session->asked_radio = false;
    if (session->quit || session->fault) {
        return SESSION_OVER;
    }
    client_tx_watch(&session->client);
    if (station_state(session->client.shared->station)->now_us >= session->follow_us) {
        client_vfo_follow(session);
    }
    enum opening opening = session->screened ? OPENING_RIGCTLD : parser_opening(&session->input);
    session->screened = opening == OPENING_RIGCTLD;
    if (opening == OPENING_WEB) {
        session->fault = "It opened with a web request, and nothing in that was run.";
        return SESSION_OVER;
    }
    if (opening == OPENING_UNDECIDED) {
        return out_of_commands(session);
    }
    size_t done = 0;
    enum session_state state = run_commands(session, &done);
    discard(session, done);
    if (state == SESSION_NEEDS_INPUT) {
        return out_of_commands(session);
    }
    return state == SESSION_OVER || search_for_unkey(session) ? state : SESSION_BUSY;
}

int64_t session_deadline(const struct session *session)
{
    int64_t limit_us =
        session->started_us + (session->starting ? START_PATIENCE_US : REQUEST_PATIENCE_US);
    bool ahead =
        session->waiting && limit_us > station_state(session->client.shared->station)->now_us;
    return min_i64(session->follow_us, ahead ? limit_us : NEVER);
}

void session_close(struct session *session)
{
    if (!session->quit && client_tx_is_sending(&session->client)) {
        struct buf reason = {0};
        buf_printf(&reason, "Client %s went away while transmitting.", session->client.owner.name);
        station_force_off(session->client.shared->station, reason.data);
        buf_free(&reason);
    }
    if (session->quit || session->ended) {
        client_vfo_follow(session);
    }
    buf_free(&session->input);
    buf_free(&session->output);
}
