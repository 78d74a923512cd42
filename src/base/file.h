/* Whole files. These wait for the disk: while a radio is served, only a worker of
 * base/background.h calls them. */
#ifndef BASE_FILE_H
#define BASE_FILE_H

#include "base/buf.h"
#include "base/error.h"

#define MIB ((size_t)1024 * 1024)

/* Appends the file's bytes. A larger file is refused before it is read; an absent one gives
 * FAIL_MISSING, and one that memory cannot hold FAIL_NO_MEMORY. Every message names the path.
 * A FIFO is read once it has a writer, unless a caught signal comes first. */
bool file_read(const char *path, size_t limit_mib, struct buf *out, struct error *error);

/* As file_read into an empty `out`, then decoded to UTF-8 with LF endings (base/encoding.h).
 * It succeeds only if there is also memory for the caller to keep a copy of the text. */
bool file_read_text(const char *path, size_t limit_mib, struct buf *out, struct error *error);

/* Writes a temporary file, syncs it and renames it over `path`, or over the file that a symlink
 * there points to. The permissions of an existing file are kept. */
bool file_replace(const char *path, const void *bytes, size_t length, struct error *error);

/* Syncs the folder that `path` is in, so that its name outlasts a power cut. */
void file_sync_folder(const char *path);

/* Makes the folders that lead to `path`. */
bool file_make_parents(const char *path, struct error *error);

/* Writes everything to a blocking descriptor. On failure errno tells why. */
bool file_write_all(int fd, const void *bytes, size_t length);

/* Sets `error` to "Cannot VERB PATH", the cause that `cause` (an errno) gives, and a remedy. */
void file_error(struct error *error, const char *verb, const char *path, int cause);

#endif
