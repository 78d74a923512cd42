#include "support/check.h"

#include "bench/load.h"

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <unistd.h>

#define PERIOD_US (200 * US_PER_MS)

static const struct {
    const char *text;
    int lines;
} questions[] = {{"f\n", 1}, {"m\n", 2}, {"t\n", 1}};

int load_connect(int port)
{
    const struct sockaddr_in address = {.sin_family = AF_INET,
                                        .sin_port = htons((uint16_t)port),
                                        .sin_addr = {htonl(INADDR_LOOPBACK)}};
    for (int tries = 0;; tries++) {
        int fd = socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0);
        if (connect(fd, (const struct sockaddr *)&address, sizeof address) == 0) {
            setsockopt(fd, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
            return fd;
        }
        close(fd);
        assert_true(tries < 200);
        poll(NULL, 0, 50);
    }
}

void load_send(int fd, const char *text)
{
    assert_int_equal(send(fd, text, strlen(text), MSG_NOSIGNAL), strlen(text));
}

void load_start(struct load *load, int port, size_t count)
{
    *load = (struct load){.count = count};
    for (size_t i = 0; i < count; i++) {
        load->pollers[i].fd = load_connect(port);
        load->pollers[i].round_us = clock_now_us() + PERIOD_US * (int64_t)i / (int64_t)count;
    }
}

static void ask(struct poller *poller)
{
    poller->lines_due = questions[poller->asked].lines;
    load_send(poller->fd, questions[poller->asked++].text);
}

static void take_reply(struct load *load, struct poller *poller)
{
    char reply[256] = "";
    ssize_t length = read(poller->fd, reply, sizeof reply - 1);
    assert_true(length > 0);
    assert_lacks(reply, "RPRT");
    for (ssize_t i = 0; i < length; i++) {
        poller->lines_due -= reply[i] == '\n';
    }
    if (poller->lines_due == 0 && poller->asked < COUNT_OF(questions)) {
        ask(poller);
    } else if (poller->lines_due == 0) {
        samples_add(&load->rounds_ms, bench_ms_since(poller->round_us));
        poller->round_us += PERIOD_US;
        poller->asked = 0;
    }
}

void load_run_until(struct load *load, int64_t end_us)
{
    for (int64_t now_us; (now_us = clock_now_us()) < end_us;) {
        struct pollfd fds[LOAD_MOST_CLIENTS];
        int64_t next_us = end_us;
        for (size_t i = 0; i < load->count; i++) {
            struct poller *poller = &load->pollers[i];
            if (poller->asked == 0 && now_us >= poller->round_us) {
                poller->round_us = clock_now_us();
                ask(poller);
            }
            next_us = poller->asked ? next_us : min_i64(next_us, poller->round_us);
            fds[i] = (struct pollfd){.fd = poller->fd, .events = POLLIN};
        }
        int64_t wait_us = min_i64(next_us - now_us, US_PER_S - 1);
        ppoll(fds, load->count, &(struct timespec){.tv_nsec = wait_us * 1000}, NULL);
        for (size_t i = 0; i < load->count; i++) {
            if (fds[i].revents) {
                take_reply(load, &load->pollers[i]);
            }
        }
    }
}

void load_stop(struct load *load)
{
    for (size_t i = 0; i < load->count; i++) {
        close(load->pollers[i].fd);
    }
    samples_free(&load->rounds_ms);
}
