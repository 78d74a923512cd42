/* Carries out a request on a station in this process, by passing it to the module whose job it is.
 */
#ifndef STATION_SERVE_H
#define STATION_SERVE_H

#include "station/request.h"

enum async_status serve_request(struct station *station, const struct station_request *request,
                                struct error *error);

#endif
