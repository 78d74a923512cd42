#include "support/check.h"

#include "support/port_bench.h"

#include <fcntl.h>
#include <netdb.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/text.h"
#include "support/scratch.h"

#define WAIT_LIMIT_US (20 * US_PER_S)

static void opened(void *context, int64_t now_us)
{
    (void)now_us;
    struct port_bench *bench = context;
    bench->opened++;
}

static void received(void *context, const uint8_t *bytes, size_t length, int64_t now_us)
{
    (void)now_us;
    struct port_bench *bench = context;
    assert_true(bench->opened == 1 && bench->failed == 0);
    buf_add(&bench->received, bytes, length);
}

static void interrupted(void *context, int64_t now_us)
{
    (void)now_us;
    struct port_bench *bench = context;
    bench->interrupted++;
}

static void failed(void *context, const struct error *why, int64_t now_us)
{
    (void)now_us;
    struct port_bench *bench = context;
    bench->failed++;
    bench->error = *why;
}

static void notice(void *context, const char *text)
{
    struct port_bench *bench = context;
    buf_printf(&bench->notices, "%s\n", text);
}

int port_bench_set_up(void **state)
{
    struct port_bench *bench = must_alloc(sizeof *bench);
    bench->guard = guard_start(&bench->loop, &bench->error);
    *state = bench;
    return bench->guard ? scratch_setup(NULL) : -1;
}

int port_bench_tear_down(void **state)
{
    struct port_bench *bench = *state;
    port_bench_close(bench);
    if (bench->guard) {
        guard_stop(bench->guard);
    }
    loop_free(&bench->loop);
    buf_free(&bench->received);
    buf_free(&bench->notices);
    buf_free(&bench->wire);
    free(bench);
    return scratch_teardown(NULL) == 0 && waitpid(-1, NULL, WNOHANG) < 0 ? 0 : -1;
}

bool port_bench_open(struct port_bench *bench, const char *name,
                     const struct port_settings *settings)
{
    const struct port_listener listener = {bench, opened, received, interrupted, failed, notice};
    port_bench_close(bench);
    bench->opened = bench->interrupted = bench->failed = 0;
    buf_truncate(&bench->received, 0);
    buf_truncate(&bench->notices, 0);
    buf_truncate(&bench->wire, 0);
    bench->port = port_open(&bench->loop, bench->guard, name, settings, &listener, &bench->error);
    assert_int_equal(bench->opened + bench->failed, 0);
    return bench->port != NULL;
}

void port_bench_close(struct port_bench *bench)
{
    if (bench->port) {
        port_close(bench->port);
        bench->port = NULL;
    }
}

void port_bench_write(struct port_bench *bench, const char *text)
{
    port_write(bench->port, (const uint8_t *)text, strlen(text));
}

void port_bench_arm(struct port_bench *bench, const char *panic)
{
    port_arm(bench->port, (const uint8_t *)panic, strlen(panic));
}

void port_bench_turn(struct port_bench *bench, int64_t since_us)
{
    if (clock_now_us() - since_us > WAIT_LIMIT_US) {
        fail_msg("Waited in vain. Last error: %s\nWire: %s\nNotices: %s", bench->error.text,
                 buf_text(&bench->wire), buf_text(&bench->notices));
    }
    struct watch tick = {.fd = -1, .deadline_us = clock_now_us() + 2 * US_PER_MS};
    loop_add(&bench->loop, &tick);
    loop_turn(&bench->loop);
    loop_remove(&bench->loop, &tick);
}

void port_bench_run(struct port_bench *bench, int64_t duration_us)
{
    for (int64_t since_us = clock_now_us(); clock_now_us() - since_us < duration_us;) {
        port_bench_turn(bench, since_us);
    }
}

const char *port_bench_read(struct port_bench *bench, int fd)
{
    char bytes[4096];
    for (ssize_t length = 0; (length = read(fd, bytes, sizeof bytes)) > 0;) {
        buf_add(&bench->wire, bytes, (size_t)length);
    }
    return buf_text(&bench->wire);
}

void port_bench_expect(struct port_bench *bench, int fd, const char *expected)
{
    int64_t limit_us = clock_now_us() + WAIT_LIMIT_US;
    while (strlen(port_bench_read(bench, fd)) < strlen(expected) && clock_now_us() < limit_us) {
        poll(NULL, 0, 1);
    }
    assert_string_equal(buf_text(&bench->wire), expected);
}

int port_bench_pty(char path[64])
{
    int fd = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC);
    assert_int_equal(unlockpt(fd), 0);
    assert_int_equal(ptsname_r(fd, path, 64), 0);
    return fd;
}

int port_bench_listen(const char *address, char name[64])
{
    struct addrinfo hints = {.ai_socktype = SOCK_STREAM, .ai_flags = AI_NUMERICHOST};
    struct addrinfo *found = NULL;
    assert_int_equal(getaddrinfo(address, "0", &hints, &found), 0);
    int fd = socket(found->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    if (fd >= 0 && bind(fd, found->ai_addr, found->ai_addrlen) == 0 && listen(fd, 0) == 0) {
        char service[8];
        getsockname(fd, found->ai_addr, &found->ai_addrlen);
        getnameinfo(found->ai_addr, found->ai_addrlen, NULL, 0, service, sizeof service,
                    NI_NUMERICSERV);
        text_format(name, 64, strchr(address, ':') ? "tcp:[%s]:%s" : "tcp:%s:%s", address, service);
    } else {
        close(fd);
        fd = -1;
    }
    freeaddrinfo(found);
    return fd;
}

int port_bench_accept(struct port_bench *bench, int listener)
{
    int fd = -1;
    port_bench_until(bench, bench->opened);
    port_bench_until(bench, (fd = accept4(listener, NULL, NULL, SOCK_NONBLOCK)) >= 0);
    return fd;
}
