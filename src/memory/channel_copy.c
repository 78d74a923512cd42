#include "memory/channel_copy.h"

enum { MOST_REREADS = 3 };

void channel_all(const struct station *station, struct channel_set *set)
{
    const struct radio_caps *caps = station_caps(station);
    *set = (struct channel_set){.first = caps->first_channel,
                                .count = (int)min_i64(caps->channel_count, CHANNEL_LIMIT)};
}

int channel_count_used(const struct channel_set *set)
{
    int used = 0;
    for (int i = 0; i < set->count; i++) {
        used += set->records[i].used;
    }
    return used;
}

enum async_status channel_await_link(struct station *station, struct error *error)
{
    if (job_is_service(station, OP_READ_CHANNEL)) {
        return ASYNC_DONE;
    }
    station_connect(station, true);
    if (link_require(station, error)) {
        return ASYNC_DONE;
    }
    return station_state(station)->link.trouble.kind == FAIL_NONE ? ASYNC_WAIT : ASYNC_FAILED;
}

void channel_start(struct channel_copy *copy, const struct station *station, enum channel_task task)
{
    copy->task = task;
    bool writes = task == CHANNEL_WRITE || task == CHANNEL_RESTORE;
    copy->stage = writes ? STAGE_WRITING : STAGE_READING;
    copy->running = true;
    copy->at = copy->rereads = 0;
    copy->stops = station_state(station)->tx.stops;
}

void channel_stop(struct channel_copy *copy, struct station *station)
{
    station_release_job(station, &copy->job);
    copy->running = false;
}

static bool same_record(const struct radio_channel *a, const struct radio_channel *b)
{
    bool same = a->split == b->split && a->skip == b->skip && a->tone_on == b->tone_on &&
                a->tone_tenths_hz == b->tone_tenths_hz && a->filter_hz == b->filter_hz &&
                a->cw_filter_hz == b->cw_filter_hz;
    for (size_t i = 0; i < COUNT_OF(a->vfo); i++) {
        same &= a->vfo[i].freq_hz == b->vfo[i].freq_hz && a->vfo[i].mode == b->vfo[i].mode &&
                a->vfo[i].shift_hz == b->vfo[i].shift_hz;
    }
    return a->used == b->used && (same || !a->used);
}

static void advance(struct channel_copy *copy)
{
    copy->rereads = 0;
    if (copy->stage != STAGE_COMMITTING && ++copy->at < copy->set.count) {
        return;
    }
    copy->at = 0;
    if (copy->stage == STAGE_WRITING) {
        copy->stage = STAGE_CHECKING;
    } else {
        bool commit = copy->stage == STAGE_CHECKING && copy->task == CHANNEL_RESTORE;
        copy->stage = commit ? STAGE_COMMITTING : STAGE_OVER;
    }
}

/* Takes the result of the job that has ended. A read that differs may be the wire's fault. */
static bool take(struct channel_copy *copy, struct error *error)
{
    struct radio_channel *record = &copy->set.records[copy->at];
    const struct radio_channel *read = &copy->job.op.channel;
    bool good = copy->stage != STAGE_CHECKING || same_record(record, read);
    if (copy->stage == STAGE_READING) {
        bool confirmed = copy->rereads == 0 ? !read->used : same_record(record, read);
        good = copy->task != CHANNEL_BACKUP || confirmed;
        *record = *read;
    }
    if (good) {
        advance(copy);
    }
    if (good || copy->rereads++ < MOST_REREADS) {
        return true;
    }
    return FAIL(error, FAIL_REFUSED, "Channel %d %s. Check the cable and try again.",
                copy->set.first + copy->at,
                copy->stage == STAGE_READING ? "reads differently each time"
                                             : "does not read back as it was written");
}

static bool submit(struct channel_copy *copy, struct station *station, struct error *error)
{
    static const enum op_kind kinds[] = {[STAGE_READING] = OP_READ_CHANNEL,
                                         [STAGE_WRITING] = OP_WRITE_CHANNEL,
                                         [STAGE_CHECKING] = OP_READ_CHANNEL,
                                         [STAGE_COMMITTING] = OP_COMMIT_CHANNELS};
    struct radio_op op = {.kind = kinds[copy->stage], .value = copy->set.first + copy->at};
    if (copy->stage == STAGE_WRITING) {
        op.channel = copy->set.records[copy->at];
    }
    return station_submit(station, &copy->job, &op, error);
}

enum async_status channel_step(struct channel_copy *copy, struct station *station,
                               struct error *error)
{
    bool good = true;
    if (copy->job.state == JOB_FAILED) {
        *error = copy->job.op.error;
        good = false;
    } else if (station_state(station)->tx.stops != copy->stops && copy->stage != STAGE_COMMITTING) {
        good = FAIL(error, FAIL_REFUSED, "Stopped at channel %d.", copy->set.first + copy->at);
    } else if (copy->job.state != JOB_QUEUED) {
        if (copy->job.state == JOB_DONE) {
            good = take(copy, error);
        }
        if (good && copy->stage != STAGE_OVER) {
            good = submit(copy, station, error);
        }
    }
    if (good && copy->stage != STAGE_OVER) {
        return ASYNC_WAIT;
    }
    channel_stop(copy, station);
    return good ? ASYNC_DONE : ASYNC_FAILED;
}

int channel_percent(const struct channel_copy *copy)
{
    if (copy->stage == STAGE_COMMITTING || copy->stage == STAGE_OVER) {
        return 100;
    }
    int percent = 100 * copy->at / copy->set.count;
    if (copy->stage == STAGE_READING) {
        return percent;
    }
    return percent / 2 + (copy->stage == STAGE_CHECKING ? 50 : 0);
}
