/* Plays `rigcon --bridge` as it was first released, by its literal frames and with none of the
 * product's protocol code. It opens only pseudo-terminals. */
#ifndef SUPPORT_RELEASED_BRIDGE_H
#define SUPPORT_RELEASED_BRIDGE_H

/* Serves standard input and output, and returns the exit status. An unknown frame ends it. */
int released_bridge_run(void);

#endif
