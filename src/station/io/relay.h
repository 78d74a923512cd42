/* `rigcon --relay`, which --remote runs through ssh. It finds the station that the console's hello
 * describes, or starts it, and then only copies bytes between that and its standard streams. */
#ifndef STATION_IO_RELAY_H
#define STATION_IO_RELAY_H

/* Returns the exit status. */
int relay_run(void);

#endif
