#include "contest/cabrillo/cabrillo_import.h"

#include <string.h>

#include "base/text.h"
#include "contest/cabrillo/cabrillo.h"
#include "contest/cabrillo/cabrillo_qso.h"

enum { HEADER_LINE_LIMIT = 300 };

struct tagged_line {
    char tag[32]; /* in upper case; empty if the line has none */
    size_t value_at;
};

/* The colon after QSO is easily forgotten, and nothing else begins like that. */
static struct tagged_line read_tag(const char *line)
{
    struct tagged_line read = {"", 0};
    const char *at = line + strspn(line, " \t");
    size_t length = 0;
    while ((text_is_letter(*at) || text_is_digit(*at) || *at == '-' || *at == '_') &&
           length + 1 < sizeof read.tag) {
        read.tag[length++] = text_upper(*at++);
    }
    at += strspn(at, " \t");
    bool is_known =
        ((strcmp(read.tag, "QSO") == 0 || strcmp(read.tag, "X-QSO") == 0) && text_is_digit(*at)) ||
        strcmp(read.tag, "END-OF-LOG") == 0;
    if (*at != ':' && !is_known) {
        return (struct tagged_line){"", 0};
    }
    read.value_at = (size_t)(at - line) + (*at == ':');
    return read;
}

static bool is_contact(const struct tagged_line *line)
{
    return strcmp(line->tag, "QSO") == 0 || strcmp(line->tag, "X-QSO") == 0;
}

static const char *next_line(const char *line)
{
    line += strcspn(line, "\r\n");
    return line + strspn(line, "\r\n");
}

enum log_format cabrillo_import_format(const char *text)
{
    static const char *const marks[] = {
        "<EOH", "<EOR", "<CALL:", "<PROGRAMID", "<ADIF_VER", "<ADX"};
    for (const char *line = text, *next; *line; line = next) {
        struct tagged_line read = read_tag(line);
        next = next_line(line);
        if (is_contact(&read) || strcmp(read.tag, "START-OF-LOG") == 0) {
            return FORMAT_CABRILLO;
        }
        for (const char *at = line; (at = memchr(at, '<', (size_t)(next - at))); at++) {
            for (size_t i = 0; i < COUNT_OF(marks); i++) {
                if (text_starts(at, marks[i])) {
                    return FORMAT_ADIF;
                }
            }
        }
    }
    return FORMAT_NEITHER;
}

struct contest_clues cabrillo_import_clues(const char *text)
{
    struct contest_clues clues = {0};
    bool has_contact = false;
    for (const char *line = text; *line && !(has_contact && *clues.name.text);
         line = next_line(line)) {
        struct tagged_line read = read_tag(line);
        bool is_name = strcmp(read.tag, "CONTEST") == 0;
        if (!is_name && (has_contact || !is_contact(&read))) {
            continue;
        }
        struct buf value = {0};
        buf_add(&value, line + read.value_at, strcspn(line + read.value_at, "\n"));
        if (is_name) {
            text_copy(clues.name.text, sizeof clues.name.text, text_trim(value.data));
            calls_make_upper(clues.name.text);
        } else {
            clues.sends_serial = cabrillo_qso_sends_number(value.data);
            has_contact = true;
        }
        buf_free(&value);
    }
    return clues;
}

struct reader {
    struct import *import;
    const struct contest *contest;
    const char *contest_id;
    size_t line;
    size_t header_lines;
    bool call_is_certain; /* a contact has the call that came before it, as in the header */
    bool started;
    bool ended;
    bool in_free_text; /* the line before was one that a mail program may have wrapped */
};

static void keep(struct reader *reader, const char *tag, const char *value)
{
    const struct logbook *log = reader->import->log;
    struct buf *header = &reader->import->addition->header;
    if (log->count > 0 || !*value || reader->header_lines++ >= HEADER_LINE_LIMIT) {
        return;
    }
    struct adif_value line;
    struct buf safe = {0};
    text_add_safe(&safe, value, false);
    text_format(line.text, sizeof line.text, "%s: %s", tag, buf_text(&safe));
    buf_free(&safe);
    if (header->length == 0) { /* This ends what an earlier import has left there. */
        adif_add(header, log->encoding, ADIF_CABRILLO_LINE, "START-OF-LOG: 3.0");
    }
    adif_add(header, log->encoding, ADIF_CABRILLO_LINE, line.text);
}

