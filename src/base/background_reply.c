#include "base/background_reply.h"

#include <errno.h>
#include <sys/socket.h>

enum { PIECE_BYTES = 128 * 1024 };

/* The next bytes of a reply: where they go, or NULL to drop them, and how many belong there. */
struct gap {
    char *at;
    size_t length;
};

static struct gap next_gap(struct background_reply *reply)
{
    const struct background_header *header = &reply->header;
    size_t offset = reply->received;
    if (offset < sizeof *header) {
        return (struct gap){(char *)&reply->header + offset, sizeof *header - offset};
    }
    offset -= sizeof *header;
    if (offset < header->verdict_length) {
        return (struct gap){(char *)&reply->verdict + offset, header->verdict_length - offset};
    }
    offset -= header->verdict_length;
    for (size_t i = 0; i < BACKGROUND_PARTS; i++) {
        if (offset < header->part_lengths[i]) {
            char *at = reply->too_large ? NULL : reply->result.parts[i].data + offset;
            return (struct gap){at, header->part_lengths[i] - offset};
        }
        offset -= header->part_lengths[i];
    }
    return (struct gap){NULL, 0};
}

static void make_room(struct background_reply *reply)
{
    for (size_t i = 0; i < BACKGROUND_PARTS; i++) {
        struct buf *part = &reply->result.parts[i];
        size_t length = reply->header.part_lengths[i];
        if (length == 0) {
            continue;
        }
        if (!buf_try_reserve(part, length)) {
            background_result_free(&reply->result);
            reply->too_large = true;
            return;
        }
        part->length = length;
        part->data[length] = '\0';
    }
}

static void conclude(struct background_reply *reply, struct background_outcome *outcome)
{
    const struct error *error =
        reply->too_large ? &reply->verdict.if_memory_is_short : &reply->verdict.error;
    *outcome = (struct background_outcome){.result = reply->result};
    if (error->kind != FAIL_NONE) { /* Set anew, since the worker's ids are not ours. */
        error_set(&outcome->error, error->kind, "%s", error->text);
    }
    *reply = (struct background_reply){0};
}

enum async_status background_reply_read(struct background_reply *reply, int socket_fd,
                                        int64_t until_us, struct background_outcome *outcome)
{
    for (struct gap gap = next_gap(reply); gap.length > 0; gap = next_gap(reply)) {
        char dropped[16384];
        if (reply->received > 0 && clock_now_us() > until_us) {
            return ASYNC_WAIT;
        }
        size_t most = gap.at ? PIECE_BYTES : sizeof dropped;
        size_t length = gap.length < most ? gap.length : most;
        if (gap.at) {
            prepare_pages(gap.at, length);
        }
        ssize_t count = recv(socket_fd, gap.at ? gap.at : dropped, length, MSG_DONTWAIT);
        if (count <= 0) {
            return count < 0 && (errno == EAGAIN || errno == EINTR) ? ASYNC_WAIT : ASYNC_FAILED;
        }
        reply->received += (size_t)count;
        if (reply->received == sizeof reply->header) {
            make_room(reply);
        }
    }
    conclude(reply, outcome);
    return ASYNC_DONE;
}
