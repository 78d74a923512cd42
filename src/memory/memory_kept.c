#include "memory/memory_kept.h"

#include <string.h>

#include "base/text.h"
#include "memory/memory_parse.h"

/* In the list's texts the cells are joined by this, which no cell can hold. */
#define JOINT "\t"

/* Each pair is CHIRP's spelling of a value, and perhaps another program's. */
static bool spell_as_one_of(const char *const spellings[][2], size_t count, const char *text,
                            struct short_text *out)
{
    for (size_t i = 0; i < count; i++) {
        if (text_equal(text, spellings[i][0]) ||
            (spellings[i][1] && text_equal(text, spellings[i][1]))) {
            return text_copy(out->text, sizeof out->text, spellings[i][0]);
        }
    }
    return false;
}

static bool spell_tone_mode(const char *text, struct short_text *out)
{
    static const char *const modes[][2] = {{"DTCS", "DCS"},
                                           {"DTCS-R", "DCS-R"},
                                           {"TSQL-R", "Rev CTCSS"},
                                           {"TSQL-R", "Rev Tone"},
                                           {"Cross"}};
    return spell_as_one_of(modes, COUNT_OF(modes), text, out);
}

static bool spell_cross_mode(const char *text, struct short_text *out)
{
    static const char *const modes[][2] = {{"Tone->Tone"},
                                           {"Tone->DTCS", "T DCS"},
                                           {"DTCS->Tone", "D Tone"},
                                           {"DTCS->", "D Code"},
                                           {"DTCS->DTCS"},
                                           {"Tone->"},
                                           {"->Tone"},
                                           {"->DTCS"}};
    return spell_as_one_of(modes, COUNT_OF(modes), text, out);
}

static bool spell_polarity(const char *text, struct short_text *out)
{
    static const char *const polarities[][2] = {
        {"NN", "Both N"}, {"NR", "TN-RR"}, {"RN", "TR-RN"}, {"RR", "Both R"}};
    return spell_as_one_of(polarities, COUNT_OF(polarities), text, out);
}

static bool spell_priority(const char *text, struct short_text *out)
{
    static const char *const words[][2] = {{"P", "P Scan"}, {"P", "PScan"}};
    return spell_as_one_of(words, COUNT_OF(words), text, out);
}

static bool spell_tone(const char *text, struct short_text *out)
{
    int32_t tenths_hz = 0;
    bool good = memory_parse_tone(text, &tenths_hz, &(struct error){0}) && tenths_hz != 0;
    *out = number_text(tenths_hz, 1);
    return good;
}

/* Three octal digits, whose leading zeros a spreadsheet drops. */
static bool spell_dcs_code(const char *text, struct short_text *out)
{
    int64_t code = 0;
    return csv_parse_int(text, 1, 777, &code) &&
           text_format(out->text, sizeof out->text, "%03d", (int)code) && !strpbrk(out->text, "89");
}

static bool spell_step(const char *text, struct short_text *out)
{
    int64_t hz = 0;
    bool good = memory_parse_step(text, &hz);
    *out = hz % 10 == 0 ? number_text(hz / 10, 2) : number_text(hz, 3);
    return good;
}

/* CHIRP writes one decimal under 10 W, and none from there on. */
static bool spell_power(const char *text, struct short_text *out)
{
    enum { MOST_MW = 10000000 };
    int64_t mw = 0;
    const char *unit = number_scan(text, 3, &mw);
    if (!unit || mw < 0 || mw > MOST_MW) {
        return false;
    }
    unit += strspn(unit, " ");
    return (!*unit || text_equal(unit, "W")) &&
           text_format(out->text, sizeof out->text, "%s%sW", number_brief(mw, 3).text,
                       mw < 10000 && mw % 1000 == 0 ? ".0" : "");
}

static bool spell_call(const char *text, struct short_text *out)
{
    for (const char *at = text; *at; at++) {
        if (*at < ' ' || *at > '~') {
            return false;
        }
    }
    return text_copy(out->text, sizeof out->text, text);
}

/* A lone letter is a command to the gateway, such as U to unlink. It belongs in the eighth place,
 * but reading a cell takes away the spaces before it. */
