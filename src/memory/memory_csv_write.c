/* The writing half of memory/memory_csv.h. */
#include <stdlib.h>
#include <string.h>

#include "memory/memory_csv.h"

#include "base/csv.h"
#include "memory/memory_kept.h"

static void write_comment(const struct memory_list *list, const struct memory *memory,
                          struct buf *out)
{
    const struct memory_mode *mode = &memory_modes[memory->mode];
    struct buf text = {0};
    buf_add_text(&text, memory_comment(list, memory));
    if (memory->filter_hz) {
        buf_printf(&text, "%s[filter %d]", text.length ? " " : "", memory->filter_hz);
    }
    if (strcmp(mode->name, mode->chirp) != 0) {
        buf_printf(&text, "%s[mode %s]", text.length ? " " : "", mode->name);
    }
    csv_add_text(out, text.data);
    buf_free(&text);
}

/* CHIRP wants valid tones even where none is used, which is what empty kept cells give. */
static void write_tones(const struct memory *memory, const struct memory_kept *kept,
                        struct buf *out)
{
    const char *kept_mode = memory_kept_text(kept, KEPT_TONE_MODE);
    if (memory->tone_tenths_hz && !*kept_mode) {
        struct short_text tone = number_text(memory->tone_tenths_hz, 1);
        buf_printf(out, "%s,%s,%s", memory->tone_squelch ? "TSQL" : "Tone", tone.text, tone.text);
    } else {
        buf_printf(out, "%s,%s,%s", kept_mode, memory_kept_text(kept, KEPT_SENT_TONE),
                   memory_kept_text(kept, KEPT_SQUELCH_TONE));
    }
    buf_printf(out, ",%s,%s,%s,%s", memory_kept_text(kept, KEPT_DCS_CODE),
               memory_kept_text(kept, KEPT_DCS_POLARITY), memory_kept_text(kept, KEPT_RX_DCS_CODE),
               memory_kept_text(kept, KEPT_CROSS_MODE));
}

void memory_csv_write_row(const struct memory_list *list, const struct memory *memory,
                          struct buf *out)
{
    static const enum kept_cell last_cells[] = {KEPT_URCALL, KEPT_RPT1CALL, KEPT_RPT2CALL,
                                                KEPT_DVCODE};
    const char *const duplexes[] = {
        [DUPLEX_NONE] = "",
        [DUPLEX_SHIFT] = memory->duplex_hz < 0 ? "-" : "+",
        [DUPLEX_SPLIT] = "split",
        [DUPLEX_RECEIVE_ONLY] = "off",
    };
    struct memory_kept kept = memory_kept_of(list, memory);
    buf_printf(out, "%d,", memory->number);
    csv_add_text(out, memory_name(list, memory));
    buf_printf(out, ",%s,%s,%s,", number_text(memory->freq_hz, 6).text, duplexes[memory->duplex],
               number_text(llabs(memory->duplex_hz), 6).text);
    write_tones(memory, &kept, out);
    buf_printf(out, ",%s,%s,%s,%s,", memory_modes[memory->mode].chirp,
               memory_kept_text(&kept, KEPT_STEP),
               memory->skip ? "S" : memory_kept_text(&kept, KEPT_PRIORITY),
               memory_kept_text(&kept, KEPT_POWER));
    write_comment(list, memory, out);
    for (size_t i = 0; i < COUNT_OF(last_cells); i++) {
        buf_add_char(out, ',');
        csv_add_text(out, memory_kept_text(&kept, last_cells[i]));
    }
    buf_add_text(out, "\r\n");
}

void memory_csv_write_header(struct buf *out)
{
    buf_add_text(out, "Location,Name,Frequency,Duplex,Offset,Tone,rToneFreq,cToneFreq,DtcsCode,"
                      "DtcsPolarity,RxDtcsCode,CrossMode,Mode,TStep,Skip,Power,Comment,URCALL,"
                      "RPT1CALL,RPT2CALL,DVCODE\r\n");
}

void memory_csv_write(const struct memory_list *list, struct buf *out)
{
    memory_csv_write_header(out);
    for (size_t i = 0; i < list->count; i++) {
        memory_csv_write_row(list, &list->items[i], out);
    }
}
