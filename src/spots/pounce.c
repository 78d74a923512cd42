#include "spots/pounce.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"

/* A station is tuned in within the first distance, and left beyond the second. */
struct reach {
    int64_t tuned_in_hz;
    int64_t left_hz;
};

static struct station *station_of(const struct pounce *pounce)
{
    return pounce->op->contest_log->station;
}

static enum contact_mode listening_mode(const struct pounce *pounce)
{
    return contact_mode_of(tuning_mode(station_of(pounce)));
}

static struct reach reach_of(const struct pounce *pounce)
{
    return contest_mode_group(listening_mode(pounce)) == MODES_PHONE ? (struct reach){1000, 1500}
                                                                     : (struct reach){300, 500};
}

int64_t pounce_dial_hz(const struct station *station)
{
    return values_own(station, tuning_freq_control(station));
}

bool pounce_is_running(const struct pounce *pounce)
{
    return pounce->op->style == OPERATING_RUN && pounce->op->running_on_hz != 0;
}

bool pounce_is_run_frequency(const struct pounce *pounce, int64_t hz)
{
    int64_t run_hz = pounce->op->called_on_hz;
    return run_hz != 0 && llabs(hz - run_hz) <= reach_of(pounce).tuned_in_hz;
}

bool pounce_is_same(const struct spot *a, const struct spot *b)
{
    return llabs(a->freq_hz - b->freq_hz) <= SPOT_SAME_HZ &&
           strcmp(a->call.text, b->call.text) == 0;
}

struct spot_verdict pounce_verdict(struct pounce *pounce, const struct spot *spot)
{
    return spot_worth_of(&pounce->verdicts, pounce->op->contest_log, spot);
}

static struct spot heard_now(const struct pounce *pounce, const struct call_sign *call)
{
    return (struct spot){.call = *call,
                         .freq_hz = pounce_dial_hz(station_of(pounce)),
                         .source = SPOT_OWN,
                         .mode = listening_mode(pounce)};
}

static void add_mark(struct pounce *pounce, struct spot mark, int64_t utc_s)
{
    mark.heard_utc_s = utc_s;
    mark.spotter = pounce->op->contest_log->callsign;
    spot_map_add(pounce->map, &mark);
}

/* A caller does not stay on our frequency, so each takes the place of the one before. */
static void replace_run_mark(struct pounce *pounce, struct spot *mark)
{
    const struct spot *earlier = spot_map_find(pounce->map, &pounce->run_mark);
    if (earlier && pounce_is_same(earlier, &pounce->run_mark) &&
        llabs(earlier->freq_hz - mark->freq_hz) <= reach_of(pounce).left_hz) {
        spot_map_remove(pounce->map, (size_t)(earlier - pounce->map->spots));
    }
    text_copy(mark->comment, sizeof mark->comment, "called you");
    pounce->run_mark = *mark;
}

/* A station that has just been worked is not offered until the dial has been away. */
static void mark_contact(void *context, const struct call_sign *call, int64_t utc_s)
{
    struct pounce *pounce = context;
    struct operating *op = pounce->op;
    struct spot mark = heard_now(pounce, call);
    if (mark.freq_hz == 0) {
        return;
    }
    if (op->style == OPERATING_RUN &&
        pounce_is_run_frequency(pounce, contest_log_now(op->contest_log, 0).freq_hz)) {
        replace_run_mark(pounce, &mark);
    }
    add_mark(pounce, mark, utc_s);
    pounce->typed_needs_mark &= strcmp(call->text, pounce->typed.call.text) != 0;
    pounce->here = mark;
    pounce->here_on_hz = mark.freq_hz;
    op->offer = (struct call_offer){*call, .declined = true};
}

/* Otherwise the miscopied call would show as a new station. A mark from another time is not this
 * contact's. */
static void rename_mark(void *context, const struct contact *contact, const struct call_sign *from,
                        const struct call_sign *to)
{
    enum { LOGGED_TIME_STEP_S = 60 };
    struct pounce *pounce = context;
    const struct spot *found =
        spot_map_find(pounce->map, &(struct spot){*from, contact->freq_hz, .mode = contact->mode});
    if (!found || found->source != SPOT_OWN ||
        llabs(found->heard_utc_s - contact->utc_s) >= LOGGED_TIME_STEP_S) {
        return;
    }
    struct spot mark = *found;
    if (pounce_is_same(&mark, &pounce->run_mark)) {
        pounce->run_mark.call = *to;
    }
    if (pounce_is_same(&mark, &pounce->here)) {
        pounce->here.call = pounce->op->offer.call = *to;
    }
    spot_map_remove(pounce->map, (size_t)(found - pounce->map->spots));
    mark.call = *to;
    spot_map_add(pounce->map, &mark);
}

