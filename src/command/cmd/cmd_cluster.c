#include "command/cmd/cmd_cluster.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "command/cmd/cmd_contest.h"
#include "command/cmd/cmd_spots.h"
#include "command/runner.h"
#include "spots/cluster_client.h"
#include "spots/skimmer_tally.h"

/* The first spots are judged by the call file, unless reading it takes longer than this. */
#define CALL_FILE_PATIENCE_US (2 * US_PER_S)

enum { LOGIN_COMMAND_LIMIT = 16, USUAL_SKIMMERS = 2, HIGHEST_SUFFIX = 99 };

struct cluster {
    struct shell *shell;
    struct spots *spots;
    struct contest_log *contest_log;
    struct watch watch;

    char node[CLUSTER_NAME_SIZE]; /* the last that was named */
    bool configured;              /* the config file wants a log-in */
    int64_t suffix;               /* 0 for none */
    char password[CLUSTER_SENT_LIMIT + 1];
    char password_node[CLUSTER_NAME_SIZE]; /* that it belongs to; empty until the next log-in */
    int64_t skimmers;
    bool beacons;

    struct cluster_login login;
    struct cluster_client client;
    int64_t start_by_us; /* while the log-in waits for the call file; otherwise 0 */
    struct skimmer_tally tally;
    uint64_t received;
    uint64_t logins;
    uint32_t told_failures;    /* since the last log-in */
    const struct call *asker;  /* the script's `cluster` that waits for the log-in, or NULL */
    const struct call *sender; /* the `cluster send` that waits for its answer, or NULL */
};

static bool is_listed(const struct calls *calls, const struct spot *spot)
{
    return calls_previous(calls, spot->call.text, &(size_t){calls->count});
}

/* The cheap questions come first. */
static bool is_believed(struct cluster *cluster, const struct spot *spot)
{
    const struct contest_log *contest_log = cluster->contest_log;
    return spot->source != SPOT_SKIMMER || spot_map_find(&cluster->spots->map, spot) ||
           skimmer_tally_add(&cluster->tally, spot) >= cluster->skimmers ||
           (contest_log->log && is_listed(&contest_log->log->book.calls, spot)) ||
           is_listed(&contest_log->lookup.calls, spot);
}

static void spotted(void *context, const struct spot_report *report)
{
    struct cluster *cluster = context;
    struct spot_map *map = &cluster->spots->map;
    bool expired = report->spot.heard_utc_s + spot_map_life_s(map) <= contact_now_s();
    cluster->received++;
    if (!expired && (cluster->beacons || !report->beacon) && is_believed(cluster, &report->spot)) {
        spot_map_add(map, &report->spot);
    }
}

static void logged_in(void *context)
{
    struct cluster *cluster = context;
    struct buf news = {0};
    cluster->logins++;
    cluster->told_failures = 0;
    buf_printf(&news, "Logged in to %s as %s.", cluster->node, cluster->login.call);
    shell_notice(cluster->shell, NOTICE_STATUS, news.data);
    buf_free(&news);
}

/* Whether the node is about to hang up because the operator has told it to. */
static bool is_saying_farewell(const struct cluster *cluster)
{
    static const char *const farewells[] = {"bye", "b", "quit", "q", "exit", NULL};
    const struct call *sender = cluster->sender;
    return sender && cmd_contest_choice(farewells, buf_text(&sender->text)) >= 0;
}

/* Of attempts that fail in a row, only the first and a last are told. */
static void failed(void *context)
{
    struct cluster *cluster = context;
    bool gave_up = cluster->client.state == CLUSTER_OFF;
    if ((cluster->told_failures++ == 0 || gave_up) && !cluster->asker &&
        !is_saying_farewell(cluster)) {
        struct error news = cluster->client.trouble;
        error_prefix(&news, "Cluster: ");
        error_append(&news, gave_up ? "'cluster on' tries again." : "Trying again.");
        shell_notice(cluster->shell, gave_up ? NOTICE_ERROR : NOTICE_WARNING, news.text);
    }
}

static bool is_on(const struct cluster *cluster)
{
    return cluster->start_by_us || cluster->client.state != CLUSTER_OFF;
}

