/* Finds the columns of a table that have a familiar heading and another meaning, such as a Location
 * that holds towns. */
#ifndef MEMORY_MEMORY_COLUMN_CHECK_H
#define MEMORY_MEMORY_COLUMN_CHECK_H

#include "base/csv.h"

/* Reads all the rows, and has the reader set such columns aside. Returns whether there were any,
 * and appends a sentence on each to `remarks`. The reader is left at its first row. */
bool memory_column_check_set_aside(struct csv_reader *csv, struct buf *remarks);

#endif
