/* Cases for support/on_air.h that end alike whether the radio is here or behind --remote. */
#ifndef SUPPORT_ENDINGS_H
#define SUPPORT_ENDINGS_H

/* Of a script. */
void ending_sigterm(void **state);
void ending_sighup(void **state);

/* Of the console. The stall is the terminal's. */
void ending_typed_quit(void **state);
void ending_hang_up(void **state);
void ending_stall_until_the_time_out(void **state);

#endif
