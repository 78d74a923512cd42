/* What a cluster node sends, and the band map's file. */
#include "support/check.h"

#include "fuzz/target.h"

#include "base/clock.h"
#include "spots/cluster_session.h"
#include "spots/skimmer_tally.h"
#include "spots/spot_csv.h"

#define NOW_UTC_S 1792586100 /* 21 October 2026, 12:35 */

struct gathered {
    struct spot_map map;
    struct skimmer_tally tally;
};

static void assert_printable(const char *text, const char *also)
{
    for (; *text; text++) {
        assert_true((*text >= ' ' && *text <= '~') || strchr(also, *text));
    }
}

static void assert_sound(const struct spot *spot)
{
    struct call_sign call;
    assert_true(calls_parse(spot->call.text, &call, &(struct error){0}));
    assert_in_range(spot->freq_hz, SPOT_LOWEST_HZ, SPOT_HIGHEST_HZ);
    assert_true(spot->heard_utc_s <= NOW_UTC_S);
    assert_true(!spot->listens_hz || band_at(spot->listens_hz) == band_at(spot->freq_hz));
    assert_printable(spot->spotter.text, "");
    assert_printable(spot->comment, "");
}

static void assert_no_formula(const char *csv)
{
    bool quoted = false;
    for (const char *at = csv; at[0] && at[1]; at++) {
        quoted ^= *at == '"';
        if (!quoted && (*at == ',' || *at == '\n')) {
            assert_null(strchr("=+-@", at[at[1] == '"' ? 2 : 1]));
        }
    }
}

static void assert_reads_back(const struct spot_map *map)
{
    struct buf text = {0};
    struct spot_map again = {0};
    struct error error;
    for (size_t i = 0; i < map->count; i++) {
        assert_sound(&map->spots[i]);
        assert_true(i == 0 || map->spots[i - 1].freq_hz <= map->spots[i].freq_hz);
    }
    spot_csv_write(map, &text);
    assert_no_formula(text.data);
    if (!spot_csv_read(text.data, text.length, NOW_UTC_S, &again, &error)) {
        fail_msg("%s\n%s", error.text, text.data);
    }
    assert_true(again.count <= map->count && (again.count > 0) == (map->count > 0));
    if (map->count == 1) {
        assert_string_equal(again.spots[0].comment, map->spots[0].comment);
    }
    spot_map_free(&again);
    buf_free(&text);
}

static void gather(void *context, const struct spot_report *report)
{
    struct gathered *gathered = context;
    assert_sound(&report->spot);
    assert_in_range(skimmer_tally_add(&gathered->tally, &report->spot), 1, SKIMMER_TALLY_MOST);
    if (report->spot.heard_utc_s + SPOT_LONGEST_LIFE_S > NOW_UTC_S) {
        spot_map_add(&gathered->map, &report->spot);
    }
}

/* Whatever the node says, it gets only refusals, and our own three lines once each. */
static void assert_nothing_else_was_sent(const struct buf *sent)
{
    const char *lines[] = {"N0CALL\r\n", "secret\r\n", "filter\r\n"};
    for (size_t at = 0; at < sent->length;) {
        size_t length = sent->data[at] == '\377' ? 3 : 0;
        for (size_t i = 0; i < COUNT_OF(lines) && !length; i++) {
            if (lines[i] && strncmp(sent->data + at, lines[i], strlen(lines[i])) == 0) {
                length = strlen(lines[i]);
                lines[i] = NULL;
            }
        }
        assert_true(length > 0);
        at += length;
    }
}

/* A tilde stands for a pause. */
void target_cluster(const uint8_t *bytes, size_t length)
{
    struct gathered gathered = {0};
    struct cluster_login login = {"N0CALL", "secret"};
    struct cluster_session session = {.login = &login, .context = &gathered, .spotted = gather};
    int64_t now_us = US_PER_S;
    buf_add_text(&login.commands, "filter\n");
    cluster_session_start(&session, now_us);
    for (size_t i = 0; i < length && session.failure.kind == FAIL_NONE; i++) {
        if (bytes[i] == '~' && now_us < 100 * US_PER_S) {
            now_us += US_PER_S;
        } else {
            cluster_session_receive(&session, &bytes[i], 1, now_us, NOW_UTC_S);
        }
        cluster_session_tick(&session, now_us);
    }
    cluster_session_lost(&session, 0);
    assert_printable(session.failure.text, "");
    assert_printable(buf_text(&session.answer), "\n");
    assert_lacks(session.failure.text, "secret");
    assert_lacks(buf_text(&session.answer), "secret");
    assert_nothing_else_was_sent(&session.unsent);
    assert_reads_back(&gathered.map);
    cluster_session_free(&session);
    buf_free(&login.commands);
    skimmer_tally_free(&gathered.tally);
    spot_map_free(&gathered.map);
}

void target_spots(const uint8_t *bytes, size_t length)
{
    struct spot_map map = {0};
    struct error error = {0};
    assert_true(spot_csv_read(bytes, length, NOW_UTC_S, &map, &error) || *error.text);
    assert_reads_back(&map);
    spot_map_free(&map);
}