/* Version 2 has all the categories on one line. */
static void keep_old_category(struct reader *reader, const char *word)
{
    static const char *const compounds[][4] = {
        {"SINGLE-OP-ASSISTED", "SINGLE-OP", "CATEGORY-ASSISTED", "ASSISTED"},
        {"SINGLE-OP-PORTABLE", "SINGLE-OP", "CATEGORY-STATION", "PORTABLE"},
        {"MULTI-ONE", "MULTI-OP", "CATEGORY-TRANSMITTER", "ONE"},
        {"MULTI-SINGLE", "MULTI-OP", "CATEGORY-TRANSMITTER", "ONE"},
        {"MULTI-TWO", "MULTI-OP", "CATEGORY-TRANSMITTER", "TWO"},
        {"MULTI-LIMITED", "MULTI-OP", "CATEGORY-TRANSMITTER", "LIMITED"},
        {"MULTI-MULTI", "MULTI-OP", "CATEGORY-TRANSMITTER", "UNLIMITED"},
        {"MULTI-UNLIMITED", "MULTI-OP", "CATEGORY-TRANSMITTER", "UNLIMITED"},
        {"SCHOOL-CLUB", "MULTI-OP", "CATEGORY-STATION", "SCHOOL"},
        {"ROVER", "", "CATEGORY-STATION", "ROVER"},
    };
    for (size_t i = 0; i < COUNT_OF(compounds); i++) {
        if (text_equal(compounds[i][0], word)) {
            keep(reader, "CATEGORY-OPERATOR", compounds[i][1]);
            keep(reader, compounds[i][2], compounds[i][3]);
            return;
        }
    }
    const struct cabrillo_tag *tag = cabrillo_category_of(word);
    if (tag) {
        keep(reader, tag->name, word);
    }
}

static void take_header_line(struct reader *reader, const char *name, char *value)
{
    static const char *const old_names[][2] = {{"ARRL-SECTION", "LOCATION"}, {"E-MAIL", "EMAIL"}};
    struct import_report *report = reader->import->report;
    for (size_t i = 0; i < COUNT_OF(old_names); i++) {
        name = strcmp(name, old_names[i][0]) == 0 ? old_names[i][1] : name;
    }
    const struct cabrillo_tag *tag = cabrillo_find(name, &(struct error){0});
    if (strcmp(name, "CATEGORY") == 0) {
        while (value) {
            keep_old_category(reader, strsep(&value, " \t,"));
        }
    } else if (strcmp(name, "CALLSIGN") == 0) {
        calls_parse(value, &report->own_call, &(struct error){0});
    } else if (strcmp(name, "CLAIMED-SCORE") == 0) {
        /* It would not follow the log, so it is only reported. */
        bool is_number = !value[strspn(value, "0123456789,. ")];
        text_copy(report->claimed_score.text, sizeof report->claimed_score.text,
                  is_number ? value : "");
    } else if (tag && (strcmp(name, "CONTEST") != 0 || !reader->import->contest ||
                       !contest_is_called(reader->contest, value))) {
        keep(reader, tag->name, value);
    }
}

/* An entry has one call. A slip in one line must not rename it or move it to another country. */
static void settle_own_call(struct reader *reader, struct call_sign *call)
{
    struct import_report *report = reader->import->report;
    bool differs = *report->own_call.text && strcmp(call->text, report->own_call.text) != 0;
    if (differs) {
        remarks_add(&report->remarks, "Line %zu: the own call is %s, not %s; %s is used.",
                    reader->line, call->text, report->own_call.text,
                    reader->call_is_certain ? report->own_call.text : call->text);
    }
    reader->call_is_certain |= *report->own_call.text && !differs;
    if (reader->call_is_certain) {
        *call = report->own_call;
    }
    report->own_call = *call;
}

