/* Joins a station to the loop, its port, its keying lines, its WinKeyer, the guard and the trace
 * file, and opens again whatever is lost. */
#ifndef STATION_IO_STATION_IO_H
#define STATION_IO_STATION_IO_H

#include "port/port.h"
#include "port/serial/key_line.h"
#include "station/io/trace_file.h"
#include "station/station.h"

struct named_line {
    char name[LINE_NAME_SIZE]; /* empty for none */
    struct key_line *line;
    struct error trouble; /* as last reported; FAIL_NONE while it is open */
};

struct winkeyer_port {
    struct port *port;
    bool failed;
    int64_t open_us;
    int64_t busy_until_us;
};

/* An entry is a line of the trace without its time. */
typedef void trace_copier(void *context, int64_t time_us, const char *entry);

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
    struct winkeyer_port winkeyer;
    struct trace_file trace;
    trace_copier *copy_trace;
    void *copy_context;
    int64_t start_us;
};

/* The port is the one named in the station's link, and is opened once station_connect asks for it.
 */
void station_io_init(struct station_io *io, struct loop *loop, struct station *station);

/* For a station that only stands in for one elsewhere: nothing is left but the trace file. */
void station_io_retire(struct station_io *io);

/* Traces to another file from now on. It is called as trace_file_open is. */
enum async_status station_io_trace(struct station_io *io, const void *owner, const char *path,
                                   bool at_once, struct error *error);

void station_io_write_trace(struct station_io *io, int64_t time_us, const char *entry);

/* Gives each entry of the trace to `copy` as well, or with NULL no longer does. */
void station_io_copy_trace(struct station_io *io, trace_copier *copy, void *context);

/* Whether the port is being opened in a way that may ask the user something. */
bool station_io_prompting(const struct station_io *io);

/* Whether all that was written has gone out. */
bool station_io_drained(const struct station_io *io);

/* What may still be keyed is sent the panic bytes. */
void station_io_close(struct station_io *io);

#endif