static bool spell_urcall(const char *text, struct short_text *out)
{
    return text_is_letter(text[0]) && !text[1]
               ? text_format(out->text, sizeof out->text, "%8s", text)
               : spell_call(text, out);
}

static bool spell_dv_code(const char *text, struct short_text *out)
{
    int64_t code = 0;
    bool good = csv_parse_int(text, 0, 99, &code);
    *out = number_text(code, 0);
    return good;
}

static const struct {
    const char *unused;
    bool (*spell)(const char *text, struct short_text *out);
} kinds[KEPT_COUNT] = {
    [KEPT_TONE_MODE] = {"", spell_tone_mode},
    [KEPT_SENT_TONE] = {"88.5", spell_tone},
    [KEPT_SQUELCH_TONE] = {"88.5", spell_tone},
    [KEPT_CROSS_MODE] = {"Tone->Tone", spell_cross_mode},
    [KEPT_DCS_CODE] = {"023", spell_dcs_code},
    [KEPT_RX_DCS_CODE] = {"023", spell_dcs_code},
    [KEPT_DCS_POLARITY] = {"NN", spell_polarity},
    [KEPT_STEP] = {"5.00", spell_step},
    [KEPT_POWER] = {"5.0W", spell_power},
    [KEPT_PRIORITY] = {"", spell_priority},
    [KEPT_URCALL] = {"", spell_urcall},
    [KEPT_RPT1CALL] = {"", spell_call},
    [KEPT_RPT2CALL] = {"", spell_call},
    [KEPT_DVCODE] = {"", spell_dv_code},
};

bool memory_kept_read(struct memory_kept *kept, enum kept_cell which, const char *text)
{
    struct short_text *cell = &kept->cells[which];
    if (*text && strcmp(text, kinds[which].unused) == 0) { /* Most rows end here. */
        memcpy(cell->text, text, strlen(text) + 1);
        return true;
    }
    bool good = *text && kinds[which].spell(text, cell);
    if (!good) {
        cell->text[0] = '\0';
    }
    return good;
}

const char *memory_kept_text(const struct memory_kept *kept, enum kept_cell which)
{
    return *kept->cells[which].text ? kept->cells[which].text : kinds[which].unused;
}

struct memory_kept memory_kept_of(const struct memory_list *list, const struct memory *memory)
{
    struct memory_kept kept = {0};
    const char *at = buf_text(&list->texts) + memory->kept_at;
    for (enum kept_cell which = 0; *at; which++) {
        size_t length = strcspn(at, JOINT);
        memcpy(kept.cells[which].text, at, length);
        at += length + 1;
    }
    return kept;
}

uint32_t memory_kept_store(struct memory_list *list, const struct memory_kept *kept)
{
    char joined[sizeof *kept + 1];
    char *at = joined;
    char *end = joined; /* after the last cell that is in use */
    for (enum kept_cell which = 0; which < KEPT_COUNT; which++) {
        const char *text = kept->cells[which].text;
        bool in_use = *text && strcmp(text, kinds[which].unused) != 0;
        at = in_use ? stpcpy(at, text) : at;
        *at++ = *JOINT;
        end = in_use ? at : end;
    }
    *end = '\0';
    return memory_keep_exactly(list, joined);
}

bool memory_kept_sends_dcs(const struct memory_kept *kept)
{
    const char *mode = memory_kept_text(kept, KEPT_TONE_MODE);
    return text_equal(mode, "DTCS") ||
           (text_equal(mode, "Cross") &&
            text_starts(memory_kept_text(kept, KEPT_CROSS_MODE), "DTCS"));
}

void memory_kept_set_tone(struct memory_list *list, struct memory *memory, int32_t tenths_hz)
{
    struct memory_kept kept = memory_kept_of(list, memory);
    kept.cells[KEPT_TONE_MODE] = kept.cells[KEPT_SENT_TONE] = kept.cells[KEPT_SQUELCH_TONE] =
        (struct short_text){""};
    memory->kept_at = memory_kept_store(list, &kept);
    memory->tone_tenths_hz = tenths_hz;
    memory->tone_squelch = false;
}
