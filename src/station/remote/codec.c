#include "station/remote/codec.h"

#include <string.h>

#include "base/clock.h"

#define MORE_FOLLOWS 0x80
#define FOREIGN_ERROR_ID BIT(31)

struct codec codec_reader(const void *bytes, size_t length)
{
    return (struct codec){.next = bytes, .end = (const uint8_t *)bytes + length};
}

static void add_unsigned(struct buf *out, uint64_t value)
{
    uint8_t bytes[10];
    size_t length = 0;
    for (; value >= MORE_FOLLOWS; value >>= 7) {
        bytes[length++] = (uint8_t)(value | MORE_FOLLOWS);
    }
    bytes[length++] = (uint8_t)value;
    buf_add(out, bytes, length);
}

static enum record_result take_unsigned(struct codec *codec, uint64_t *value)
{
    *value = 0;
    for (unsigned shift = 0; shift < 64; shift += 7) {
        if (codec->next == codec->end) {
            return RECORD_INCOMPLETE;
        }
        uint8_t byte = *codec->next++;
        *value |= (uint64_t)(byte & ~MORE_FOLLOWS) << shift;
        if (!(byte & MORE_FOLLOWS)) {
            return RECORD_WHOLE;
        }
    }
    return RECORD_BAD;
}

int64_t codec_number(struct codec *codec, int64_t value, int64_t least, int64_t most)
{
    if (!codec_reads(codec)) {
        int64_t held = clamp_i64(value, least, most);
        add_unsigned(codec->out, held < 0 ? ~((uint64_t)held << 1) : (uint64_t)held << 1);
        return value;
    }
    uint64_t folded = 0;
    if (codec->next != codec->end && take_unsigned(codec, &folded) != RECORD_WHOLE) {
        codec->bad = true;
    }
    int64_t number = folded & 1 ? -(int64_t)(folded >> 1) - 1 : (int64_t)(folded >> 1);
    codec->bad |= number < least || number > most;
    return clamp_i64(number, least, most);
}

void codec_bool(struct codec *codec, bool *value)
{
    *value = codec_number(codec, *value, 0, 1);
}

void codec_int(struct codec *codec, int *value, int least, int most)
{
    *value = (int)codec_number(codec, *value, least, most);
}

void codec_i64(struct codec *codec, int64_t *value, int64_t least, int64_t most)
{
    *value = codec_number(codec, *value, least, most);
}

void codec_bits(struct codec *codec, uint32_t *bits)
{
    *bits = (uint32_t)codec_number(codec, *bits, 0, UINT32_MAX);
}

void codec_size(struct codec *codec, size_t *value, size_t most)
{
    *value = (size_t)codec_number(codec, (int64_t)*value, 0, (int64_t)most);
}

void codec_counter(struct codec *codec, uint64_t *value)
{
    *value = (uint64_t)codec_number(codec, (int64_t)*value, 0, CODEC_LARGEST);
}

void codec_time(struct codec *codec, int64_t *time_us)
{
    bool comes = *time_us != NEVER;
    codec_bool(codec, &comes);
    int64_t ms = comes && !codec_reads(codec) ? (*time_us - codec->epoch_us) / US_PER_MS : 0;
    codec_i64(codec, &ms, -CODEC_LARGEST, CODEC_LARGEST);
    if (codec_reads(codec)) {
        *time_us = comes ? codec->epoch_us + ms * US_PER_MS : NEVER;
    }
}

static void write_text(struct codec *codec, const char *text, size_t most)
{
    size_t length = strnlen(text, most);
    codec_size(codec, &length, most);
    buf_add(codec->out, text, length);
}

/* Returns the length of the text that begins at `*start`. */
static size_t read_text(struct codec *codec, size_t most, const uint8_t **start)
{
    size_t length = 0;
    codec_size(codec, &length, most);
    *start = codec->next;
    if (length > (size_t)(codec->end - codec->next) || memchr(codec->next, '\0', length)) {
        codec->bad = true;
        return 0;
    }
    codec->next += length;
    return length;
}

void codec_text(struct codec *codec, char *text, size_t size)
{
    if (!codec_reads(codec)) {
        write_text(codec, text, size - 1);
        return;
    }
    const uint8_t *start = NULL;
    size_t length = read_text(codec, size - 1, &start);
    memcpy(text, start, length);
    text[length] = '\0';
}

void codec_long_text(struct codec *codec, struct buf *text, size_t most)
{
    if (!codec_reads(codec)) {
        write_text(codec, buf_text(text), most);
        return;
    }
    const uint8_t *start = NULL;
    size_t length = read_text(codec, most, &start);
    buf_truncate(text, 0);
    buf_add(text, start, length);
}

void codec_error(struct codec *codec, struct error *error)
{
    CODEC_ENUM(codec, error->kind, FAIL_NO_MEMORY);
    if (error->kind == FAIL_NONE) {
        *error = (struct error){0};
        return;
    }
    codec_text(codec, error->text, sizeof error->text);
    codec_bits(codec, &error->id);
    if (codec_reads(codec)) {
        error->id |= FOREIGN_ERROR_ID;
    }
}

void record_add(struct buf *out, unsigned type, struct buf *fields)
{
    add_unsigned(out, type);
    add_unsigned(out, fields->length);
    buf_add(out, buf_text(fields), fields->length);
    buf_truncate(fields, 0);
}

enum record_result record_next(struct codec *codec, struct record *record)
{
    struct codec ahead = *codec;
    uint64_t type = 0;
    uint64_t length = 0;
    enum record_result result = take_unsigned(&ahead, &type);
    if (result == RECORD_WHOLE) {
        result = take_unsigned(&ahead, &length);
    }
    if (result != RECORD_WHOLE) {
        return result;
    }
    if (type > UINT16_MAX || length > RECORD_SIZE_LIMIT) {
        return RECORD_BAD;
    }
    if (length > (size_t)(ahead.end - ahead.next)) {
        return RECORD_INCOMPLETE;
    }
    *record = (struct record){(unsigned)type, codec_reader(ahead.next, (size_t)length)};
    record->fields.epoch_us = codec->epoch_us;
    codec->next = record->fields.end;
    return RECORD_WHOLE;
}
