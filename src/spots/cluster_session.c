#include "spots/cluster_session.h"

#include <errno.h>
#include <string.h>

#include "base/clock.h"
#include "base/text.h"

#define QUESTION_PATIENCE_US (10 * US_PER_S)
#define LOGIN_PATIENCE_US (30 * US_PER_S)
/* A banner can be cut just after a colon, so a question must be followed by a pause. One in
 * unfamiliar words needs a longer one. */
#define QUESTION_PAUSE_US (100 * US_PER_MS)
#define DOUBTFUL_PAUSE_US (1 * US_PER_S)
/* Unfamiliar words that also end their line are most likely part of a banner. */
#define UNLIKELY_PAUSE_US (4 * US_PER_S)
/* A node that shows no prompt is taken to have let us in after a silence. */
#define GREETED_PAUSE_US (2 * US_PER_S)
#define UNGREETED_PAUSE_US (5 * US_PER_S)

#define ANSWER_PAUSE_US (2 * US_PER_S)
#define PROMPTED_PAUSE_US (200 * US_PER_MS)
#define LONGEST_ANSWER_US (10 * US_PER_S)

/* After such a silence an empty line is sent, which draws a prompt from a node that is alive. */
#define PROBE_AFTER_US (300 * US_PER_S)
#define PROBE_PATIENCE_US (30 * US_PER_S)

enum { UNSENT_LIMIT = 16384 };

static const struct {
    const char *text;
    enum cluster_question question;
} questions[] = {
    {"login:", CLUSTER_ASKS_CALL},
    {"Please enter your call:", CLUSTER_ASKS_CALL},
    {"Please enter your callsign:", CLUSTER_ASKS_CALL},
    {"password:", CLUSTER_ASKS_PASSWORD},
};

void cluster_session_start(struct cluster_session *session, int64_t now_us)
{
    session->started_us = session->heard_us = now_us;
}

bool cluster_session_check_text(const char *text, struct error *error)
{
    if (strlen(text) > CLUSTER_SENT_LIMIT) {
        return FAIL(error, FAIL_INVALID, "A line for the node may have %d bytes. Shorten it.",
                    CLUSTER_SENT_LIMIT);
    }
    while (*text) {
        uint32_t code = text_next_char(&text);
        if (code == TEXT_INVALID || text_harmless(code, false) != code) {
            return FAIL(error, FAIL_INVALID,
                        "A line for the node may not hold a control character. Take it out.");
        }
    }
    return true;
}

static void send_line(struct cluster_session *session, const char *text, int64_t now_us)
{
    buf_printf(&session->unsent, "%s\r\n", text);
    session->sent_us = now_us;
}

void cluster_session_send(struct cluster_session *session, const char *text, int64_t now_us)
{
    send_line(session, text, now_us);
    buf_truncate(&session->answer, 0);
    session->answer_lines = 0;
    session->answer_ends_us = now_us + ANSWER_PAUSE_US;
}

static void give_commands(struct cluster_session *session, int64_t now_us)
{
    if (session->gave_commands) {
        return;
    }
    struct buf commands = {0};
    buf_add_text(&commands, buf_text(&session->login->commands));
    char *rest = commands.data;
    for (const char *line; (line = text_next_line(&rest));) {
        cluster_session_send(session, line, now_us);
    }
    buf_free(&commands);
    session->gave_commands = true;
}

static void clear_line(struct cluster_session *session)
{
    session->line[0] = '\0';
    session->length = 0;
    session->overlong = false;
}

static bool can_answer(const struct cluster_session *session)
{
    if (session->question == CLUSTER_ASKS_CALL) {
        return session->phase == CLUSTER_AWAITS_QUESTION;
    }
    return *session->login->password && !session->gave_password;
}

static void answer_question(struct cluster_session *session, int64_t now_us)
{
    bool for_call = session->question == CLUSTER_ASKS_CALL;
    send_line(session, for_call ? session->login->call : session->login->password, now_us);
    session->gave_password |= !for_call;
    session->phase = CLUSTER_AWAITS_WELCOME;
    session->question = CLUSTER_ASKS_NOTHING;
    session->question_stands = session->greeted = false;
    session->last_words[0] = '\0';
}

/* A prompt or a spot shows that we are in. Before the node has asked who we are, it is only part of
 * a banner. */
