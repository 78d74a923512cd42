#include "app/contest_resume.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "app/contest_record.h"
#include "base/file.h"
#include "base/text.h"
#include "command/runner.h"

/* Longer than a night's break, and short enough to be over by the next evening on the air. */
#define KEPT_S S_PER_DAY
/* The writer of a console that was killed needs a moment to end. */
#define LOCK_PATIENCE_US (300 * US_PER_MS)
#define LOCK_RETRY_US (5 * US_PER_MS)
#define NEWS_PATIENCE_US (3 * US_PER_S)

/* The first byte of a request to the writer. The record follows ORDER_WRITE. */
enum order { ORDER_LOCK = 'l', ORDER_WRITE = 'w', ORDER_REMOVE = 'r' };

/* Returns the descriptor that holds the lock, or -1 with errno EWOULDBLOCK if another console has
 * it. The record's own file is replaced with each change, so the lock is on one beside it. */
static int take_lock(const struct path *record, int64_t patience_us)
{
    struct path path;
    text_format(path.text, sizeof path.text, "%s.lock", record->text);
    int fd = open(path.text, O_RDWR | O_CREAT | O_NOCTTY | O_CLOEXEC, 0666);
    int64_t end_us = clock_now_us() + patience_us;
    while (fd >= 0 && flock(fd, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK) {
        if (clock_now_us() >= end_us) {
            close(fd);
            errno = EWOULDBLOCK;
            return -1;
        }
        usleep(LOCK_RETRY_US);
    }
    return fd;
}

/* In the writer. Of two consoles in a contest, the first keeps the file. */
static bool obey(void *context, const struct buf *request, struct background_result *result,
                 struct error *error)
{
    (void)result;
    struct contest_resume *resume = context;
    const char *path = resume->path.text;
    if (!file_make_parents(path, error)) {
        return false;
    }
    if (resume->lock_fd < 0) {
        resume->lock_fd = take_lock(&resume->path, 0);
        if (resume->lock_fd < 0 && errno == EWOULDBLOCK) {
            return FAIL(error, FAIL_REFUSED,
                        "Another console is in a contest. Give each a name with --station.");
        }
    }
    if (request->data[0] == ORDER_REMOVE) {
        bool gone = unlink(path) == 0 || errno == ENOENT;
        if (!gone) {
            file_error(error, "remove", path, errno);
        }
        close(resume->lock_fd);
        resume->lock_fd = -1;
        return gone;
    }
    return request->data[0] == ORDER_LOCK ||
           file_replace(path, request->data + 1, request->length - 1, error);
}

static void obeyed(void *listener, struct background_outcome *outcome)
{
    struct contest_resume *resume = listener;
    if (outcome->error.kind != FAIL_NONE && !outcome->worker_killed && !resume->warned) {
        resume->warned = true;
        station_notice(resume->state->shell->station, NOTICE_WARNING,
                       "A restart will not return to this contest. %s", outcome->error.text);
    }
}

static void post(struct contest_resume *resume, enum order order)
{
    const struct background_job job = {.name = "contest-writer",
                                       .work = obey,
                                       .context = resume,
                                       .done = obeyed,
                                       .listener = resume,
                                       .lifetime = BACKGROUND_TO_THE_END};
    struct buf request = {0};
    buf_add_char(&request, (char)order);
    if (order == ORDER_WRITE) {
        contest_record_write_own_log(resume->state, resume->folder.text, &request);
        buf_add_text(&request, buf_text(&resume->kept));
    }
    if (!resume->writer) {
        resume->writer = background_open(resume->state->shell->loop, &job);
    }
    background_post(resume->writer, request.data, request.length);
    buf_free(&request);
}

static bool has_log(const struct contest_state *state)
{
    return state->contest_log.log && !state->log_outdated;
}

/* The file is written again with each contact, since its age says whether the contest goes on. */
static void keep(struct contest_resume *resume)
{
    const struct contest_state *state = resume->state;
    bool keeps = resume->kept.length > 0;
    if (!contest_record_is_in_contest(state)) {
        if (keeps) {
            buf_truncate(&resume->kept, 0);
            post(resume, ORDER_REMOVE);
        }
        return;
    }
    if (!has_log(state)) {
        return;
    }
    size_t contacts = state->contest_log.log->book.count;
    buf_truncate(&resume->record, 0);
    contest_record_write(state, resume->folder.text, &resume->record);
    /* What the config file brings about needs no record, and must end when it is taken out. */
    if (strcmp(resume->record.data, buf_text(keeps ? &resume->kept : &resume->configured)) == 0 &&
        (!keeps || contacts == resume->kept_contacts)) {
        return;
    }
    buf_truncate(&resume->kept, 0);
    buf_add_text(&resume->kept, resume->record.data);
    resume->kept_contacts = contacts;
    post(resume, ORDER_WRITE);
}

/* Starting alone does not make the record younger. */
static void finish_resuming(struct contest_resume *resume)
{
    struct contest_log *contest_log = &resume->state->contest_log;
    const struct logbook *book = &contest_log->log->book;
    /* A script may have logged since, or the last contact may have beaten the record to the disk.
     */
    if (resume->serial > (book->count > 0 ? book->rows[book->count - 1].contact.serial : 0)) {
        contest_log->next_serial = resume->serial;
    }
    resume->resumed = false;
    resume->kept_contacts = book->count;
    buf_truncate(&resume->kept, 0);
    contest_record_write(resume->state, resume->folder.text, &resume->kept);
}

static void prepare(void *context, int64_t now_us)
{
    struct contest_resume *resume = context;
    struct shell *shell = resume->state->shell;
    if (resume->resumed && has_log(resume->state)) {
        finish_resuming(resume);
    }
    /* The run frequency is not kept. Without one, tuning away would not end the run. */
    struct operating *op = &resume->state->op;
    if (resume->awaits_dial && link_ready(shell->station) && tuning_freq(shell->station) > 0) {
        resume->awaits_dial = false;
        if (op->style == OPERATING_RUN) {
            operating_switch(op, OPERATING_RUN);
        }
    }
    keep(resume);
    /* A small screen shows only the newest message, which would soon be that of the radio. */
    if (*resume->news && (link_ready(shell->station) || now_us >= resume->news_by_us)) {
        shell_notice(shell, NOTICE_WARNING, resume->news);
        resume->news[0] = '\0';
        loop_again(shell->loop);
    }
    resume->watch.deadline_us = *resume->news ? resume->news_by_us : NEVER;
}

/* What a first reading of the file finds. */
struct survey {
    struct contest_resume *resume;
    const struct flags *flags;
    struct path contest;
    struct path log;
    char overruled[128]; /* its call and exchange, as commands, where the config file has others */
    bool adds;           /* it has a setting that the config file does not give */
    bool conflicts;      /* the config file names another contest or log */
    bool applying;       /* this is the second reading */
};

static bool is_same_line(const char *line, const struct statement *statement)
{
    size_t length = strlen(statement->source);
    return strncmp(line, statement->source, length) == 0 && line[length] == '\n';
}

static enum filter_result sort_setting(void *context, const struct call *call,
                                       const struct source *source, struct error *error)
{
    (void)source;
    struct survey *survey = context;
    const char *name = call->command->name;
    int64_t serial = 0;
    if (text_equal(name, "log serial") && call->count == 1 &&
        number_parse_int(call->words[0], 1, SERIAL_LIMIT, &serial)) {
        survey->resume->serial = (int32_t)serial;
        survey->adds = true;
        return FILTER_SKIP;
    }
    if (!contest_record_may_hold(name) || call->count == 0) {
        error_set(error, FAIL_INVALID, "'%s' is no setting of a contest. Remove the file.",
                  call->statement->source);
        return FILTER_FAIL;
    }
    struct buf key = {0};
    contest_record_key(call, &key);
    const char *configured = contest_record_find(buf_text(&survey->resume->configured), key.data);
    buf_free(&key);
    if (text_equal(name, "contest") || text_equal(name, "log open")) {
        struct path *named = text_equal(name, "contest") ? &survey->contest : &survey->log;
        text_copy(named->text, sizeof named->text, call->words[0]);
        survey->conflicts |= configured && !is_same_line(configured, call->statement);
    }
    bool is_sent = text_equal(name, "callsign") || text_equal(name, "exchange");
    if (is_sent && !survey->applying && configured && !is_same_line(configured, call->statement)) {
        text_format(survey->overruled, sizeof survey->overruled, "%s%s%s", survey->overruled,
                    *survey->overruled ? "; " : "", call->statement->source);
        survey->adds = true;
    }
    if (configured || flags_find(survey->flags, name)) {
        return FILTER_SKIP;
    }
    survey->adds = true;
    return survey->applying ? FILTER_RUN : FILTER_SKIP;
}

static bool is_free(const struct contest_resume *resume, struct error *error)
{
    int fd = take_lock(&resume->path, LOCK_PATIENCE_US);
    if (fd >= 0) {
        close(fd);
    }
    return fd >= 0 || errno != EWOULDBLOCK ||
           FAIL(error, FAIL_REFUSED, "Another console is still in it.");
}

static bool apply(struct survey *survey, const char *text, struct error *error)
{
    struct contest_resume *resume = survey->resume;
    struct contest_state *state = resume->state;
    bool configured_log = *state->log_path.text != '\0';
    if (!runner_load(state->shell, resume->path.text, text, sort_setting, survey, error)) {
        return false;
    }
    if (!*survey->contest.text || !survey->adds) {
        return true;
    }
    if (!is_free(resume, error)) {
        return false;
    }
    if (survey->conflicts || (configured_log && !*survey->log.text)) {
        return FAIL(error, FAIL_REFUSED,
                    "The config file names another contest or log. 'source %s' returns to it.",
                    resume->path.text);
    }
    if (*survey->log.text && access(survey->log.text, F_OK) != 0) {
        return FAIL(error, FAIL_MISSING, "Its log, %s, is gone.", survey->log.text);
    }
    survey->applying = true;
    bool whole = runner_load(state->shell, resume->path.text, text, sort_setting, survey, error);
    if (!state->chosen) {
        return false;
    }
    state->log_path_resumed = !configured_log;
    resume->resumed = resume->awaits_dial = true;
    post(resume, ORDER_LOCK);
    const char *name = state->contest_log.contest.name;
    if (*survey->overruled) {
        text_format(resume->news, sizeof resume->news,
                    "Back in %s, but the config file overrules '%s'.", name, survey->overruled);
    } else {
        text_format(resume->news, sizeof resume->news, "Back in %s. ':contest general' leaves it.",
                    name);
    }
    text_format(resume->news, sizeof resume->news, "%s%s%s", resume->news,
                whole ? "" : " Not all is as it was: ", whole ? "" : error->text);
    return true;
}

static void take_up(struct contest_resume *resume, const struct flags *flags)
{
    struct stat status;
    if (stat(resume->path.text, &status) != 0 || contact_now_s() - status.st_mtime > KEPT_S) {
        return;
    }
    struct survey survey = {resume, flags};
    struct buf text = {0};
    struct error error;
    if (!file_read_text(resume->path.text, SCRIPT_LIMIT_MIB, &text, &error) ||
        !apply(&survey, buf_text(&text), &error)) {
        text_format(resume->news, sizeof resume->news, "Not back in %s. %s",
                    *survey.contest.text ? survey.contest.text : "the last contest", error.text);
    }
    buf_free(&text);
}

void contest_resume_open(struct contest_resume *resume, struct shell *shell,
                         const struct flags *flags)
{
    char name[16 + STATION_NAME_SIZE];
    text_format(name, sizeof name, "contest%s%s", *shell->station_name ? "-" : "",
                shell->station_name);
    resume->state = table_context(&shell->table, &contest_feature);
    resume->path = path_in_home(HOME_STATE, shell->demo, name);
    resume->lock_fd = -1;
    resume->news_by_us = clock_now_us() + NEWS_PATIENCE_US;
    if (!getcwd(resume->folder.text, sizeof resume->folder.text)) {
        text_copy(resume->folder.text, sizeof resume->folder.text, ".");
    }
    contest_record_write(resume->state, resume->folder.text, &resume->configured);
    take_up(resume, flags);
    resume->watch = (struct watch){
        .fd = -1, .deadline_us = NEVER, .rank = RANK_OUTPUT, .context = resume, .prepare = prepare};
    loop_add(shell->loop, &resume->watch);
}

void contest_resume_close(struct contest_resume *resume)
{
    if (!resume->state) {
        return;
    }
    struct loop *loop = resume->state->shell->loop;
    loop_remove(loop, &resume->watch);
    keep(resume);
    background_close(resume->writer);
    background_finish(loop, resume, BACKGROUND_PATIENCE_US);
    buf_free(&resume->configured);
    buf_free(&resume->record);
    buf_free(&resume->kept);
}
