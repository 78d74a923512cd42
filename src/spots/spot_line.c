#include "spots/spot_line.h"

#include <string.h>

#include "base/text.h"
#include "spots/spot_comment.h"

/* A live spot's time has only minutes. One that is this recent is of now. */
#define FRESH_S 120
/* A node may be this far behind with live spots. Beyond it, its clock or ours is wrong. */
#define LONGEST_BACKLOG_S (15 * 60)

enum { FIELD_SIZE = 128, TIME_LENGTH = 5 };

/* A part of the line. */
struct span {
    const char *start;
    const char *end;
};

struct field {
    char text[FIELD_SIZE];
};

/* Without the spaces around it, cut to fit, and in printable ASCII. */
static struct field field_of(struct span span)
{
    struct field field = {""};
    size_t length = 0;
    for (const char *at = span.start; at < span.end && length + 1 < FIELD_SIZE; at++) {
        if (*at != ' ' || (length > 0 && field.text[length - 1] != ' ')) {
            field.text[length++] = (char)(*at >= ' ' && *at <= '~' ? *at : '?');
        }
    }
    text_trim(field.text);
    return field;
}

/* Takes what comes before one of `ends`, and passes over that. */
static struct field take(const char **at, const char *ends)
{
    const char *start = *at + strspn(*at, " ");
    const char *end = start + strcspn(start, ends);
    *at = *end ? end + 1 : end;
    return field_of((struct span){start, end});
}

static bool read_frequency(struct field khz, struct spot *spot)
{
    return text_is_digit(*khz.text) && number_parse(khz.text, 3, &spot->freq_hz) &&
           spot->freq_hz >= SPOT_LOWEST_HZ && spot->freq_hz <= SPOT_HIGHEST_HZ;
}

static bool read_call(struct field call, struct spot *spot)
{
    return calls_parse(call.text, &spot->call, &(struct error){0});
}

static bool read_spotter(struct field name, struct spot *spot)
{
    size_t length = 0;
    while (text_is_letter(name.text[length]) || text_is_digit(name.text[length]) ||
           (length > 0 && name.text[length] == '/')) {
        length++;
    }
    bool ends_well = name.text[length] == '\0' || name.text[length] == '-';
    spot->source = strstr(name.text, "-#") ? SPOT_SKIMMER : SPOT_CLUSTER;
    name.text[length] = '\0';
    spot->spotter = calls_fold(name.text);
    return length > 0 && ends_well;
}

static void read_comment(struct field text, struct spot_report *report)
{
    struct spot *spot = &report->spot;
    struct spot_comment comment = spot_comment_read(text.text, spot->freq_hz);
    const char *last_part = strrchr(spot->call.text, '/');
    spot->mode = comment.mode;
    spot->listens_hz = comment.listens_hz;
    text_copy(spot->comment, sizeof spot->comment, text.text);
    text_trim(spot->comment);
    report->beacon = comment.beacon || (last_part && text_equal(last_part, "/B"));
}

/* Reads a time such as 1234Z at the start of the text. */
static bool read_time(const char *text, int64_t *time_s)
{
    char digits[TIME_LENGTH] = "";
    if (strspn(text, "0123456789") != TIME_LENGTH - 1 || text_upper(text[TIME_LENGTH - 1]) != 'Z') {
        return false;
    }
    memcpy(digits, text, TIME_LENGTH - 1);
    return contact_parse_time(digits, time_s);
}

/* 21-Oct-2026, or 1-Oct-2026. */
static bool read_day(struct field date, int64_t *day_s)
{
    static const char *const months[] = {"Jan", "Feb", "Mar", "Apr", "May", "Jun",
                                         "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"};
    const char *at = date.text;
    int64_t day = 0;
    bool has_day = number_parse_int(take(&at, "-").text, 1, 31, &day);
    struct field month = take(&at, "-");
    for (size_t i = 0; has_day && i < COUNT_OF(months); i++) {
        if (text_equal(months[i], month.text)) {
            struct field digits;
            text_format(digits.text, sizeof digits.text, "%s%02zu%02d", at, i + 1, (int)day);
            return contact_parse_day(digits.text, day_s);
        }
    }
    return false;
}