static bool take_as_welcome(struct cluster_session *session, int64_t now_us)
{
    if (session->phase == CLUSTER_AWAITS_QUESTION) {
        if (session->question != CLUSTER_ASKS_CALL) {
            return false;
        }
        answer_question(session, now_us);
    }
    session->phase = CLUSTER_LOGGED_IN;
    session->question = CLUSTER_ASKS_NOTHING;
    give_commands(session, now_us);
    return true;
}

static bool ends_in_colon(const struct cluster_session *session)
{
    const char *colon = strrchr(session->line, ':');
    return colon && colon[1 + strspn(colon + 1, " ")] == '\0';
}

/* In the line so far, or with `finished` in a whole one. Sets the pause that must follow it. */
static enum cluster_question question_in(const struct cluster_session *session, bool finished,
                                         int64_t *pause_us)
{
    const char *line = session->line;
    bool unasked = session->phase == CLUSTER_AWAITS_QUESTION;
    for (size_t i = 0; i < COUNT_OF(questions); i++) {
        if (text_starts(line, questions[i].text)) {
            const char *rest = line + strlen(questions[i].text);
            bool alone = rest[strspn(rest, " ")] == '\0';
            *pause_us = alone ? QUESTION_PAUSE_US : DOUBTFUL_PAUSE_US;
            /* A node that does not wait for the call has its greeting on the same line. */
            return alone || (unasked && finished) ? questions[i].question : CLUSTER_ASKS_NOTHING;
        }
    }
    *pause_us = finished ? UNLIKELY_PAUSE_US : DOUBTFUL_PAUSE_US;
    if ((finished && !unasked) || !ends_in_colon(session)) {
        return CLUSTER_ASKS_NOTHING;
    }
    if (unasked && (text_contains(line, "call") || text_contains(line, "login"))) {
        return CLUSTER_ASKS_CALL;
    }
    return text_contains(line, "password") ? CLUSTER_ASKS_PASSWORD : CLUSTER_ASKS_NOTHING;
}

/* The password goes only to a node that has had the call, and has not let us in without it. */
static bool look_for_question(struct cluster_session *session, bool finished)
{
    int64_t pause_us = 0;
    enum cluster_question question = question_in(session, finished, &pause_us);
    bool unasked = session->phase == CLUSTER_AWAITS_QUESTION;
    if (!question || session->phase == CLUSTER_LOGGED_IN ||
        (unasked && question == CLUSTER_ASKS_PASSWORD)) {
        return false;
    }
    session->question = question;
    session->question_pause_us = pause_us;
    session->question_stands = unasked && finished && pause_us < UNLIKELY_PAUSE_US;
    return true;
}

/* A node may echo what it is sent. */
static void hide_password(const struct cluster_session *session, char *line)
{
    const char *password = session->login->password;
    for (char *at = line; *password && (at = strcasestr(at, password)); at += strlen(password)) {
        memset(at, '*', strlen(password));
    }
}

static void extend_answer(struct cluster_session *session, int64_t pause_us, int64_t now_us)
{
    if (now_us < session->answer_ends_us) {
        session->answer_ends_us = min_i64(now_us + pause_us, session->sent_us + LONGEST_ANSWER_US);
    }
}

static void add_to_answer(struct cluster_session *session, const char *line, int64_t now_us)
{
    if (now_us < session->answer_ends_us && ++session->answer_lines <= CLUSTER_ANSWER_LIMIT) {
        buf_printf(&session->answer, "%s\n", line);
    }
    extend_answer(session, ANSWER_PAUSE_US, now_us);
}

/* A spot may share the line of the question for our call, or of a prompt in any form. The text of
 * an announcement or a message follows a colon, and so cannot pass for one. */
static const char *skip_prompt(struct cluster_session *session, const char *line)
{
    const char *spot = strstr(line, "DX de ");
    if (!spot || spot == line) {
        return line;
    }
    if (session->phase == CLUSTER_AWAITS_QUESTION) {
        return look_for_question(session, true) ? spot : line;
    }
    const char *end = line + strcspn(line, ":>");
    return *end == '>' && end + 1 + strspn(end + 1, " ") == spot ? spot : line;
}

/* CC11 is the form both of live spots and of the old ones that show/dx lists. */
static bool may_be_answering(const struct cluster_session *session, int64_t now_us)
{
    return session->answer_ends_us && now_us < session->answer_ends_us + LONGEST_ANSWER_US;
}

