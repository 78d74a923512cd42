#include "support/check.h"

#include "support/slow_link.h"

#include "base/file.h"
#include "support/process.h"
#include "support/slow_link_process.h"

static int64_t take_number(struct process *process)
{
    process_wait_text(process, "\n");
    assert_string_equal(process->err.data, "");
    int64_t number = strtoll(process->out.data, NULL, 10);
    buf_truncate(&process->out, 0);
    return number;
}

static int64_t give(const struct slow_link *link, struct slow_link_order order)
{
    assert_true(file_write_all(link->process->fds[0], &order, sizeof order));
    return take_number(link->process);
}

struct slow_link slow_link_start(int server_port, struct slow_link_shape shape)
{
    struct slow_link link = {process_fork(slow_link_process_run, &server_port)};
    link.port = (int)take_number(link.process);
    slow_link_reshape(&link, shape);
    return link;
}

void slow_link_reshape(const struct slow_link *link, struct slow_link_shape shape)
{
    give(link, (struct slow_link_order){SLOW_LINK_RESHAPE, .shape = shape});
}

void slow_link_stall(const struct slow_link *link, enum slow_link_way ways)
{
    give(link, (struct slow_link_order){SLOW_LINK_STALL, ways});
}

void slow_link_release(const struct slow_link *link, enum slow_link_way ways)
{
    give(link, (struct slow_link_order){SLOW_LINK_RELEASE, ways});
}

void slow_link_cut(const struct slow_link *link)
{
    give(link, (struct slow_link_order){SLOW_LINK_CUT});
}

void slow_link_restore(const struct slow_link *link)
{
    give(link, (struct slow_link_order){SLOW_LINK_RESTORE});
}

int64_t slow_link_bytes(const struct slow_link *link, enum slow_link_way ways)
{
    return give(link, (struct slow_link_order){SLOW_LINK_COUNT, ways});
}
