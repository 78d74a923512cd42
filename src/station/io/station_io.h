/* Joins a station to the loop, its port, its keying lines, the guard and the trace file, and opens
 * again whatever is lost. */
#ifndef STATION_IO_STATION_IO_H
#define STATION_IO_STATION_IO_H

#include "port/port.h"
#include "port/serial/key_line.h"
#include "station/io/trace_file.h"
#include "station/station.h"

#define STATION_IO_NAME_SIZE 256

struct named_line {
    char name[STATION_IO_NAME_SIZE]; /* empty for none */
    struct key_line *line;
    struct error trouble; /* as last reported; FAIL_NONE while it is open */
};

struct station_io {
    struct loop *loop;
    struct station *station;
    struct watch watch;
    struct guard *guard;
    struct port *port;
    bool port_failed;
    bool identified;   /* the port has been told so */
    int64_t asleep_us; /* for clock_has_slept */
    bool may_prompt;   /* for the next attempt only */
    int failed_logins; /* in a row */
    int64_t open_us;
    int64_t busy_until_us;
    struct named_line lines[LINE_COUNT];
    int64_t lines_us;
    struct trace_file trace;
    int64_t start_us;
};

/* The port is the one named in the station's link, and is opened once station_connect asks for it.
 */
void station_io_init(struct station_io *io, struct loop *loop, struct station *station);

/* An empty name removes the line. It is opened with the port. */
void station_io_name_line(struct station_io *io, enum line_role role, const char *name);

/* Traces to another file from now on. It is called as trace_file_open is. */
enum async_status station_io_trace(struct station_io *io, const void *owner, const char *path,
                                   bool at_once, struct error *error);

/* Closes the port and opens it again at once; ssh may then use the terminal, and an
 * adapter that was refused as another is accepted. */
void station_io_reopen(struct station_io *io);

/* Whether the port is being opened in a way that may ask the user something. */
bool station_io_prompting(const struct station_io *io);

/* Whether all that was written has gone out. */
bool station_io_drained(const struct station_io *io);

/* What may still be keyed is sent the panic bytes. */
void station_io_close(struct station_io *io);

#endif
