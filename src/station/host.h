/* What the program that holds a station does with it: makes it, names its radio and ports, joins it
 * to the loop, and closes it. Only command/shell.h includes this, for the shell and app/. */
#ifndef STATION_HOST_H
#define STATION_HOST_H

#include "port/port.h"
#include "station/io/attach_client.h"
#include "station/io/attach_server.h"
#include "station/io/relay.h"
#include "station/io/settings_file.h"
#include "station/io/station_folder.h"
#include "station/io/station_io.h"
#include "station/listener.h"
#include "station/station.h"

struct station *station_create(const struct station_listener *listener);
void station_destroy(struct station *station);

/* These three only while the link is closed. The name is refused if it is too long. */
void station_choose(struct station *station, const struct radio_driver *driver);
bool station_name_port(struct station *station, const char *name);
void station_set_baud(struct station *station, int baud);

/* For a console or a server. */
void station_poll_continuously(struct station *station);

/* The process is about to stand still. Ends any transmission and whatever repeats, and for a second
 * refuses to key. */
void station_suspend(struct station *station, const char *reason);

/* The process goes on after standing still. */
void station_resume(struct station *station, const char *reason);

/* Unkeys, puts back what was borrowed and closes the link. That is over, within a few seconds
 * whatever the radio does, when the link's `leaving` is LEAVING_DONE. An attached console ends
 * only what is its own; with `by_quit`, the last one also ends a station that lingers. */
void station_leave(struct station *station, bool by_quit);

#endif
