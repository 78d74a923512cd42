#include "command/cmd/cmd_cluster.h"

#include <string.h>

#include "base/text.h"
#include "command/call.h"
#include "command/cmd/cmd_cluster_feed.h"
#include "command/runner.h"

enum { LOGIN_COMMAND_LIMIT = 16, HIGHEST_SUFFIX = 99 };

static const char *state_name(const struct cluster_feed *cluster)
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
    const struct cluster_feed *cluster = call->context;
    const struct cluster_client *client = &cluster->client;
    struct buf record = {0};
    call_field(call, &record, "cluster", state_name(cluster), false);
    if (*cluster->node) {
        call_field(call, &record, "node", cluster->node, false);
    }
    if (cluster_feed_is_on(cluster)) {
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
    struct cluster_feed *cluster = call->context;
    cluster->asker = cluster->asker == call ? NULL : cluster->asker;
    cluster->sender = cluster->sender == call ? NULL : cluster->sender;
}

static enum async_status fail_offline(struct call *call)
{
    const struct cluster_feed *cluster = call->context;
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
    struct cluster_feed *cluster = call->context;
    if (cluster->client.state == CLUSTER_ONLINE || cluster->logins != (uint64_t)call->index) {
        forget_call(call);
        return ASYNC_DONE;
    }
    bool trying = cluster_feed_is_on(cluster) && cluster->client.trouble.kind == FAIL_NONE;
    return trying ? ASYNC_WAIT : fail_offline(call);
}

static bool is_config(const struct call *call)
{
    return call->runner->mode == RUN_LOAD;
}

static enum async_status run_cluster(struct call *call)
{
    struct cluster_feed *cluster = call->context;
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
        cluster_feed_leave(cluster);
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
        cluster_feed_name_node(cluster, node);
        cluster->configured = true;
        return ASYNC_DONE;
    }
    if (!cluster_feed_log_in(cluster, node, &call->error)) {
        return ASYNC_FAILED;
    }
    call->index = (int64_t)cluster->logins;
    cluster->asker = call->scripted ? call : cluster->asker;
    return call->scripted ? await_login(call) : ASYNC_DONE;
}

static void print_answer(struct call *call)
{
    struct cluster_session *session = &((struct cluster_feed *)call->context)->client.session;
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
    struct cluster_feed *cluster = call->context;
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
        if (cluster_feed_is_saying_farewell(cluster)) {
            cluster_feed_leave(cluster);
        }
        forget_call(call);
        loop_again(call->shell->loop);
        return ASYNC_DONE;
    }
    if (cluster->sender ||
        (!online && cluster_feed_is_on(cluster) && client->trouble.kind == FAIL_NONE)) {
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
    const struct cluster_feed *cluster = call->context;
    buf_add_text(&call->text, buf_text(&cluster->login.commands));
    char *rest = call->text.data;
    for (const char *line; (line = text_next_line(&rest));) {
        call_word(call, line);
    }
    return ASYNC_DONE;
}

static enum async_status run_login(struct call *call)
{
    struct buf *commands = &((struct cluster_feed *)call->context)->login.commands;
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
    struct cluster_feed *cluster = call->context;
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
    struct cluster_feed *cluster = call->context;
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
    struct cluster_feed *cluster = call->context;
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
    struct cluster_feed *cluster = call->context;
    if (call->count == 0) {
        return call_word(call, cluster->beacons ? "on" : "off");
    }
    return call_result(call_switch(call, &cluster->beacons));
}

struct cluster_summary cmd_cluster_summary(const struct shell *shell)
{
    const struct cluster_feed *cluster = table_context(&shell->table, &cluster_feature);
    if (cluster->client.state == CLUSTER_ONLINE) {
        return (struct cluster_summary){"cluster", true};
    }
    if (cluster->client.trouble.kind != FAIL_NONE) {
        return (struct cluster_summary){"cluster down"};
    }
    return (struct cluster_summary){cluster_feed_is_on(cluster) ? "cluster..." : ""};
}

static void *create(struct shell *shell)
{
    return cluster_feed_create(shell);
}

/* A plain script does not come here, or each would put the console out of the node. */
static bool start(void *context, struct error *error)
{
    (void)error;
    struct cluster_feed *cluster = context;
    struct error why;
    if (cluster->configured && !cluster_feed_log_in(cluster, cluster->node, &why)) {
        error_append(&why, "Then 'cluster on' logs in.");
        shell_notice(cluster->shell, NOTICE_WARNING, why.text);
    }
    return true;
}

static bool key_pressed(void *context)
{
    cluster_client_yield(&((struct cluster_feed *)context)->client, clock_now_us());
    return false;
}

static void leave(void *context)
{
    cluster_feed_leave(context);
}

static bool destroy(void *context, struct error *error)
{
    (void)error;
    cluster_feed_destroy(context);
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