static bool take_contact(struct reader *reader, char *columns, bool unclaimed, struct error *error)
{
    struct import *import = reader->import;
    struct import_report *report = import->report;
    struct buf *out = &import->addition->records;
    enum encoding encoding = import->log->encoding;
    struct cabrillo_qso qso;
    if (!cabrillo_qso_read(reader->contest, columns, &qso, error)) {
        return false;
    }
    qso.contact.unclaimed = unclaimed;
    settle_own_call(reader, &qso.own_call);
    report->exchange = qso.sent;
    if (known_contacts_claim(&import->known, qso.call.text, &qso.contact)) {
        report->skipped++;
        return true;
    }
    if (qso.odd_field) {
        remarks_add(&report->remarks, "Line %zu: '%.20s' will not do for %s, but is kept.",
                    reader->line, qso.odd_value, qso.odd_field->label);
    }
    cabrillo_qso_write(reader->contest, &qso, encoding, out);
    adif_add(out, encoding, "CONTEST_ID", reader->contest_id);
    buf_add_text(out, import->log->crlf ? "<EOR>\r\n" : "<EOR>\n");
    report->added++;
    return true;
}

/* Whether it has a date as its third or fourth word, as a contact does whose tag is misspelt. */
static bool is_like_contact(const char *text)
{
    for (int word = 0; word < 4; word++) {
        text += strspn(text, " \t");
        size_t length = strcspn(text, " \t");
        if (word >= 2 && length == strlen("YYYY-MM-DD") && strspn(text, "0123456789-") == length) {
            return true;
        }
        text += length;
    }
    return false;
}

static bool take_line(struct reader *reader, char *line, struct error *error)
{
    struct tagged_line read = read_tag(line);
    const char *tag = read.tag;
    char *value = line + read.value_at;
    bool is_start = strcmp(tag, "START-OF-LOG") == 0;
    bool after_free_text = reader->in_free_text;
    reader->in_free_text = strcmp(tag, "SOAPBOX") == 0 || (after_free_text && !*tag);
    if (reader->ended && (is_start || is_contact(&read))) {
        return FAIL(error, FAIL_INVALID,
                    "It comes after END-OF-LOG. Keep one log in a file, with that line last.");
    }
    if (is_contact(&read)) {
        reader->started = true;
        return take_contact(reader, value, *tag == 'X', error);
    }
    value = text_trim(value);
    bool is_qtc = strcmp(tag, "QTC") == 0 || strcmp(tag, "X-QTC") == 0;
    bool is_own_tag = text_starts(tag, "X-");
    if (reader->ended || (!*tag && (!*value || *value == '#'))) {
        return true;
    }
    if (!is_qtc && !is_own_tag && is_like_contact(value) &&
        !cabrillo_find(tag, &(struct error){0})) {
        return FAIL(error, FAIL_INVALID, "It looks like a contact, so begin it with QSO:.");
    }
    if (!*tag && reader->started && !after_free_text) {
        return FAIL(error, FAIL_INVALID,
                    "It has no tag, such as QSO: or SOAPBOX:. Give it one, join it to the line "
                    "before, or remove it.");
    }
    reader->started |= is_start;
    reader->ended = strcmp(tag, "END-OF-LOG") == 0;
    reader->import->report->qtcs += is_qtc;
    if (*tag || after_free_text) {
        take_header_line(reader, *tag ? tag : "SOAPBOX", value);
    }
    return true;
}

bool cabrillo_import(struct import *import, struct import_source *source, struct error *error)
{
    const struct contest *contest = import->contest;
    struct reader reader = {import, contest ? contest : &cabrillo_unknown_contest,
                            contest && *contest->cabrillo ? contest->cabrillo
                                                          : source->clues.name.text};
    char *rest = source->text.data;
    for (char *line; (line = text_next_line(&rest));) {
        reader.line++;
        if (!take_line(&reader, line, error)) {
            error_prefix(error, "Line %zu: ", reader.line);
            return false;
        }
    }
    if (!reader.ended) {
        remarks_add(&import->report->remarks, "It has no END-OF-LOG, so it may be cut short.");
    }
    remarks_finish(&import->report->remarks);
    return true;
}