static void leave(void *context)
{
    struct cluster *cluster = context;
    cluster->start_by_us = 0;
    cluster_client_stop(&cluster->client);
}

/* A password is never offered to a second node. */
static void fill_login(const struct cluster *cluster, struct cluster_login *login)
{
    bool belongs = !*cluster->password_node || text_equal(cluster->password_node, cluster->node);
    text_copy(login->password, sizeof login->password, belongs ? cluster->password : "");
    text_format(login->call, sizeof login->call, "%s%s", cluster->contest_log->callsign.text,
                cluster->suffix ? number_text(-cluster->suffix, 0).text : "");
}

static void name_node(struct cluster *cluster, const char *node)
{
    memmove(cluster->node, node, strlen(node) + 1);
    if (!*cluster->password_node) {
        text_copy(cluster->password_node, sizeof cluster->password_node, cluster->node);
    }
}

static bool log_in(struct cluster *cluster, const char *node, struct error *error)
{
    if (!*cluster->contest_log->callsign.text) {
        return FAIL(error, FAIL_INVALID,
                    "A cluster needs your call. Give it with 'callsign CALL'.");
    }
    bool same_node = is_on(cluster) && text_equal(node, cluster->node);
    struct cluster_login wanted;
    name_node(cluster, node);
    fill_login(cluster, &wanted);
    if (same_node && cluster->client.state == CLUSTER_ONLINE &&
        text_equal(wanted.call, cluster->login.call)) {
        fill_login(cluster, &cluster->login); /* A new password is for the next reconnection. */
        return true;
    }
    leave(cluster);
    fill_login(cluster, &cluster->login);
    cmd_spots_keep(cluster->spots);
    cluster->told_failures = 0;
    cluster->start_by_us = clock_now_us() + CALL_FILE_PATIENCE_US;
    loop_again(cluster->shell->loop);
    return true;
}

static const char *state_name(const struct cluster *cluster)
{
    static const char *const names[] = {
        [CLUSTER_OFF] = "off",
        [CLUSTER_WAITING] = "waiting",
        [CLUSTER_CONNECTING] = "connecting",
        [CLUSTER_LOGGING_IN] = "connecting",
        [CLUSTER_ONLINE] = "online",
    };
    return names[cluster->start_by_us ? CLUSTER_CONNECTING : cluster->client.state];
}

static enum async_status print_state(struct call *call)
{
    const struct cluster *cluster = call->context;
    const struct cluster_client *client = &cluster->client;
    struct buf record = {0};
    call_field(call, &record, "cluster", state_name(cluster), false);
    if (*cluster->node) {
        call_field(call, &record, "node", cluster->node, false);
    }
    if (is_on(cluster)) {
        call_field(call, &record, "call", cluster->login.call, false);
        call_field(call, &record, "received", number_text((int64_t)cluster->received, 0).text,
                   true);
    }
    if (client->state == CLUSTER_WAITING) {
        int64_t left_us = max_i64(client->retry_us - call->now_us, 0);
        call_field(call, &record, "retry", number_text(divide_rounded(left_us, US_PER_S), 0).text,
                   true);
    }
    if (client->trouble.kind != FAIL_NONE) {
        call_field(call, &record, "trouble", client->trouble.text, false);
    }
    call_print_record(call, &record);
    return ASYNC_DONE;
}

static void forget_call(struct call *call)
{
    struct cluster *cluster = call->context;
    cluster->asker = cluster->asker == call ? NULL : cluster->asker;
    cluster->sender = cluster->sender == call ? NULL : cluster->sender;
}

static enum async_status fail_offline(struct call *call)
{
    const struct cluster *cluster = call->context;
    const struct error *trouble = &cluster->client.trouble;
    forget_call(call);
    if (trouble->kind == FAIL_NONE) {
        return call_fail(call, FAIL_REFUSED, "No cluster is connected. Give 'cluster HOST:PORT'.");
    }
    return call_fail(call, trouble->kind, "Cluster: %s", trouble->text);
}

