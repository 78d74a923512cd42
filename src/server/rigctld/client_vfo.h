/* Which of the radio's VFOs a rigctld client means, and the commands that select one. */
#ifndef SERVER_RIGCTLD_CLIENT_VFO_H
#define SERVER_RIGCTLD_CLIENT_VFO_H

#include "server/rigctld/request.h"

typedef enum rprt client_vfo_action(struct request *request, enum vfo vfo);

/* Whether Hamlib has a VFO of this name, here or not. */
bool client_vfo_is_name(const char *word);

enum vfo client_vfo_opposite(enum vfo vfo);
enum vfo client_vfo_receiving(const struct station *station);

/* Whether the radio is in split, or the client has one of its own by the dial. */
bool client_vfo_in_split(const struct session *session);
enum vfo client_vfo_sending(const struct session *session);

enum control client_vfo_mode_control(const struct station *station, enum vfo vfo);

/* Between the radio's VFOs and this client's names for them. */
const char *client_vfo_name(const struct session *session, enum vfo vfo);
bool client_vfo_by_name(const struct session *session, const char *name, enum vfo *vfo);

/* Runs a handler's second half on the VFO that the request names. */
enum rprt client_vfo_act(struct request *request, client_vfo_action *act);

/* Has the radio select the VFO that the client has. Hamlib reads the other VFO by selecting it for
 * a moment, so that is put off until the choice has lasted, or matters. */
void client_vfo_follow(struct session *session);

/* Time that the client spends waiting for an answer does not make its choice last. */
void client_vfo_postpone_follow(struct session *session);

enum rprt client_vfo_get(struct request *request);
enum rprt client_vfo_set(struct request *request);

#endif
