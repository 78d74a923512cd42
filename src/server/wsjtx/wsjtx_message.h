/* WSJT-X's UDP messages. It reports each logged contact twice, as fields and as ADIF; only the
 * second is taken, since it holds all that WSJT-X puts in its own log. */
#ifndef SERVER_WSJTX_WSJTX_MESSAGE_H
#define SERVER_WSJTX_WSJTX_MESSAGE_H

#include "log/contact.h"

#define WSJTX_DATAGRAM_LIMIT 8192

struct wsjtx_contact {
    struct call_sign call;
    struct contact contact;
    struct buf record; /* ADIF in UTF-8, with its <EOR> */
};

enum wsjtx_result {
    WSJTX_OTHER,   /* one of its many other messages */
    WSJTX_CONTACT, /* the caller frees the record */
    WSJTX_FOREIGN, /* not in its protocol at all */
    WSJTX_BAD,     /* a logged contact that cannot be used; the error says why */
};

/* A `length` over the limit stands for a datagram that was cut off there. */
enum wsjtx_result wsjtx_message_read(const uint8_t *bytes, size_t length,
                                     struct wsjtx_contact *logged, struct error *error);

#endif
