/* The parts of a snapshot that tell of the radio: what it is, what it can do, and its values. */
#ifndef STATION_REMOTE_SNAPSHOT_RADIO_H
#define STATION_REMOTE_SNAPSHOT_RADIO_H

#include "station/remote/snapshot.h"

#define SNAPSHOT_MOST_FILTER_SCALE 16

void snapshot_radio_code_facts(struct codec *codec, struct snapshot *snapshot);
void snapshot_radio_code_caps(struct codec *codec, struct snapshot *snapshot, enum control control);
void snapshot_radio_code_value(struct codec *codec, struct snapshot *snapshot,
                               enum control control);

#endif
