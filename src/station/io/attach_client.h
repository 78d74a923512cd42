/* Attaches this process to a station elsewhere: through its socket on this machine, or through ssh
 * and `rigcon --relay` on another. It makes a new link whenever one is lost. */
#ifndef STATION_IO_ATTACH_CLIENT_H
#define STATION_IO_ATTACH_CLIENT_H

#include "station/io/station_io.h"
#include "station/remote/protocol.h"

struct attach_client;

/* The station of `io` becomes a stand-in. `host` is "" for this machine. Of the hello, the caller
 * fills in the settings and `scripted`. */
struct attach_client *attach_client_open(struct station_io *io, const char *host,
                                         const struct hello *hello);

/* How the first link has got on. No frontend may run before that is done. */
enum async_status attach_client_first_link(const struct attach_client *client, struct error *error);

/* Lists this console in the runtime folder, so that --attach finds the far station through it. */
void attach_client_list(struct attach_client *client);

/* Whether ssh may be asking the user something on the terminal. */
bool attach_client_prompting(const struct attach_client *client);

void attach_client_close(struct attach_client *client);

#endif
