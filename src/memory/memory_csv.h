/* Memories as the CSV that CHIRP reads and writes. Nothing here touches a file. */
#ifndef MEMORY_MEMORY_CSV_H
#define MEMORY_MEMORY_CSV_H

#include "memory/memory.h"

/* Reads a file's bytes into the empty `list`, in the file's order; a row without a number gets
 * MEMORY_UNNUMBERED. Sentences on what was guessed or left out are appended to `remarks`. On
 * failure the list is empty again, and the message names the line. */
bool memory_csv_read(const void *bytes, size_t length, struct memory_list *list,
                     struct buf *remarks, struct error *error);

/* The same for the file that the list is saved in. No column is set aside and no row left
 * out, since the next save would lose it. */
bool memory_csv_read_own(const void *bytes, size_t length, struct memory_list *list,
                         struct error *error);

/* CHIRP has no column for a filter or for the sideband of a data mode, and complains of columns
 * that it does not know. So these end the comment, as "[filter 500]" and "[mode PKTUSB]". */
void memory_csv_write(const struct memory_list *list, struct buf *out);

/* The same a line at a time. */
void memory_csv_write_header(struct buf *out);
void memory_csv_write_row(const struct memory_list *list, const struct memory *memory,
                          struct buf *out);

#endif