static void take_line(struct cluster_session *session, int64_t now_us, int64_t now_utc_s)
{
    struct spot_report report;
    char *line = text_trim(session->line);
    if (!*line) {
        return;
    }
    bool is_spot =
        !session->overlong && spot_line_parse(skip_prompt(session, line), now_utc_s, &report);
    if (is_spot && !report.listed && !may_be_answering(session, now_us)) {
        report.spot.heard_utc_s = spot_line_live_time(report.spot.heard_utc_s, now_utc_s);
    }
    if (is_spot && take_as_welcome(session, now_us)) {
        session->last_words[0] = '\0';
        session->spotted(session->context, &report);
    }
    if (is_spot && !report.listed) {
        return;
    }
    if (look_for_question(session, true)) {
        return;
    }
    hide_password(session, line);
    add_to_answer(session, line, now_us);
    if (!is_spot) {
        text_copy(session->last_words, sizeof session->last_words, line);
        session->greeted = true;
    }
}

/* "N0CALL de NODE ... >", perhaps without our suffix. */
static bool is_prompt(const struct cluster_session *session)
{
    const char *line = session->line;
    const char *call = session->login->call;
    size_t length = strcspn(call, "-");
    if (strncasecmp(line, call, length) != 0) {
        return false;
    }
    line += length + strspn(line + length, "-0123456789");
    /* In a message to us, "N0CALL de G0XXX: ...", the sender ends in a colon. */
    return text_starts(line, " de ") && line[4 + strcspn(line + 4, " :")] != ':';
}

static void take_char(struct cluster_session *session, char c, int64_t now_us, int64_t now_utc_s)
{
    if (c == '\n') {
        take_line(session, now_us, now_utc_s);
        clear_line(session);
        return;
    }
    if (c == ' ' && session->length == 0) {
        return;
    }
    session->overlong |= session->length + 1 == sizeof session->line;
    if (!session->overlong) {
        session->line[session->length++] = c;
        session->line[session->length] = '\0';
    }
    if (c != ' ' && !session->question_stands) {
        session->question = CLUSTER_ASKS_NOTHING; /* The node has gone on, so it was none. */
    }
    if (c == '>' && !session->overlong && is_prompt(session)) {
        extend_answer(session, PROMPTED_PAUSE_US, now_us);
        take_as_welcome(session, now_us);
        session->last_words[0] = '\0';
        clear_line(session); /* A spot may follow with no new line. */
    }
}

void cluster_session_receive(struct cluster_session *session, const uint8_t *bytes, size_t length,
                             int64_t now_us, int64_t now_utc_s)
{
    session->heard_us = now_us;
    session->probed = false;
    for (size_t i = 0; i < length; i++) {
        char c = telnet_take(&session->telnet, bytes[i], &session->unsent);
        if (c) {
            take_char(session, c, now_us, now_utc_s);
        }
    }
    look_for_question(session, false);
}

static void add_last_words(struct cluster_session *session)
{
    if (*session->last_words) {
        error_set(&session->failure, session->failure.kind, "%s It said: %.120s",
                  session->failure.text, session->last_words);
    }
}

static void refuse_question(struct cluster_session *session)
{
    if (session->gave_password) {
        error_set(&session->failure, FAIL_REFUSED,
                  "The node did not take the password. Check 'cluster password'.");
    } else if (session->question == CLUSTER_ASKS_PASSWORD) {
        error_set(&session->failure, FAIL_REFUSED,
                  "The node wants a password. Give it with 'cluster password'.");
    } else {
        error_set(&session->failure, FAIL_REFUSED,
                  "The node did not take the call %s. Check 'callsign'.", session->login->call);
    }
    add_last_words(session);
}

static int64_t tend_question(struct cluster_session *session, int64_t now_us)
{
    int64_t due_us = session->heard_us + session->question_pause_us +
                     (can_answer(session) ? 0 : DOUBTFUL_PAUSE_US);
    if (now_us < due_us) {
        return due_us;
    }
    if (can_answer(session)) {
        answer_question(session, now_us);
        clear_line(session); /* The greeting may follow with no new line. */
    } else {
        refuse_question(session);
    }
    return now_us;
}

