#include "spots/spot_csv.h"

#include <stdlib.h>
#include <string.h>

#include "base/csv.h"
#include "base/text.h"

#define TITLE "rigcon band map version "
#define VERSION 1

enum column { CALL, FREQ, HEARD, SOURCE, MARKED, MODE, LISTENS, SPOTTER, COMMENT, COLUMN_COUNT };

static const struct csv_column columns[COLUMN_COUNT] = {
    [CALL] = {"Call", true},     [FREQ] = {"Frequency", true}, [HEARD] = {"Heard", true},
    [SOURCE] = {"Source", true}, [MARKED] = {"Marked"},        [MODE] = {"Mode"},
    [LISTENS] = {"Listens"},     [SPOTTER] = {"Spotter"},      [COMMENT] = {"Comment"},
};

void spot_csv_write(const struct spot_map *map, struct buf *out)
{
    buf_printf(out, "# " TITLE "%d\n", VERSION);
    for (size_t i = 0; i < COLUMN_COUNT; i++) {
        buf_printf(out, "%s%c", columns[i].names, i + 1 < COLUMN_COUNT ? ',' : '\n');
    }
    for (const struct spot *spot = map->spots; map->count && spot < map->spots + map->count;
         spot++) {
        buf_printf(out, "%s,%lld,%lld,%s,%s,%s,%s,%s,", spot->call.text, (long long)spot->freq_hz,
                   (long long)spot->heard_utc_s, spot_source_names[spot->source],
                   spot->marked ? "yes" : "no", spot->mode ? contact_mode_code(spot->mode) : "",
                   spot->listens_hz ? number_text(spot->listens_hz, 0).text : "",
                   spot->spotter.text);
        csv_add_text(out, spot->comment);
        buf_add_char(out, '\n');
    }
}

static bool read_source(const char *cell, enum spot_source *source)
{
    for (*source = SPOT_OWN; *source < SPOT_DEMO; ++*source) {
        if (text_equal(cell, spot_source_names[*source])) {
            return true;
        }
    }
    return false;
}

static bool read_mode(const char *cell, enum contact_mode *mode)
{
    for (*mode = CONTACT_DATA; *mode != CONTACT_NO_MODE; --*mode) {
        if (text_equal(cell, contact_mode_code(*mode))) {
            return true;
        }
    }
    return !*cell;
}

static bool read_spotter(const char *cell, struct call_sign *spotter)
{
    *spotter = calls_fold(cell);
    return strspn(spotter->text, "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789/") == strlen(cell);
}

static void read_comment(const char *cell, char comment[SPOT_COMMENT_SIZE])
{
    struct buf text = {0};
    struct buf safe = {0};
    csv_take_text(&text, cell);
    text_add_safe(&safe, buf_text(&text), true);
    text_copy(comment, SPOT_COMMENT_SIZE, buf_text(&safe));
    text_trim(comment);
    buf_free(&text);
    buf_free(&safe);
}

static bool read_cell(enum column column, const char *cell, struct spot *spot)
{
    switch (column) {
    case CALL:
        return calls_parse(cell, &spot->call, &(struct error){0});
    case FREQ:
        return csv_parse_int(cell, SPOT_LOWEST_HZ, SPOT_HIGHEST_HZ, &spot->freq_hz);
    case HEARD:
        return csv_parse_int(cell, 0, INT64_MAX / 2, &spot->heard_utc_s);
    case SOURCE:
        return read_source(cell, &spot->source);
    case MARKED:
        return !*cell || csv_parse_flag(cell, &spot->marked);
    case MODE:
        return read_mode(cell, &spot->mode);
    case LISTENS:
        return !*cell || (csv_parse_int(cell, SPOT_LOWEST_HZ, SPOT_HIGHEST_HZ, &spot->listens_hz) &&
                          band_at(spot->listens_hz) == band_at(spot->freq_hz));
    case SPOTTER:
        return read_spotter(cell, &spot->spotter);
    default:
        read_comment(cell, spot->comment);
        return true;
    }
}

static bool read_row(const struct csv_reader *reader, struct spot *spot, struct error *error)
{
    for (enum column column = 0; column < COLUMN_COUNT; column++) {
        if (!read_cell(column, csv_cell(reader, column), spot)) {
            error_set(error, FAIL_INVALID, "'%.40s' does not belong there.",
                      csv_cell(reader, column));
            csv_blame(reader, column, error);
            return false;
        }
    }
    return true;
}

static bool read_rows(struct csv_reader *reader, int64_t now_utc_s, struct spot_map *map,
                      struct error *error)
{
    bool whole = true;
    struct error later;
    enum csv_step step;
    while ((step = csv_next(reader, whole ? error : &later)) == CSV_ROW) {
        struct spot spot = {0};
        if (!read_row(reader, &spot, whole ? error : &later)) {
            whole = false;
            continue;
        }
        /* After the clock has been put back, it would never expire, nor yield to a new report. */
        spot.heard_utc_s = min_i64(spot.heard_utc_s, now_utc_s);
        spot_map_add(map, &spot);
    }
    return whole && step == CSV_END;
}

static bool check_version(const char *text, struct error *error)
{
    const char *title = memmem(text, strcspn(text, "\n"), TITLE, strlen(TITLE));
    long version = title ? strtol(title + strlen(TITLE), NULL, 10) : VERSION;
    return version <= VERSION ||
           FAIL(error, FAIL_UNSUPPORTED, "It is from a later rigcon. Use that one, or remove it.");
}

bool spot_csv_read(const void *bytes, size_t length, int64_t now_utc_s, struct spot_map *map,
                   struct error *error)
{
    struct buf text = {0};
    struct csv_reader *reader = must_alloc(sizeof *reader);
    bool good = length == 0 ||
                (csv_decode(bytes, length, &text, error) && check_version(buf_text(&text), error) &&
                 csv_open(reader, &text, columns, COLUMN_COUNT, error) &&
                 read_rows(reader, now_utc_s, map, error));
    csv_close(reader);
    free(reader);
    buf_free(&text);
    return good;
}