/* In split the operator listens now on one VFO, and now on the other. */
static bool has_left(const struct pounce *pounce, int64_t hz)
{
    const struct station *station = station_of(pounce);
    int64_t left_hz = reach_of(pounce).left_hz;
    int64_t sending_hz = contest_log_now(pounce->op->contest_log, 0).freq_hz;
    bool on_other_vfo = tuning_in_split(station, station_state(station)->values.now) &&
                        llabs(sending_hz - hz) <= left_hz;
    return llabs(pounce_dial_hz(station) - hz) > left_hz && !on_other_vfo;
}

static bool is_whole_call(const struct call_sign *typed)
{
    struct call_sign parsed;
    return calls_is_complete(typed->text) && calls_parse(typed->text, &parsed, &(struct error){0});
}

static void mark_typed_call(struct pounce *pounce, int64_t utc_s)
{
    if (pounce->typed_needs_mark) {
        add_mark(pounce, pounce->typed, utc_s);
    }
    pounce->typed_needs_mark = false;
}

static void note_typed_call(struct pounce *pounce)
{
    pounce->typed = heard_now(pounce, &pounce->op->entry.call);
    pounce->typed_needs_mark = !pounce_is_running(pounce) && is_whole_call(&pounce->typed.call);
}

/* Once our exchange has gone out the contact is nearly made, and the fields must keep it. */
static void wipe_typed_call(struct pounce *pounce)
{
    struct operating *op = pounce->op;
    if (!op->revisit.active && !pounce->typed_is_answered && is_whole_call(&op->entry.call)) {
        operating_cancel(op);
    }
}

static bool has_typed_exchange(const struct entry *entry)
{
    for (int at = 0; at < FIELD_LIMIT; at++) {
        if (*entry_text(entry, at) && !entry_is_filled_in(entry, at)) {
            return true;
        }
    }
    return false;
}

/* A call that has been changed since the last turn belongs to the new frequency. One that has gone
 * was wiped by the command that tuned. */
static void follow_typed_call(struct pounce *pounce, int64_t utc_s)
{
    const struct entry *entry = &pounce->op->entry;
    if (pounce->op->revisit.active) {
        return;
    }
    bool is_same = strcmp(entry->call.text, pounce->typed.call.text) == 0;
    /* The entry itself forgets what was sent once the dial has moved. */
    pounce->typed_is_answered =
        *entry->call.text && (pounce->typed_is_answered || (entry->said & SAID_EXCHANGE));
    if (pounce->typed_needs_mark && (is_same || !*entry->call.text) && pounce->op->attended &&
        !transmit_active(station_of(pounce)) && has_left(pounce, pounce->typed.freq_hz)) {
        mark_typed_call(pounce, utc_s);
        if (!has_typed_exchange(entry)) {
            wipe_typed_call(pounce);
        }
    }
    if (strcmp(entry->call.text, pounce->typed.call.text) != 0) {
        note_typed_call(pounce);
    }
}

static bool may_be_here(const struct pounce *pounce, const struct spot *spot)
{
    return !pounce_is_same(spot, &pounce->run_mark) &&
           strcmp(spot->call.text, pounce->op->contest_log->callsign.text) != 0;
}

/* While the dial rests the station stays the same, so that a spot which arrives just before Space
 * cannot change what is taken. */
static const struct spot *find_here(const struct pounce *pounce, int64_t dial_hz)
{
    const struct spot_map *map = pounce->map;
    int64_t reach_hz = reach_of(pounce).tuned_in_hz;
    const struct spot *best = NULL;
    for (size_t i = spot_map_first_from(map, dial_hz - reach_hz);
         i < map->count && map->spots[i].freq_hz <= dial_hz + reach_hz; i++) {
        const struct spot *spot = &map->spots[i];
        if (!may_be_here(pounce, spot)) {
            continue;
        }
        if (dial_hz == pounce->here_on_hz && strcmp(spot->call.text, pounce->here.call.text) == 0) {
            return spot;
        }
        int64_t nearer_hz =
            best ? llabs(best->freq_hz - dial_hz) - llabs(spot->freq_hz - dial_hz) : 1;
        if (nearer_hz > 0 || (nearer_hz == 0 && spot->heard_utc_s >= best->heard_utc_s)) {
            best = spot;
        }
    }
    return best;
}

static void update_offer(struct pounce *pounce)
{
    struct operating *op = pounce->op;
    bool offers = op->attended ? !pounce_is_running(pounce) : pounce->hopped_here;
    struct call_sign call = offers ? pounce->here.call : (struct call_sign){""};
    if (strcmp(call.text, op->offer.call.text) != 0) {
        op->offer = (struct call_offer){call};
    }
}

static void follow_station(struct pounce *pounce)
{
    int64_t dial_hz = pounce_dial_hz(station_of(pounce));
    const struct spot *here = find_here(pounce, dial_hz);
    pounce->hopped_here &= here && strcmp(here->call.text, pounce->here.call.text) == 0;
    pounce->here = here ? *here : (struct spot){0};
    pounce->here_on_hz = dial_hz;
    update_offer(pounce);
}