int64_t spot_line_live_time(int64_t stated_utc_s, int64_t now_utc_s)
{
    int64_t age_s = now_utc_s - stated_utc_s;
    return age_s > FRESH_S && age_s <= LONGEST_BACKLOG_S ? stated_utc_s : now_utc_s;
}

static int64_t undated_time(int64_t time_s, int64_t now_utc_s)
{
    int64_t age_s = (now_utc_s % S_PER_DAY - time_s + S_PER_DAY) % S_PER_DAY;
    return spot_line_live_time(now_utc_s - age_s, now_utc_s);
}

static int64_t dated_time(int64_t utc_s, int64_t now_utc_s)
{
    return now_utc_s - utc_s > FRESH_S ? utc_s : now_utc_s;
}

/* DX de SPOTTER: KHZ CALL COMMENT TIME [PLACE] */
static bool parse_live(const char *at, int64_t now_utc_s, struct spot_report *report)
{
    struct spot *spot = &report->spot;
    bool has_spotter = read_spotter(take(&at, ": "), spot);
    at += strspn(at, ": ");
    if (!has_spotter || !read_frequency(take(&at, " "), spot) || !read_call(take(&at, " "), spot)) {
        return false;
    }
    struct span comment = {at, at + strlen(at)};
    spot->heard_utc_s = now_utc_s;
    for (const char *time = at; *time; time++) {
        int64_t time_s = 0;
        if (text_is_digit(*time) && read_time(time, &time_s)) {
            comment.end = time;
            spot->heard_utc_s = undated_time(time_s, now_utc_s);
        }
    }
    read_comment(field_of(comment), report);
    return true;
}

/* KHZ CALL DATE TIME COMMENT <SPOTTER> */
static bool parse_listed(const char *at, int64_t now_utc_s, struct spot_report *report)
{
    struct spot *spot = &report->spot;
    int64_t day_s = 0;
    int64_t time_s = 0;
    if (!read_frequency(take(&at, " "), spot) || !read_call(take(&at, " "), spot) ||
        !read_day(take(&at, " "), &day_s)) {
        return false;
    }
    at += strspn(at, " ");
    const char *opening = strrchr(at, '<');
    const char *closing = opening ? strchr(opening, '>') : NULL;
    if (!closing || !read_time(at, &time_s) ||
        !read_spotter(field_of((struct span){opening + 1, closing}), spot)) {
        return false;
    }
    spot->heard_utc_s = dated_time(day_s + time_s, now_utc_s);
    read_comment(field_of((struct span){at + TIME_LENGTH, opening}), report);
    report->listed = true;
    return true;
}

/* CC11^KHZ^CALL^DATE^TIME^COMMENT^SPOTTER^... */
static bool parse_cc11(const char *at, int64_t now_utc_s, struct spot_report *report)
{
    struct spot *spot = &report->spot;
    int64_t day_s = 0;
    int64_t time_s = 0;
    if (!read_frequency(take(&at, "^"), spot) || !read_call(take(&at, "^"), spot) ||
        !read_day(take(&at, "^"), &day_s) || !read_time(take(&at, "^").text, &time_s)) {
        return false;
    }
    spot->heard_utc_s = dated_time(day_s + time_s, now_utc_s);
    read_comment(take(&at, "^"), report);
    return read_spotter(take(&at, "^"), spot);
}

bool spot_line_parse(const char *line, int64_t now_utc_s, struct spot_report *report)
{
    static const char live[] = "DX de ";
    static const char cc11[] = "CC11^";
    *report = (struct spot_report){0};
    line += strspn(line, " ");
    if (text_starts(line, live)) {
        return parse_live(line + strlen(live), now_utc_s, report);
    }
    if (text_starts(line, cc11)) {
        return parse_cc11(line + strlen(cc11), now_utc_s, report);
    }
    return parse_listed(line, now_utc_s, report);
}
