/* The rigctld commands for levels, functions, offsets and the other single numbers. */
#ifndef NET_LEVELS_H
#define NET_LEVELS_H

#include "net/request.h"

/* What an attenuator that is on reads as. The capability table does not say. */
#define LEVELS_ATTENUATOR_DB 20

enum levels_kind { LEVELS_GET_FUNCTION, LEVELS_SET_FUNCTION, LEVELS_GET, LEVELS_SET };

/* Those that the radio has, as Hamlib's mask and as names with a space after each. */
uint64_t levels_mask(const struct station *station, enum levels_kind kind);
void levels_list(const struct station *station, enum levels_kind kind, struct buf *out);

enum rprt levels_get_level(struct request *request);
enum rprt levels_set_level(struct request *request);
enum rprt levels_get_function(struct request *request);
enum rprt levels_set_function(struct request *request);
enum rprt levels_get_rit(struct request *request);
enum rprt levels_set_rit(struct request *request);
enum rprt levels_get_xit(struct request *request);
enum rprt levels_set_xit(struct request *request);
enum rprt levels_get_step(struct request *request);
enum rprt levels_set_step(struct request *request);
enum rprt levels_get_carrier(struct request *request);
enum rprt levels_to_milliwatts(struct request *request);
enum rprt levels_from_milliwatts(struct request *request);

#endif
