#include "command/cmd/cmd_cluster_feed.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "command/cmd/cmd_contest.h"

/* The first spots are judged by the call file, unless reading it takes longer than this. */
#define CALL_FILE_PATIENCE_US (2 * US_PER_S)

enum { USUAL_SKIMMERS = 2 };

static bool is_listed(const struct calls *calls, const struct spot *spot)
{
    return calls_previous(calls, spot->call.text, &(size_t){calls->count});
}

/* The cheap questions come first. */
static bool is_believed(struct cluster_feed *cluster, const struct spot *spot)
{
    const struct contest_log *contest_log = cluster->contest_log;
    return spot->source != SPOT_SKIMMER || spot_map_find(&cluster->spots->map, spot) ||
           skimmer_tally_add(&cluster->tally, spot) >= cluster->skimmers ||
           (contest_log->log && is_listed(&contest_log->log->book.calls, spot)) ||
           is_listed(&contest_log->lookup.calls, spot);
}

static void spotted(void *context, const struct spot_report *report)
{
    struct cluster_feed *cluster = context;
    struct spot_map *map = &cluster->spots->map;
    bool expired = report->spot.heard_utc_s + spot_map_life_s(map) <= contact_now_s();
    cluster->received++;
    if (!expired && (cluster->beacons || !report->beacon) && is_believed(cluster, &report->spot)) {
        spot_map_add(map, &report->spot);
    }
}

static void logged_in(void *context)
{
    struct cluster_feed *cluster = context;
    struct buf news = {0};
    cluster->logins++;
    cluster->told_failures = 0;
    buf_printf(&news, "Logged in to %s as %s.", cluster->node, cluster->login.call);
    shell_notice(cluster->shell, NOTICE_STATUS, news.data);
    buf_free(&news);
}

bool cluster_feed_is_saying_farewell(const struct cluster_feed *cluster)
{
    static const char *const farewells[] = {"bye", "b", "quit", "q", "exit", NULL};
    const struct call *sender = cluster->sender;
    return sender && cmd_contest_choice(farewells, buf_text(&sender->text)) >= 0;
}

/* Of attempts that fail in a row, only the first and a last are told. */
static void failed(void *context)
{
    struct cluster_feed *cluster = context;
    bool gave_up = cluster->client.state == CLUSTER_OFF;
    if ((cluster->told_failures++ == 0 || gave_up) && !cluster->asker &&
        !cluster_feed_is_saying_farewell(cluster)) {
        struct error news = cluster->client.trouble;
        error_prefix(&news, "Cluster: ");
        error_append(&news, gave_up ? "'cluster on' tries again." : "Trying again.");
        shell_notice(cluster->shell, gave_up ? NOTICE_ERROR : NOTICE_WARNING, news.text);
    }
}

bool cluster_feed_is_on(const struct cluster_feed *cluster)
{
    return cluster->start_by_us || cluster->client.state != CLUSTER_OFF;
}

void cluster_feed_leave(struct cluster_feed *cluster)
{
    cluster->start_by_us = 0;
    cluster_client_stop(&cluster->client);
}

/* A password is never offered to a second node. */
static void fill_login(const struct cluster_feed *cluster, struct cluster_login *login)
{
    bool belongs = !*cluster->password_node || text_equal(cluster->password_node, cluster->node);
    text_copy(login->password, sizeof login->password, belongs ? cluster->password : "");
    text_format(login->call, sizeof login->call, "%s%s", cluster->contest_log->callsign.text,
                cluster->suffix ? number_text(-cluster->suffix, 0).text : "");
}

void cluster_feed_name_node(struct cluster_feed *cluster, const char *node)
{
    memmove(cluster->node, node, strlen(node) + 1);
    if (!*cluster->password_node) {
        text_copy(cluster->password_node, sizeof cluster->password_node, cluster->node);
    }
}

bool cluster_feed_log_in(struct cluster_feed *cluster, const char *node, struct error *error)
{
    if (!*cluster->contest_log->callsign.text) {
        return FAIL(error, FAIL_INVALID,
                    "A cluster needs your call. Give it with 'callsign CALL'.");
    }
    bool same_node = cluster_feed_is_on(cluster) && text_equal(node, cluster->node);
    struct cluster_login wanted;
    cluster_feed_name_node(cluster, node);
    fill_login(cluster, &wanted);
    if (same_node && cluster->client.state == CLUSTER_ONLINE &&
        text_equal(wanted.call, cluster->login.call)) {
        fill_login(cluster, &cluster->login); /* A new password is for the next reconnection. */
        return true;
    }
    cluster_feed_leave(cluster);
    fill_login(cluster, &cluster->login);
    cmd_spots_keep(cluster->spots);
    cluster->told_failures = 0;
    cluster->start_by_us = clock_now_us() + CALL_FILE_PATIENCE_US;
    loop_again(cluster->shell->loop);
    return true;
}

static void prepare(void *context, int64_t now_us)
{
    struct cluster_feed *cluster = context;
    if (!cluster_feed_is_on(cluster)) {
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

struct cluster_feed *cluster_feed_create(struct shell *shell)
{
    struct cluster_feed *cluster = must_alloc(sizeof *cluster);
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

void cluster_feed_destroy(struct cluster_feed *cluster)
{
    cluster_feed_leave(cluster);
    loop_remove(cluster->shell->loop, &cluster->watch);
    skimmer_tally_free(&cluster->tally);
    buf_free(&cluster->login.commands);
    free(cluster);
}
