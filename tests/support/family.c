#include "support/check.h"

#include "support/family.h"

#include <dirent.h>
#include <stdio.h>

#include "base/clock.h"
#include "base/text.h"
#include "support/process.h"

struct member {
    char name[32];
    pid_t parent;
};

static bool look_up(pid_t pid, struct member *member)
{
    char text[256];
    text_format(text, sizeof text, "/proc/%d/stat", pid);
    FILE *file = fopen(text, "re");
    if (!file) {
        return false;
    }
    /* "PID (NAME) STATE PARENT ..." */
    char *end = fgets(text, sizeof text, file) ? strrchr(text, ')') : NULL;
    fclose(file);
    if (!end || end[2] == 'Z' || end[2] == 'X') {
        return false;
    }
    *end = '\0';
    text_copy(member->name, sizeof member->name, strchr(text, '(') + 1);
    member->parent = (pid_t)strtol(end + 4, NULL, 10);
    return true;
}

static bool descends(struct member member, pid_t ancestor)
{
    while (member.parent != ancestor) {
        if (!look_up(member.parent, &member)) {
            return false;
        }
    }
    return true;
}

pid_t family_find(pid_t ancestor, const char *name)
{
    DIR *folder = opendir("/proc");
    assert_non_null(folder);
    pid_t found = 0;
    for (const struct dirent *each = readdir(folder); each && !found; each = readdir(folder)) {
        pid_t pid = (pid_t)strtol(each->d_name, NULL, 10);
        struct member member;
        if (look_up(pid, &member) && strcmp(member.name, name) == 0 && descends(member, ancestor)) {
            found = pid;
        }
    }
    closedir(folder);
    return found;
}

static void pause_since(int64_t since_us, const char *complaint)
{
    if (clock_now_us() - since_us > PROCESS_PATIENCE_MS * US_PER_MS) {
        fail_msg("%s", complaint);
    }
    process_collect(2);
}

pid_t family_await(pid_t ancestor, const char *name)
{
    int64_t since_us = clock_now_us();
    pid_t pid = 0;
    while ((pid = family_find(ancestor, name)) == 0) {
        pause_since(since_us, "The process never started.");
    }
    return pid;
}

bool family_is_alive(pid_t pid)
{
    struct member member;
    return look_up(pid, &member);
}

void family_await_end(pid_t pid)
{
    for (int64_t since_us = clock_now_us(); family_is_alive(pid);) {
        pause_since(since_us, "The process was left behind.");
    }
}
