#include "station/remote/series.h"

#include <stdlib.h>
#include <string.h>

/* More than the keyer holds, with those that it keeps to be shown. */
#define SYMBOL_LIMIT 16384

/* Keyer. */

/* A console needs to know only whether a symbol sounds, and not how. */
static void code_symbol(struct codec *codec, struct morse_symbol *symbol)
{
    bool silent = symbol->code[0] == '\0';
    codec_text(codec, symbol->text, sizeof symbol->text);
    codec_bool(codec, &silent);
    symbol->code[0] = silent ? '\0' : '.';
}

static void add_symbols(struct series_sent *sent, const struct keyer *keyer, struct buf *out,
                        struct codec *codec)
{
    size_t dropped =
        (size_t)min_i64((int64_t)(keyer->forgotten - sent->forgotten), (int64_t)sent->symbol_count);
    size_t kept = 0;
    while (kept < keyer->count && dropped + kept < sent->symbol_count &&
           strcmp(keyer->symbols[kept].text, sent->symbols[dropped + kept].text) == 0) {
        kept++;
    }
    sent->forgotten = keyer->forgotten;
    if (kept == keyer->count && kept == sent->symbol_count) {
        return;
    }
    codec_size(codec, &dropped, SYMBOL_LIMIT);
    codec_size(codec, &kept, SYMBOL_LIMIT);
    codec_number(codec, (int64_t)(keyer->count - kept), 0, SYMBOL_LIMIT);
    sent->symbols = must_resize(sent->symbols, keyer->count + 1, sizeof *sent->symbols);
    sent->symbol_count = keyer->count;
    for (size_t i = 0; i < keyer->count; i++) {
        sent->symbols[i] = keyer->symbols[i];
        if (i >= kept) {
            code_symbol(codec, &sent->symbols[i]);
        }
    }
    record_add(out, PART_SYMBOLS, codec->out);
}

static void take_symbols(struct codec *codec, struct keyer *keyer)
{
    size_t dropped = 0;
    size_t kept = 0;
    size_t added = 0;
    codec_size(codec, &dropped, keyer->count);
    codec_size(codec, &kept, keyer->count - dropped);
    codec_size(codec, &added, SYMBOL_LIMIT - kept);
    if (kept > 0) {
        memmove(keyer->symbols, keyer->symbols + dropped, kept * sizeof *keyer->symbols);
    }
    keyer->count = kept + added;
    keyer->symbols = must_resize(keyer->symbols, keyer->count + 1, sizeof *keyer->symbols);
    for (size_t i = kept; i < keyer->count; i++) {
        keyer->symbols[i] = (struct morse_symbol){0};
        code_symbol(codec, &keyer->symbols[i]);
    }
}

/* Sweep. */

static void fill_unread(int16_t *levels, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        levels[i] = SWEEP_UNREAD;
    }
}

/* One record for each run of readings that differ from those sent. */
static void add_levels(struct series_sent *sent, const int16_t *levels, size_t count,
                       struct buf *out, struct codec *codec)
{
    for (size_t at = 0; at < count;) {
        size_t end = at;
        while (end < count && levels[end] != sent->levels[end]) {
            end++;
        }
        if (end == at) {
            at++;
            continue;
        }
        codec_number(codec, (int64_t)at, 0, INT32_MAX);
        codec_number(codec, (int64_t)(end - at), 0, INT32_MAX);
        for (; at < end; at++) {
            sent->levels[at] = (int16_t)codec_number(codec, levels[at], SWEEP_UNREAD, INT16_MAX);
        }
        record_add(out, PART_LEVELS, codec->out);
    }
}

static void forget_levels(struct series_sent *sent, const struct sweep *sweep)
{
    sent->levels = must_resize(sent->levels, sweep->plan.grid.count + 1, sizeof *sent->levels);
    fill_unread(sent->levels, sweep->plan.grid.count);
    sent->sweep_serial = sweep->serial;
    sent->passes = 0;
}

