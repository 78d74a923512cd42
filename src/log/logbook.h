/* A log in memory: the records as they are in the file, and what is needed to search them. */
#ifndef LOG_LOGBOOK_H
#define LOG_LOGBOOK_H

#include "log/contact.h"
#include "log/remarks.h"

#define LOG_LIMIT_MIB 128

struct logbook_row {
    struct contact contact;
    uint32_t text_at;
    uint32_t text_length;
    uint32_t file_at;
};

/* The tag that must be written before anything is added to the file. */
enum logbook_lack { LOGBOOK_LACKS_NOTHING, LOGBOOK_LACKS_EOH, LOGBOOK_LACKS_EOR };

/* All zeros is an empty one. */
struct logbook {
    struct buf text; /* the file, then every record added or changed since; UTF-16 as UTF-8 */
    enum encoding encoding;
    bool crlf;
    struct logbook_row *rows;
    size_t count;
    size_t capacity;
    struct calls calls;        /* by row */
    size_t file_length;        /* without a torn last record */
    size_t header_length;      /* up to its <EOH>, in `text`; 0 if there is no header */
    size_t header_file_length; /* the same in the file */
    enum logbook_lack lacks;
    struct remarks remarks; /* on the file as it was read */
    int32_t last_serial;
    uint64_t revision;
    uint64_t changes; /* counts the rows that were replaced or removed */
};

/* Fills an empty logbook. The bytes beyond its `file_length` are a torn record. */
bool logbook_parse(struct logbook *book, const char *bytes, size_t length, struct error *error);

/* The same without a copy: it takes the memory of `file`, and appends a torn record to `torn`. */
bool logbook_take_file(struct logbook *book, struct buf *file, struct buf *torn,
                       struct error *error);
void logbook_free(struct logbook *book);

/* A logbook as buffers, for another process of this program. Both move the memory, and leave their
 * source empty. */
#define LOGBOOK_PARTS (3 + CALLS_PARTS)
void logbook_pack(struct logbook *book, struct buf parts[LOGBOOK_PARTS]);
void logbook_unpack(struct logbook *book, struct buf parts[LOGBOOK_PARTS]);

/* Lasts until the logbook changes. */
struct adif_span logbook_record(const struct logbook *book, size_t index);

struct adif_span logbook_header(const struct logbook *book);

/* The line of the file, for a place in the text that was read. */
int logbook_line_of(const struct logbook *book, const char *place);

/* Whether the file is in UTF-16. */
bool logbook_is_wide(const struct logbook *book);

/* Appends text as the file holds it. */
void logbook_encode(const struct logbook *book, struct adif_span text, struct buf *out);
size_t logbook_encoded_length(const struct logbook *book, struct adif_span text);

/* Makes room for a record of that length, so that the two functions below cannot abort. */
bool logbook_make_room(struct logbook *book, size_t length, struct error *error);

/* For reading: `record` lies in the logbook's text, and `reader` has taken its fields. */
void logbook_put_row(struct logbook *book, size_t index, const struct contact_reader *reader,
                     struct adif_span record, size_t file_at);

/* Both take note of what has been done to the file. An empty `record` removes the row. */
void logbook_add(struct logbook *book, struct adif_span record, size_t file_at);
void logbook_replace(struct logbook *book, size_t index, struct adif_span record, int64_t growth);

/* Contacts in the last 60 minutes, and the last ten of them as contacts an hour. */
struct logbook_rate {
    int last_hour;
    int last_ten;
};
struct logbook_rate logbook_rate(const struct logbook *book, int64_t utc_s);

/* Appends the whole log as ADIF in UTF-8, with every field that it has. */
void logbook_export(const struct logbook *book, struct buf *out);

#endif
