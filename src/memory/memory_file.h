/* The file of memories, which several running copies may share. All of this waits for the disk. */
#ifndef MEMORY_MEMORY_FILE_H
#define MEMORY_MEMORY_FILE_H

#include "base/path.h"
#include "memory/memory.h"

#define MEMORY_BACKUP_SUFFIX ".bak"

/* Tells one version of the file from another. All zeros stands for no file. */
struct memory_stamp {
    int64_t inode;
    int64_t size;
    int64_t changed_ns;
};

struct memory_stamp memory_file_stamp(const char *path);

/* Reads into the empty `list`; an absent file holds no memories. */
bool memory_file_read(const char *path, struct memory_list *list, struct error *error);

/* Reads a user's CSV file as memory_csv_read does. */
bool memory_file_import(const char *path, struct memory_list *list, struct buf *remarks,
                        struct error *error);

typedef bool memory_edit(void *context, struct memory_list *list, struct error *error);

/* Under a lock: reads the file into the empty `list`, edits that, and if it has changed replaces
 * the file, with `backup` keeping the old one. Any failure leaves the file as it was. */
bool memory_file_edit(const char *path, bool backup, memory_edit *edit, void *context,
                      struct memory_list *list, struct error *error);

/* A name in the data home that is not yet taken, "STEM-20261220-143207.csv", with its folder made.
 */
bool memory_file_dated(const char *stem, bool demo, struct path *path, struct error *error);

/* The latest such file, or false if there is none. */
bool memory_file_latest(const char *stem, bool demo, struct path *path);

#endif
