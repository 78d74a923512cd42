/* The grid of a scan or a sweep, for the panes that draw one. */
#ifndef SCAN_DIAL_STEPPER_H
#define SCAN_DIAL_STEPPER_H

#include "station/station.h"

#endif