/* The call's `index` is the count of log-ins at which it began. A node may let us in,
 * say its piece and hang up within one turn. */
static enum async_status await_login(struct call *call)
{
    struct cluster *cluster = call->context;
    if (cluster->client.state == CLUSTER_ONLINE || cluster->logins != (uint64_t)call->index) {
        forget_call(call);
        return ASYNC_DONE;
    }
    bool trying = is_on(cluster) && cluster->client.trouble.kind == FAIL_NONE;
    return trying ? ASYNC_WAIT : fail_offline(call);
}

static bool is_config(const struct call *call)
{
    return call->runner->mode == RUN_LOAD;
}

static enum async_status run_cluster(struct call *call)
{
    struct cluster *cluster = call->context;
    if (call->count == 0) {
        return print_state(call);
    }
    if (call->step++ > 0) {
        return await_login(call);
    }
    /* The usual message would quote a password after a mistyped 'cluster password'. */
    if (call->count > 1) {
        return call_fail(
            call, FAIL_INVALID,
            "Unknown command 'cluster %s'. Write a node as HOST:PORT, or see 'help cluster'.",
            call->words[0]);
    }
    if (text_equal(call->words[0], "off")) {
        cluster->configured = false;
        leave(cluster);
        return ASYNC_DONE;
    }
    const char *node = text_equal(call->words[0], "on") ? cluster->node : call->words[0];
    if (node == cluster->node && !*node) {
        return call_fail(call, FAIL_INVALID, "No node is named. Give 'cluster HOST:PORT'.");
    }
    if (!cluster_client_check_name(node, &call->error)) {
        return ASYNC_FAILED;
    }
    if (is_config(call)) {
        name_node(cluster, node);
        cluster->configured = true;
        return ASYNC_DONE;
    }
    if (!log_in(cluster, node, &call->error)) {
        return ASYNC_FAILED;
    }
    call->index = (int64_t)cluster->logins;
    cluster->asker = call->scripted ? call : cluster->asker;
    return call->scripted ? await_login(call) : ASYNC_DONE;
}

static void print_answer(struct call *call)
{
    struct cluster_session *session = &((struct cluster *)call->context)->client.session;
    struct buf answer = buf_take(&session->answer);
    char *rest = answer.data;
    for (const char *line; (line = text_next_line(&rest));) {
        if (call->shell->json) {
            call_word(call, line);
        } else {
            call_print(call, "%s", line);
        }
    }
    buf_free(&answer);
    if (session->answer_lines > CLUSTER_ANSWER_LIMIT) {
        call_say(call, NOTICE_WARNING, "Only %d of the answer's %zu lines are shown.",
                 CLUSTER_ANSWER_LIMIT, session->answer_lines);
    } else if (session->answer_lines == 0) {
        call_say(call, NOTICE_STATUS, "Sent. The node had nothing to say.");
    }
}

/* It waits for a log-in that is under way, and for the answer to the command before. Nothing is
 * kept for a later connection, since by then a spot would be stale. */
static enum async_status run_send(struct call *call)
{
    struct cluster *cluster = call->context;
    struct cluster_client *client = &cluster->client;
    bool online = client->state == CLUSTER_ONLINE;
    if (!cluster_session_check_text(call_joined(call, 0), &call->error)) {
        return ASYNC_FAILED;
    }
    call->wake_us = online ? client->session.answer_ends_us : NEVER;
    if (online && call->now_us < call->wake_us) {
        return ASYNC_WAIT;
    }
    if (cluster->sender == call) {
        print_answer(call);
        if (is_saying_farewell(cluster)) {
            leave(cluster);
        }
        forget_call(call);
        loop_again(call->shell->loop);
        return ASYNC_DONE;
    }
    if (cluster->sender || (!online && is_on(cluster) && client->trouble.kind == FAIL_NONE)) {
        call->wake_us = NEVER;
        return ASYNC_WAIT;
    }
    if (!online) {
        return fail_offline(call);
    }
    cluster_client_send(client, buf_text(&call->text), call->now_us);
    cluster->sender = call;
    call->wake_us = client->session.answer_ends_us;
    return ASYNC_WAIT;
}

