/* The framing of the rigctld protocol, which is a stream of tokens rather than of lines. */
#ifndef SERVER_RIGCTLD_PARSER_H
#define SERVER_RIGCTLD_PARSER_H

#include "server/rigctld/request.h"

enum parsed { PARSED_COMMAND, PARSED_FILLER, PARSED_PART };

/* Reads one command, or a stretch of white space or comment, from `*offset` and moves it on. With
 * PARSED_PART more must come first, and the offset stays. */
enum parsed parser_next(const struct buf *input, size_t *offset, bool vfo_mode,
                        struct request *request);

enum opening { OPENING_UNDECIDED, OPENING_HARMLESS_SO_FAR, OPENING_RIGCTLD, OPENING_WEB };

/* Judges the start of a connection. A web page can make a browser send text of its choosing to any
 * local port, but only after a request line or a TLS record. */
enum opening parser_opening(const struct buf *input);

#endif
