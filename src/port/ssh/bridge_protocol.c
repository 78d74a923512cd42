#include "port/ssh/bridge_protocol.h"

#include <string.h>

#define HEADER_SIZE 3
#define BAUD_SIZE 4
#define TIME_SIZE 8
#define FLAG_RTS_CTS 1
#define FLAG_DTR 2
#define FLAG_REPORTS_IDENTIFIED 4

void frame_add(struct buf *out, enum frame_type type, const void *payload, size_t length)
{
    size_t done = 0;
    do {
        size_t part = length - done < FRAME_PAYLOAD_LIMIT ? length - done : FRAME_PAYLOAD_LIMIT;
        const uint8_t header[HEADER_SIZE] = {(uint8_t)type, (uint8_t)(part >> 8), (uint8_t)part};
        buf_add(out, header, sizeof header);
        if (part > 0) {
            buf_add(out, (const uint8_t *)payload + done, part);
        }
        done += part;
    } while (done < length);
}

bool frame_next(const struct buf *in, size_t *offset, struct frame *frame)
{
    if (in->length - *offset < HEADER_SIZE) {
        return false;
    }
    const uint8_t *header = (const uint8_t *)in->data + *offset;
    size_t length = (size_t)header[1] << 8 | header[2];
    if (in->length - *offset - HEADER_SIZE < length) {
        return false;
    }
    *frame = (struct frame){.type = header[0], .payload = header + HEADER_SIZE, .length = length};
    *offset += HEADER_SIZE + length;
    return true;
}

void frame_add_open(struct buf *out, const char *device, const struct port_settings *settings)
{
    struct buf payload = {0};
    for (int i = BAUD_SIZE - 1; i >= 0; i--) {
        buf_add_char(&payload, (char)(settings->baud >> (8 * i)));
    }
    int flags = (settings->rts_cts ? FLAG_RTS_CTS : 0) | (settings->dtr ? FLAG_DTR : 0) |
                (settings->reports_identified ? FLAG_REPORTS_IDENTIFIED : 0);
    buf_add_char(&payload, (char)flags);
    buf_add_text(&payload, device);
    frame_add(out, FRAME_OPEN, payload.data, payload.length);
    buf_free(&payload);
}

bool frame_read_open(const struct frame *frame, struct buf *device, struct port_settings *settings)
{
    const size_t name_at = BAUD_SIZE + 1;
    if (frame->length <= name_at || frame->payload[0] > INT8_MAX ||
        memchr(frame->payload + name_at, '\0', frame->length - name_at)) {
        return false;
    }
    uint8_t flags = frame->payload[BAUD_SIZE];
    *settings = (struct port_settings){.rts_cts = flags & FLAG_RTS_CTS,
                                       .dtr = flags & FLAG_DTR,
                                       .reports_identified = flags & FLAG_REPORTS_IDENTIFIED};
    for (int i = 0; i < BAUD_SIZE; i++) {
        settings->baud = settings->baud << 8 | frame->payload[i];
    }
    buf_add(device, frame->payload + name_at, frame->length - name_at);
    return true;
}

void frame_add_time(struct buf *payload, int64_t time_us)
{
    for (int i = TIME_SIZE - 1; i >= 0; i--) {
        buf_add_char(payload, (char)(time_us >> (8 * i)));
    }
}

/* With a first byte of zero a time spans two thousand years, and no sum of a few overflows. */
bool frame_take_time(struct frame *frame, int64_t *time_us)
{
    if (frame->length < TIME_SIZE || frame->payload[0] != 0) {
        return false;
    }
    *time_us = 0;
    for (int i = 0; i < TIME_SIZE; i++) {
        *time_us = *time_us << 8 | frame->payload[i];
    }
    frame->payload += TIME_SIZE;
    frame->length -= TIME_SIZE;
    return true;
}

bool frame_read_edge(const struct frame *frame, struct frame_edge *edge)
{
    struct frame rest = *frame;
    if (!frame_take_time(&rest, &edge->timing.due_us) ||
        !frame_take_time(&rest, &edge->timing.length_us) ||
        !frame_take_time(&rest, &edge->timing.tolerance_us) || rest.length > sizeof edge->bytes) {
        return false;
    }
    memcpy(edge->bytes, rest.payload, rest.length);
    edge->length = rest.length;
    return true;
}
