/* Which of the radio's VFOs a rigctld client means, and the commands that select one. */
#ifndef NET_VFO_H
#define NET_VFO_H

#include "net/request.h"

typedef enum rprt vfo_action(struct request *request, enum vfo vfo);

/* Whether Hamlib has a VFO of this name, here or not. */
bool vfo_is_name(const char *word);

enum vfo vfo_opposite(enum vfo vfo);
enum vfo vfo_receiving(const struct station *station);

/* Whether the radio is in split, or the client has one of its own by the dial. */
bool vfo_in_split(const struct rigctld *session);
enum vfo vfo_sending(const struct rigctld *session);

enum control vfo_freq_control(enum vfo vfo);
enum control vfo_mode_control(const struct station *station, enum vfo vfo);

/* Between the radio's VFOs and this client's names for them. */
const char *vfo_name(const struct rigctld *session, enum vfo vfo);
bool vfo_by_name(const struct rigctld *session, const char *name, enum vfo *vfo);

/* Runs a handler's second half on the VFO that the request names. */
enum rprt vfo_act(struct request *request, vfo_action *act);

/* Has the radio select the VFO that the client has. Hamlib reads the other VFO by selecting it for
 * a moment, so that is put off until the choice has lasted, or matters. */
void vfo_follow(struct rigctld *session);

/* Time that the client spends waiting for an answer does not make its choice last. */
void vfo_postpone_follow(struct rigctld *session);

enum rprt vfo_get(struct request *request);
enum rprt vfo_set(struct request *request);

#endif
