#include "station/link/link_check.h"

#include <string.h>

#include "station/internal.h"
#include "station/link/job.h"
#include "station/link/link.h"
#include "station/link/readback.h"
#include "station/link/wire.h"
#include "station/link/withdrawal.h"
#include "station/trace.h"
#include "station/transmit/unkey.h"
#include "station/values.h"

/* The first answer may have waited behind a late one, so only the second shows the round trip. */
enum { ANSWERS = 2 };

/* The whole check outlasts a radio that is busy for three seconds. */
#define PATIENCE_US (3600 * US_PER_MS)
/* A server may spend 4.5 s on a command that its radio ignores, and then a second or two on opening
 * the radio anew. It answers nothing else meanwhile. */
#define FAR_END_PATIENCE_US (7 * US_PER_S)
/* Even the shortest stall of a server takes this long. */
#define HELD_UP_US (900 * US_PER_MS)

bool link_check_unanswered(const struct station *station)
{
    return station->link_check.running && station->link_check.answers == 0;
}

/* Only the last witness is waited for so long, and none while the radio may need unkeying. With a
 * server, giving up sooner would bring no unkey sooner, and asking again only adds to its queue. */
int64_t link_check_patience_us(const struct station *station)
{
    const struct link_check *check = &station->link_check;
    const struct radio_op *op = &station->wire.op;
    if (station->state.radio.caps.far_end_retries) {
        return check->running || op->kind == OP_CONNECT ? FAR_END_PATIENCE_US : 0;
    }
    bool urgent = station->state.tx.may_be_keyed || station->state.link.leaving != LEAVING_NO;
    bool last = check->answers > 0 || check->misses == WIRE_ATTEMPTS - 1;
    return op->checks_link && last && !urgent ? PATIENCE_US : 0;
}

struct radio_op link_check_next(const struct station *station)
{
    const struct link_check *check = &station->link_check;
    enum control witness = values_witness(station, check->turn);
    if (witness == check->first.query) { /* If it is slow, asking again would hold up the rest. */
        witness = values_witness(station, check->turn + 1);
    }
    return (struct radio_op){.kind = OP_GET, .control = witness, .checks_link = true};
}

static void begin(struct station *station, const struct miss *miss, const struct buf *reply)
{
    struct link_check *check = &station->link_check;
    check->running = true;
    check->first = *miss;
    check->misses = 1;
    check->answers = 0;
    buf_truncate(&check->reply, 0);
    size_t earlier = strspn(buf_text(reply), "\r\n"); /* the end of the reply before it */
    buf_add(&check->reply, buf_text(reply) + earlier, reply->length - earlier);
    trace_text(station, "checking whether anything else is answered");
}

void link_check_missed(struct station *station, const struct miss *miss, const struct buf *reply)
{
    struct link_check *check = &station->link_check;
    if (!check->running) {
        begin(station, miss, reply);
        return;
    }
    if (miss->op.checks_link) {
        check->turn = (check->turn + 1) % 2;
    }
    if (!wire_gives_up(station, ++check->misses)) {
        return;
    }
    struct error why = miss->op.error;
    if (why.kind != FAIL_UNREACHABLE) {
        link_explain_silence(station, &why);
    }
    if (check->first.query != CTL_COUNT) {
        withdrawal_lost_link(station, check->first.query);
    }
    link_lost(station, &why);
}

/* The miss counts against the query that failed. It counts against the operation too if no query
 * failed, or if a command went before it: a slow command would otherwise be repeated for ever. */
static void blame(struct station *station, struct miss *miss)
{
    if (miss->query != CTL_COUNT) {
        withdrawal_missed(station, miss->query, station->state.now_us - miss->started_us,
                          &station->link_check.reply);
    }
    if (miss->query != CTL_COUNT && !miss->sent_command) {
        return;
    }
    if (miss->op.kind == OP_SET) {
        readback_unanswered(station, &miss->op, miss->query != CTL_COUNT);
    } else if (miss->job && ++miss->job->misses >= WIRE_ATTEMPTS) {
        error_set(&miss->op.error, FAIL_REFUSED,
                  "The %s answers other commands, but not this one. --trace shows the bytes.",
                  station_title(station));
        job_ended(station, miss->job, &miss->op, false);
        unkey_op_ended(station, &miss->op, false);
    }
}

void link_check_unkey_answered(struct station *station, enum control cut_off, int64_t started_us)
{
    int64_t waited_us = station->state.now_us - started_us - station->wire.round_trip_us;
    if (station->state.radio.caps.far_end_retries && cut_off != CTL_COUNT &&
        waited_us >= HELD_UP_US && !station->link_check.running) {
        withdrawal_missed(station, cut_off, waited_us, &(struct buf){0});
    }
}

void link_check_answered(struct station *station)
{
    struct link_check *check = &station->link_check;
    check->misses = 0;
    if (check->running && ++check->answers == ANSWERS) {
        check->running = false;
        blame(station, &check->first);
    }
}