static enum async_status list_login(struct call *call)
{
    const struct cluster *cluster = call->context;
    buf_add_text(&call->text, buf_text(&cluster->login.commands));
    char *rest = call->text.data;
    for (const char *line; (line = text_next_line(&rest));) {
        call_word(call, line);
    }
    return ASYNC_DONE;
}

static enum async_status run_login(struct call *call)
{
    struct buf *commands = &((struct cluster *)call->context)->login.commands;
    if (call->count == 0) {
        return list_login(call);
    }
    call_joined(call, 0);
    const char *text = text_trim(call->text.data);
    if (text_equal(text, "none")) {
        buf_free(commands);
        return ASYNC_DONE;
    }
    if (!cluster_session_check_text(text, &call->error)) {
        return ASYNC_FAILED;
    }
    if (text_starts(text, "dx ")) {
        return call_fail(call, FAIL_REFUSED,
                         "That would post a spot at every log-in. Use 'cluster send'.");
    }
    size_t count = 0;
    for (const char *line = buf_text(commands); *line; line = strchr(line, '\n') + 1, count++) {
        if (strncmp(line, text, strlen(text)) == 0 && line[strlen(text)] == '\n') {
            return ASYNC_DONE;
        }
    }
    if (count == LOGIN_COMMAND_LIMIT) {
        return call_fail(call, FAIL_INVALID,
                         "The limit is %d log-in commands. 'cluster login none' clears them.",
                         LOGIN_COMMAND_LIMIT);
    }
    buf_printf(commands, "%s\n", text);
    return ASYNC_DONE;
}

static enum async_status run_suffix(struct call *call)
{
    struct cluster *cluster = call->context;
    if (call->count == 0) {
        return call_word(call, cluster->suffix ? number_text(-cluster->suffix, 0).text : "none");
    }
    const char *word = call->words[0];
    int64_t suffix = 0;
    if (!text_equal(word, "none") &&
        !number_parse_int(word + (*word == '-'), 1, HIGHEST_SUFFIX, &suffix)) {
        return call_fail(call, FAIL_INVALID, "'%s' is not a suffix: give 1 to %d, or none.", word,
                         HIGHEST_SUFFIX);
    }
    cluster->suffix = suffix;
    return ASYNC_DONE;
}

static enum async_status run_password(struct call *call)
{
    struct cluster *cluster = call->context;
    if (call->count == 0) {
        return call_word(call, *cluster->password ? "set" : "none");
    }
    const char *text = call_joined(call, 0);
    if (!cluster_session_check_text(text, &call->error)) {
        return ASYNC_FAILED;
    }
    text_copy(cluster->password, sizeof cluster->password, text_equal(text, "none") ? "" : text);
    text_copy(cluster->password_node, sizeof cluster->password_node,
              is_config(call) ? cluster->node : "");
    return ASYNC_DONE;
}

static enum async_status run_skimmers(struct call *call)
{
    struct cluster *cluster = call->context;
    int64_t count = 0;
    if (call->count == 0) {
        return call_number(call, number_text(cluster->skimmers, 0).text, "");
    }
    if (!number_parse_int(call->words[0], 1, SKIMMER_TALLY_MOST, &count)) {
        return call_fail(call, FAIL_INVALID, "'%s' is not a count of skimmers: give 1 to %d.",
                         call->words[0], SKIMMER_TALLY_MOST);
    }
    cluster->skimmers = count;
    return ASYNC_DONE;
}

static enum async_status run_beacons(struct call *call)
{
    struct cluster *cluster = call->context;
    if (call->count == 0) {
        return call_word(call, cluster->beacons ? "on" : "off");
    }
    return call_result(call_switch(call, &cluster->beacons));
}

struct cluster_summary cmd_cluster_summary(const struct shell *shell)
{
    const struct cluster *cluster = table_context(&shell->table, &cluster_feature);
    if (cluster->client.state == CLUSTER_ONLINE) {
        return (struct cluster_summary){"cluster", true};
    }
    if (cluster->client.trouble.kind != FAIL_NONE) {
        return (struct cluster_summary){"cluster down"};
    }
    return (struct cluster_summary){is_on(cluster) ? "cluster..." : ""};
}

