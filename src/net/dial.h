/* The rigctld commands for frequency, mode, VFO and split. */
#ifndef NET_DIAL_H
#define NET_DIAL_H

#include "net/request.h"

/* The masks that \dump_state gives for dial_operate. */
enum dial_operation { DIAL_COPY = 0x1, DIAL_EXCHANGE = 0x2, DIAL_TOGGLE = 0x1000 };

/* Whether Hamlib has a VFO of this name, here or not. */
bool dial_is_vfo(const char *word);

/* Adds to a set of BIT(enum mode) the data modes that its plain ones stand in for. */
uint32_t dial_with_data_modes(uint32_t modes);

/* Each appends names with a space after each. */
void dial_list_modes(const struct station *station, struct buf *out);
void dial_list_operations(const struct station *station, struct buf *out);

unsigned dial_operations(const struct station *station);

/* Has the radio select the VFO that the client has. Hamlib reads the other VFO by selecting it for
 * a moment, so that is put off until the choice has lasted, or matters. */
void dial_follow(struct rigctld *session);

enum rprt dial_get_freq(struct request *request);
enum rprt dial_set_freq(struct request *request);
enum rprt dial_get_mode(struct request *request);
enum rprt dial_set_mode(struct request *request);
enum rprt dial_get_both(struct request *request);
enum rprt dial_set_both(struct request *request);
enum rprt dial_get_vfo(struct request *request);
enum rprt dial_set_vfo(struct request *request);
enum rprt dial_get_split(struct request *request);
enum rprt dial_set_split(struct request *request);
enum rprt dial_get_info(struct request *request);
enum rprt dial_operate(struct request *request);

#endif