static void add_sweep(struct series_sent *sent, const struct sweep *sweep, struct buf *out,
                      struct codec *codec)
{
    if (sent->sweep_revision == sweep->revision) {
        return;
    }
    sent->sweep_revision = sweep->revision;
    if (sent->sweep_serial != sweep->serial) {
        forget_levels(sent, sweep);
    }
    sent->passes = max_i64(sent->passes, sweep->passes - SWEEP_HISTORY);
    for (; sent->passes < sweep->passes; sent->passes++) {
        add_levels(sent, sweep_history_row(sweep, sent->passes), sweep->plan.grid.count, out,
                   codec);
        codec_number(codec, sent->passes, 0, CODEC_LARGEST);
        record_add(out, PART_PASS, codec->out);
    }
    add_levels(sent, sweep->levels, sweep->plan.grid.count, out, codec);
}

void series_begin_sweep(struct sweep *sweep)
{
    size_t count = sweep->plan.grid.count;
    sweep->levels = must_resize(sweep->levels, count, sizeof *sweep->levels);
    sweep->history = must_resize(sweep->history, count * SWEEP_HISTORY, sizeof *sweep->history);
    fill_unread(sweep->levels, count);
    fill_unread(sweep->history, count * SWEEP_HISTORY);
    sweep->passes = 0;
}

static void take_levels(struct codec *codec, struct sweep *sweep)
{
    size_t at = 0;
    size_t count = 0;
    codec_size(codec, &at, sweep->plan.grid.count);
    codec_size(codec, &count, sweep->plan.grid.count - at);
    for (size_t i = at; i < at + count; i++) {
        sweep->levels[i] = (int16_t)codec_number(codec, 0, SWEEP_UNREAD, INT16_MAX);
    }
    sweep->revision++;
}

static void take_pass(struct codec *codec, struct sweep *sweep)
{
    int64_t pass = codec_number(codec, 0, sweep->passes, INT32_MAX);
    codec->bad |= sweep->serial == 0;
    if (!codec->bad) {
        memcpy(sweep_history_row(sweep, pass), sweep->levels,
               sweep->plan.grid.count * sizeof *sweep->levels);
        sweep->passes = pass + 1;
        sweep->revision++;
    }
}

/* Scan. */

static void code_find(struct codec *codec, struct scan_find *find)
{
    codec_i64(codec, &find->freq_hz, 0, CODEC_LARGEST);
    codec_i64(codec, &find->level, -INT32_MAX, INT32_MAX);
    codec_size(codec, &find->index, INT32_MAX);
}

static void add_finds(struct series_sent *sent, const struct scan_status *scan, struct buf *out,
                      struct codec *codec)
{
    if (scan->finds - sent->finds > SCAN_FINDS_KEPT) {
        sent->finds = scan->finds - SCAN_FINDS_KEPT;
    }
    for (; sent->finds < scan->finds; sent->finds++) {
        size_t place = sent->finds % SCAN_FINDS_KEPT;
        struct scan_find find = scan->found[place];
        codec_size(codec, &place, SCAN_FINDS_KEPT - 1);
        code_find(codec, &find);
        record_add(out, PART_FIND, codec->out);
    }
}

static void take_find(struct codec *codec, struct scan_status *scan)
{
    size_t place = 0;
    codec_size(codec, &place, SCAN_FINDS_KEPT - 1);
    code_find(codec, &scan->found[place]);
}

/* All three. */

void series_begin(struct series_sent *sent, const struct station_state *state)
{
    *sent = (struct series_sent){.finds = state->scan.finds};
    forget_levels(sent, &state->sweep);
    sent->passes = max_i64(state->sweep.passes - 1, 0);
}

void series_add_changes(struct series_sent *sent, const struct station_state *state,
                        struct buf *out)
{
    struct buf fields = {0};
    struct codec codec = {.out = &fields};
    add_symbols(sent, &state->keyer, out, &codec);
    add_sweep(sent, &state->sweep, out, &codec);
    add_finds(sent, &state->scan, out, &codec);
    buf_free(&fields);
}

void series_free(struct series_sent *sent)
{
    free(sent->symbols);
    free(sent->levels);
}

bool series_take(struct record *record, struct station_state *state)
{
    switch (record->type) {
    case PART_SYMBOLS:
        take_symbols(&record->fields, &state->keyer);
        return true;
    case PART_LEVELS:
        take_levels(&record->fields, &state->sweep);
        return true;
    case PART_PASS:
        take_pass(&record->fields, &state->sweep);
        return true;
    case PART_FIND:
        take_find(&record->fields, &state->scan);
        return true;
    default:
        return false;
    }
}