static void prepare(void *context, int64_t now_us)
{
    struct cluster *cluster = context;
    if (!is_on(cluster)) {
        return;
    }
    struct error error;
    enum async_status status = reference_files_need(&cluster->contest_log->lookup, REFERENCE_CALLS,
                                                    cluster->shell->loop, &error);
    if (status == ASYNC_FAILED) {
        shell_notice(cluster->shell, NOTICE_WARNING, error.text);
    }
    if (cluster->start_by_us && (status != ASYNC_WAIT || now_us >= cluster->start_by_us)) {
        cluster->start_by_us = 0;
        cluster_client_start(&cluster->client, cluster->node);
    }
    cluster->watch.deadline_us = cluster->start_by_us ? cluster->start_by_us : NEVER;
}

static void *create(struct shell *shell)
{
    struct cluster *cluster = must_alloc(sizeof *cluster);
    struct contest_state *contest = table_context(&shell->table, &contest_feature);
    cluster->shell = shell;
    cluster->spots = table_context(&shell->table, &spots_feature);
    cluster->contest_log = &contest->contest_log;
    cluster->skimmers = USUAL_SKIMMERS;
    cluster->client.loop = shell->loop;
    cluster->client.login = &cluster->login;
    cluster->client.listener = (struct cluster_listener){cluster, spotted, logged_in, failed};
    cluster->watch = (struct watch){.fd = -1,
                                    .deadline_us = NEVER,
                                    .rank = RANK_OUTPUT,
                                    .context = cluster,
                                    .prepare = prepare};
    loop_add(shell->loop, &cluster->watch);
    return cluster;
}

/* A plain script does not come here, or each would put the console out of the node. */
static bool start(void *context, struct error *error)
{
    (void)error;
    struct cluster *cluster = context;
    struct error why;
    if (cluster->configured && !log_in(cluster, cluster->node, &why)) {
        error_append(&why, "Then 'cluster on' logs in.");
        shell_notice(cluster->shell, NOTICE_WARNING, why.text);
    }
    return true;
}

static bool key_pressed(void *context)
{
    cluster_client_yield(&((struct cluster *)context)->client, clock_now_us());
    return false;
}

static bool destroy(void *context, struct error *error)
{
    (void)error;
    struct cluster *cluster = context;
    leave(cluster);
    loop_remove(cluster->shell->loop, &cluster->watch);
    skimmer_tally_free(&cluster->tally);
    buf_free(&cluster->login.commands);
    free(cluster);
    return true;
}

static const struct command commands[] = {
    {"cluster", "[HOST:PORT|on|off]", "Log in to a DX cluster, leave it, or show its state", 0,
     MANY_WORDS, IS_SETTING, .run = run_cluster, .cancel = forget_call},
    {"cluster send", "TEXT", "Send a line to the node, and show its answer", 1, MANY_WORDS, 0,
     .run = run_send, .cancel = forget_call},
    {"cluster login", "[TEXT|none]", "Add a command to send at every log-in, or list them", 0,
     MANY_WORDS, IS_SETTING, .run = run_login},
    {"cluster suffix", "[NUMBER|none]", "Log in as CALL-NUMBER, beside another program", 0, 1,
     IS_SETTING, .run = run_suffix},
    {"cluster password", "[TEXT|none]", "For a node that asks for one", 0, MANY_WORDS,
     IS_SETTING | IS_SECRET, .run = run_password},
    {"cluster skimmers", "[COUNT]", "How many skimmers must report a call that is not known", 0, 1,
     IS_SETTING, .run = run_skimmers},
    {"cluster beacons", "[on|off]", "Whether spots of beacons go into the map", 0, 1, IS_SETTING,
     .run = run_beacons},
};

/* It shares the map's heading in the help. */
const struct feature cluster_feature = {
    "Band map and cluster", commands,          .count = COUNT_OF(commands),
    .create = create,       .start = start,    .key_pressed = key_pressed,
    .leave = leave,         .destroy = destroy};
