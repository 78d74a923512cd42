/* Numbers, texts and records as they cross the link between a console and its station. One function
 * describes each message for both directions: given a writing codec it appends the fields, and
 * given a reading one it fills them in. rigcon-protocol(7) has the format. */
#ifndef STATION_REMOTE_CODEC_H
#define STATION_REMOTE_CODEC_H

#include "base/buf.h"
#include "base/error.h"

/* These leave room for the sums and products that are made of such numbers. */
#define CODEC_LARGEST INT64_C(1000000000000)
#define CODEC_LONGEST_US INT64_C(1000000000000000)

#define RECORD_SIZE_LIMIT ((size_t)1024 * 1024)

struct codec {
    struct buf *out; /* NULL when reading */
    const uint8_t *next;
    const uint8_t *end;
    bool bad;         /* something that was read is malformed or out of its range */
    int64_t epoch_us; /* the local time for which a time of 0 stands */
};

struct record {
    unsigned type;
    struct codec fields;
};

enum record_result { RECORD_WHOLE, RECORD_INCOMPLETE, RECORD_BAD };

static inline bool codec_reads(const struct codec *codec)
{
    return codec->out == NULL;
}

struct codec codec_reader(const void *bytes, size_t length);

/* Writes `value` held to the range and returns it as it was, or returns the one that is read. Past
 * the end of a record, every field reads as 0 or empty. */
int64_t codec_number(struct codec *codec, int64_t value, int64_t least, int64_t most);

/* For an enum, whose values run from 0 to `last`. */
#define CODEC_ENUM(codec, field, last) ((field) = (unsigned)codec_number(codec, field, 0, last))

void codec_bool(struct codec *codec, bool *value);
void codec_int(struct codec *codec, int *value, int least, int most);
void codec_i64(struct codec *codec, int64_t *value, int64_t least, int64_t most);
void codec_bits(struct codec *codec, uint32_t *bits);
void codec_size(struct codec *codec, size_t *value, size_t most);
void codec_counter(struct codec *codec, uint64_t *value);

/* A time on the station's clock, or NEVER. */
void codec_time(struct codec *codec, int64_t *time_us);

void codec_text(struct codec *codec, char *text, size_t size);
void codec_long_text(struct codec *codec, struct buf *text, size_t most);

/* The id of one that is read never equals that of a local error. */
void codec_error(struct codec *codec, struct error *error);

/* Appends a record of the fields that were written to `fields`, and empties that. */
void record_add(struct buf *out, unsigned type, struct buf *fields);

/* Takes the next record, if it has all come. */
enum record_result record_next(struct codec *codec, struct record *record);

#endif