static int64_t await_welcome(struct cluster_session *session, int64_t now_us)
{
    bool may_ask_more = *session->login->password && !session->gave_password;
    int64_t due_us = max_i64(session->heard_us, session->sent_us) +
                     (session->greeted && !may_ask_more ? GREETED_PAUSE_US : UNGREETED_PAUSE_US);
    if (now_us < due_us) {
        return due_us;
    }
    session->phase = CLUSTER_PRESUMED_IN;
    /* A new user may be asked for a name, which only the operator can give. */
    if (!ends_in_colon(session)) {
        give_commands(session, now_us);
    }
    return now_us;
}

static int64_t watch_for_silence(struct cluster_session *session, int64_t now_us)
{
    if (!session->probed && now_us >= session->heard_us + PROBE_AFTER_US) {
        session->probed = true;
        send_line(session, "", now_us);
    }
    int64_t due_us =
        session->probed ? session->sent_us + PROBE_PATIENCE_US : session->heard_us + PROBE_AFTER_US;
    if (now_us >= due_us) {
        error_set(&session->failure, FAIL_UNREACHABLE, "The node no longer answers.");
    }
    return due_us;
}

int64_t cluster_session_tick(struct cluster_session *session, int64_t now_us)
{
    bool unasked = session->phase == CLUSTER_AWAITS_QUESTION && !session->question;
    int64_t give_up_us = session->started_us + (unasked ? QUESTION_PATIENCE_US : LOGIN_PATIENCE_US);
    if (session->phase >= CLUSTER_PRESUMED_IN) {
        give_up_us = NEVER;
    }
    if (session->unsent.length > UNSENT_LIMIT) {
        error_set(&session->failure, FAIL_UNREACHABLE, "The node takes no more data.");
    } else if (now_us >= give_up_us) {
        error_set(&session->failure, FAIL_UNREACHABLE,
                  "The node did not %s. Check that this is the port of a cluster.",
                  unasked ? "ask for a call" : "finish the log-in");
    } else if (session->question) {
        return min_i64(give_up_us, tend_question(session, now_us));
    } else if (session->phase == CLUSTER_AWAITS_WELCOME) {
        return min_i64(give_up_us, await_welcome(session, now_us));
    } else if (!unasked) {
        return watch_for_silence(session, now_us);
    }
    return give_up_us;
}

static bool says_any(const char *words, const char *const *phrases)
{
    while (*phrases && !text_contains(words, *phrases)) {
        phrases++;
    }
    return *phrases != NULL;
}

void cluster_session_lost(struct cluster_session *session, int cause)
{
    static const char *const evictions[] = {"reconnected as",     "this instance is disconnected",
                                            "duplicate login",    "logged in elsewhere",
                                            "another connection", NULL};
    static const char *const refusals[] = {"invalid", "not a valid", "incorrect", "locked out",
                                           NULL};
    const char *words = session->last_words;
    bool logging_in = session->phase == CLUSTER_AWAITS_WELCOME;
    if (*session->line) {
        hide_password(session, session->line);
        text_copy(session->last_words, sizeof session->last_words, session->line);
    }
    /* Anyone can send an announcement, "To ALL de G0XXX: ...", or a message of the same form. */
    if (session->phase != CLUSTER_AWAITS_QUESTION && !strstr(words, " de ") &&
        says_any(words, evictions)) {
        error_set(&session->failure, FAIL_REFUSED,
                  "Another log-in as %s has taken our place. Give each its own 'cluster suffix'.",
                  session->login->call);
        return;
    }
    /* A network that fails just after the password has not refused it. */
    bool hung_up = cause == 0 || cause == ECONNRESET;
    if (logging_in && ((session->gave_password && hung_up) || says_any(words, refusals))) {
        error_set(&session->failure, FAIL_REFUSED, "The node refused the log-in. Check %s.",
                  session->gave_password ? "'cluster password'" : "'callsign'");
    } else if (cause) {
        error_set(&session->failure, FAIL_UNREACHABLE, "The connection was lost: %s.",
                  strerror(cause));
    } else {
        error_set(&session->failure, FAIL_UNREACHABLE, "The node closed the connection.");
    }
    add_last_words(session);
}

void cluster_session_free(struct cluster_session *session)
{
    buf_free(&session->unsent);
    buf_free(&session->answer);
}
