/* What comes from a radio and from network clients. The first byte of an input picks the radio. */
#include "support/check.h"

#include "fuzz/target.h"

#include "radio/registry.h"
#include "server/cwdaemon/cwdaemon.h"
#include "server/rigctld/session.h"
#include "support/rig.h"

enum { SIMULATED = 7, DRIVERS = 8, SEPARATOR = 0xFE, MOST_PIECES = 64 };

struct pieces {
    const uint8_t *at;
    const uint8_t *end;
    size_t count;
};

static bool next_piece(struct pieces *pieces, const uint8_t **piece, size_t *length)
{
    if (pieces->at >= pieces->end || pieces->count++ == MOST_PIECES) {
        return false;
    }
    const uint8_t *cut = memchr(pieces->at, SEPARATOR, (size_t)(pieces->end - pieces->at));
    *piece = pieces->at;
    *length = (size_t)((cut ? cut : pieces->end) - pieces->at);
    pieces->at = cut ? cut + 1 : pieces->end;
    return true;
}

/* Each piece answers one exchange. With bit 3 of the first byte, a simulator has connected first.
 */
void target_replies(const uint8_t *bytes, size_t length)
{
    if (length == 0) {
        return;
    }
    size_t which = bytes[0] % DRIVERS;
    struct rig *rig = rig_create(registry_at(which)->name, sim_radio_name(which % SIMULATED));
    struct station *station = &rig->station;
    struct pieces pieces = {bytes + 1, bytes + length};
    struct job job = {0};
    struct error error;
    if ((bytes[0] & 8) && which < SIMULATED) {
        assert_true(rig_connect(rig));
    }
    station_connect(station, true);
    station->state.options.polls_continuously = rig->cut = true;
    station_submit(
        station, &job,
        &(struct radio_op){.kind = OP_GET_TEXT + (bytes[0] >> 4), .value = 1, .text = "e"}, &error);
    for (const uint8_t *piece; next_piece(&pieces, &piece, &length);) {
        int64_t end_us = rig->now_us + US_PER_S;
        do {
            rig_step(rig, end_us);
        } while (station->wire.await == AWAIT_NOTHING && rig->now_us < end_us);
        station_receive(station, piece, length);
        assert_in_range(tuning_mode(station), 0, MODE_UNKNOWN);
        assert_int_equal(station->state.tx.serial, 0);
    }
    rig_run_ms(rig, 500);
    station_release_job(station, &job);
    rig_destroy(rig);
}

static struct rig *serving_rig(uint8_t choice)
{
    struct rig *rig = rig_start(sim_radio_name(choice % SIMULATED));
    rig->station.state.options.polls_continuously = true;
    rig->station.state.options.has_line[LINE_KEY] = choice & 0x80;
    return rig;
}

static void assert_unkeys(struct rig *rig)
{
    rig_run_ms(rig, 1500);
    assert_false(rig_on_air(rig) || rig->lines[LINE_KEY]);
    assert_int_equal(rig_get(rig, "forbidden") + rig_get(rig, "flash-writes"), 0);
    rig_destroy(rig);
}

void target_rigctld(const uint8_t *bytes, size_t length)
{
    if (length == 0) {
        return;
    }
    struct rig *rig = serving_rig(bytes[0]);
    struct client_tx shared = {.station = &rig->station};
    struct pieces pieces = {bytes + 1, bytes + length};
    struct session client;
    enum session_state state = SESSION_NEEDS_INPUT;
    session_open(&client, &shared, "fuzz");
    for (const uint8_t *piece; state != SESSION_OVER && next_piece(&pieces, &piece, &length);) {
        session_feed(&client, piece, length);
        for (int turn = 0; turn < 40 && (state = session_run(&client)) != SESSION_NEEDS_INPUT &&
                           state != SESSION_OVER;
             turn++) {
            rig_run_ms(rig, state == SESSION_WAITING ? 20 : 0);
        }
        assert_true(client.output.length == 0 ||
                    client.output.data[client.output.length - 1] == '\n');
        buf_truncate(&client.output, 0);
    }
    if (client.quit) {
        station_stop(&rig->station);
    }
    session_close(&client);
    assert_unkeys(rig);
}

static void take_reply(void *context, const struct address *peer, const char *text)
{
    (void)context;
    (void)peer;
    assert_contains(text, "\r\n");
}

void target_cwdaemon(const uint8_t *bytes, size_t length)
{
    if (length == 0) {
        return;
    }
    struct rig *rig = serving_rig(bytes[0]);
    struct client_tx shared = {.station = &rig->station};
    struct pieces pieces = {bytes + 1, bytes + length};
    struct cwdaemon daemon;
    struct address peer;
    struct error error;
    assert_true(address_parse("6789", &peer, &error));
    cwdaemon_open(&daemon, &shared, take_reply, NULL);
    for (const uint8_t *piece; next_piece(&pieces, &piece, &length);) {
        cwdaemon_receive(&daemon, &peer, piece, length);
        rig_run_ms(rig, 70);
        cwdaemon_tick(&daemon);
    }
    cwdaemon_close(&daemon);
    assert_unkeys(rig);
}

/* Each piece seems to come from a WinKeyer that is starting or sending. */
void target_winkeyer(const uint8_t *bytes, size_t length)
{
    if (length == 0) {
        return;
    }
    struct rig *rig = serving_rig(bytes[0]);
    struct pieces pieces = {bytes + 1, bytes + length};
    struct error error;
    rig_add_winkeyer(rig, "fuzz", bytes[0] & 0x40 ? "version 10" : "");
    station_set(&rig->station, CTL_MODE_A, MODE_CW, &error);
    for (const uint8_t *piece; next_piece(&pieces, &piece, &length);) {
        station_send(&rig->station, "E<AR> <+4>A", JOIN_TIGHT, &(struct tx_owner){0}, &error);
        rig_run_ms(rig, 150);
        winkeyer_feed_receive(&rig->station, piece, length);
    }
    station_stop(&rig->station);
    rig_run_ms(rig, 5000); /* After false reports it may finish the few symbols that it has. */
    assert_false(rig_winkeyer_get(rig, "transmitting"));
    assert_unkeys(rig);
}