bool pounce_end_split(struct pounce *pounce, struct error *error)
{
    struct station *station = station_of(pounce);
    struct pounce_split split = pounce->split;
    pounce->split.dial_hz = 0;
    return split.dial_hz == 0 || station_value(station, split.control) == 0 ||
           station_set(station, split.control, 0, error);
}

/* Whether the VFOs are swapped, so that the operator listens to the callers. */
static bool listens_to_pile_up(const struct pounce *pounce)
{
    enum { PILE_UP_REACH_HZ = 20000 };
    const struct pounce_split *split = &pounce->split;
    int64_t sending_hz = contest_log_now(pounce->op->contest_log, 0).freq_hz;
    int64_t from_station_hz = llabs(sending_hz - split->dial_hz);
    return split->control == CTL_SPLIT && from_station_hz <= reach_of(pounce).left_hz &&
           from_station_hz < llabs(sending_hz - split->spot.listens_hz) &&
           llabs(pounce_dial_hz(station_of(pounce)) - split->spot.listens_hz) <= PILE_UP_REACH_HZ;
}

/* On a crowded band the next station is offered before the last is out of reach. */
static bool is_on_neighbour(const struct pounce *pounce, int64_t dial_hz)
{
    const struct spot *here = find_here(pounce, dial_hz);
    const struct spot *left = &pounce->split.spot;
    return here && !*pounce->op->entry.call.text && dial_hz != pounce->split.dial_hz &&
           llabs(here->freq_hz - left->freq_hz) > SPOT_SAME_HZ &&
           strcmp(here->call.text, left->call.text) != 0;
}

static bool has_left_split(const struct pounce *pounce)
{
    int64_t dial_hz = pounce_dial_hz(station_of(pounce));
    return pounce->split.dial_hz != 0 && !listens_to_pile_up(pounce) &&
           (llabs(dial_hz - pounce->split.dial_hz) > reach_of(pounce).left_hz ||
            is_on_neighbour(pounce, dial_hz));
}

/* Otherwise the next call, or CQ, would go out on the pile-up that was left. */
static void follow_split(struct pounce *pounce)
{
    struct station *station = station_of(pounce);
    struct error error;
    if (pounce->split.dial_hz == 0 || transmit_active(station)) {
        return;
    }
    bool is_over = station_value(station, pounce->split.control) == 0 || has_left_split(pounce);
    if (is_over && !pounce_end_split(pounce, &error)) {
        station_notice(station, NOTICE_WARNING, "The split is still on: %s", error.text);
    }
}

/* One line of commands, or one packet of a client, can tune and key before the next turn. */
static bool end_split_that_was_left(void *context, struct error *error)
{
    struct pounce *pounce = context;
    if (!has_left_split(pounce)) {
        return true;
    }
    if (transmit_active(station_of(pounce))) {
        return FAIL(error, FAIL_REFUSED,
                    "This would still go where %s listens. Send it when the transmission is over.",
                    pounce->split.spot.call.text);
    }
    return pounce_end_split(pounce, error);
}

void pounce_init(struct pounce *pounce, struct operating *op, struct spot_map *map)
{
    *pounce = (struct pounce){.op = op, .map = map};
    op->contest_log->listener = (struct contact_listener){pounce, mark_contact, rename_mark};
    station_set_transmit_preparer(station_of(pounce),
                                  (struct transmit_preparer){pounce, end_split_that_was_left});
}

void pounce_free(struct pounce *pounce)
{
    pounce->op->contest_log->listener = (struct contact_listener){0};
    station_set_transmit_preparer(station_of(pounce), (struct transmit_preparer){0});
    spot_worth_free(&pounce->verdicts);
}

void pounce_follow(struct pounce *pounce, int64_t utc_s)
{
    const struct station *station = station_of(pounce);
    if (!link_ready(station) || tuning_freq(station) == 0 || transmit_holds_dial(station) ||
        values_borrowed(station, BORROWER_STEPPER)) {
        return;
    }
    follow_split(pounce);
    operating_follow_dial(pounce->op);
    follow_typed_call(pounce, utc_s);
    follow_station(pounce);
}

void pounce_arrive(struct pounce *pounce, const struct spot *spot, int64_t utc_s)
{
    struct operating *op = pounce->op;
    bool is_typed = strcmp(spot->call.text, op->entry.call.text) == 0;
    pounce->here = *spot;
    pounce->here_on_hz = pounce_dial_hz(station_of(pounce));
    pounce->hopped_here = true;
    if (!is_typed) {
        mark_typed_call(pounce, utc_s);
        wipe_typed_call(pounce);
    }
    note_typed_call(pounce);
    op->offer = (struct call_offer){0};
    pounce_follow(pounce, utc_s);
}
