/* What every contact has, whatever the contest, and its form in an ADIF record. */
#ifndef LOG_CONTACT_H
#define LOG_CONTACT_H

#include "base/number.h"
#include "log/adif.h"
#include "log/callsign.h"
#include "radio/band.h"

#define SERIAL_LIMIT 9999999
#define S_PER_DAY 86400

/* With the value Y, it marks a contact that Cabrillo has as X-QSO. */
#define ADIF_UNCLAIMED "APP_RIGCON_UNCLAIMED"

/* With the value Y, it marks a contact made while the band map had spots from a cluster. */
#define ADIF_ASSISTED "APP_RIGCON_ASSISTED"

/* The modes that Cabrillo tells apart. */
enum contact_mode {
    CONTACT_NO_MODE,
    CONTACT_CW,
    CONTACT_PHONE,
    CONTACT_FM,
    CONTACT_RTTY,
    CONTACT_DATA
};

/* What is not known is 0 or NULL. */
struct contact {
    int64_t utc_s;
    int64_t freq_hz;
    const struct band *band;
    int32_t serial; /* the one sent */
    enum contact_mode mode;
    bool unclaimed; /* it stays in the log, and is not scored */
};

/* Gathers the fields of one record. Start with all zeros. */
struct contact_reader {
    struct contact contact;
    struct call_sign call;
    int64_t day_s;
    int64_t time_s;
    bool timed;
    int32_t serial_in_text;
};

void contact_take(struct contact_reader *reader, const struct adif_field *field);
struct contact contact_finish(const struct contact_reader *reader);

/* 20261220 or 2026-12-20, and 1432, 14:32 or 143207, as seconds. */
bool contact_parse_day(const char *text, int64_t *day_s);
bool contact_parse_time(const char *text, int64_t *time_s);

int64_t contact_now_s(void);

/* With a format of strftime; empty for a time that is not known. */
struct short_text contact_time_text(int64_t utc_s, const char *format);

/* The frequency in kHz, or else the band. */
struct short_text contact_place_text(const struct contact *contact);

/* With at least three digits. */
struct short_text contact_serial_text(int32_t serial);

/* As ADIF names it. */
const char *contact_mode_name(enum mode mode);

enum contact_mode contact_mode_of(enum mode mode);

/* CW, PH, FM, RY or DG. */
const char *contact_mode_code(enum contact_mode mode);

/* "59" or "599". */
const char *contact_usual_report(enum contact_mode mode);

/* Either of those, or 5NN. */
bool contact_is_usual_report(const char *word);

/* The station's call, or else the operator's; empty if the record has neither. */
struct call_sign contact_own_call(struct adif_span record);

/* As ADIF names it; empty for NULL. */
const char *contact_band_name(const struct band *band);
const struct band *contact_band_named(const char *name);

/* For corrections. The contact keeps its length and its split, but a receiver on another band stays
 * where it was. */
void contact_move_time(struct buf *record, const struct contact *old, int64_t utc_s);
void contact_move_freq(struct buf *record, const struct contact *old, int64_t hz);

void contact_set_time(struct buf *record, int64_t utc_s);
void contact_set_freq(struct buf *record, int64_t hz);
void contact_set_mode(struct buf *record, enum mode mode);

/* For a value that is all ASCII, which every encoding holds alike. */
void contact_set(struct buf *record, const char *name, const char *value);

#endif
