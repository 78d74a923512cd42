/* The program's copy of the memories, kept in step with their file without making the loop wait.
 * As with background_run, each request is repeated, by the same `owner`, until it no longer waits.
 */
#ifndef MEMORY_MEMORY_CACHE_H
#define MEMORY_MEMORY_CACHE_H

#include "base/background.h"
#include "base/path.h"
#include "memory/memory_file.h"
#include "station/station.h"

/* What a change has to tell. */
struct memory_report {
    enum notice_level level;
    int32_t number; /* of the memory to point at, or MEMORY_UNNUMBERED */
    char text[1024];
};

/* Runs in a worker, on the list as the file has it at that moment. */
typedef bool memory_change(void *context, struct memory_list *list, struct memory_report *report,
                           struct error *error);

struct memory_cache {
    struct station *station;
    const bool *demo;
    struct loop *loop;
    struct memory_list list;
    struct memory_stamp stamp;
    bool loaded;
    struct error trouble; /* why the last look at the file failed */
    int64_t next_look_us;
    int32_t selected; /* the number under the cursor; it need not exist */
    uint64_t revision;
};

/* Touches no file. `*demo` is read when one is needed. */
void memory_cache_open(struct memory_cache *cache, struct loop *loop, struct station *station,
                       const bool *demo);
void memory_cache_close(struct memory_cache *cache);

/* Brings `list` up to date. */
enum async_status memory_cache_read(struct memory_cache *cache, const void *owner,
                                    struct error *error);

/* The same for a screen: at most every few seconds, and with nobody waiting. */
void memory_cache_glance(struct memory_cache *cache, int64_t now_us);

/* These say what they did as a notice. */
enum async_status memory_cache_change(struct memory_cache *cache, const void *owner,
                                      memory_change *change, void *context, struct error *error);
enum async_status memory_cache_import(struct memory_cache *cache, const void *owner,
                                      const char *path, struct error *error);

/* Runs in a worker, and says whether an export may take the place of that file. */
typedef bool memory_export_check(const char *path, struct error *error);

/* With no path, to a new file in the data home. */
enum async_status memory_cache_export(struct memory_cache *cache, const void *owner,
                                      const char *path, memory_export_check *may_replace,
                                      struct error *error);

#endif
