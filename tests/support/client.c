#include "support/check.h"

#include "support/client.h"

#include <unistd.h>

#include "base/clock.h"
#include "server/address.h"

struct client_server client_serve(const char *radio, const char *const *settings)
{
    struct client_server server = {simulator_start(radio, settings), NULL, process_free_port()};
    const char *port = scratch_text("%d", server.port);
    server.rigcon = process_start(WORDS(RIGCON, "-r", radio, "-p", server.radio.port, "--headless",
                                        "--listen", port, "--cwdaemon", port),
                                  NULL);
    process_wait_text(server.rigcon, " connected on ");
    return server;
}

static int open_socket(int port, int type)
{
    struct address address;
    struct error error;
    struct timeval patience = {.tv_sec = PROCESS_PATIENCE_MS / 1000};
    assert_true(address_parse(scratch_text("%d", port), &address, &error));
    int fd = socket(AF_INET, type | SOCK_CLOEXEC, 0);
    assert_true(fd >= 0);
    assert_int_equal(setsockopt(fd, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof patience), 0);
    assert_int_equal(connect(fd, &address.as.any, address.length), 0);
    return fd;
}

int client_connect(int port)
{
    return open_socket(port, SOCK_STREAM);
}

int client_connect_udp(int port)
{
    return open_socket(port, SOCK_DGRAM);
}

void client_send(int fd, const char *text)
{
    assert_int_equal(send(fd, text, strlen(text), MSG_NOSIGNAL), strlen(text));
}

const char *client_read(int fd, int lines)
{
    struct buf reply = {0};
    int64_t start_us = clock_now_us();
    for (char byte = 0; lines > 0 && recv(fd, &byte, 1, 0) == 1; lines -= byte == '\n') {
        buf_add_char(&reply, byte);
    }
    const char *text = scratch_text("%s", buf_text(&reply));
    buf_free(&reply);
    if (clock_now_us() - start_us >= (PROCESS_PATIENCE_MS - 100) * US_PER_MS) {
        fail_msg("The server fell silent after \"%s\".", text);
    }
    return text;
}

const char *client_ask(int fd, const char *text, int lines)
{
    client_send(fd, text);
    return client_read(fd, lines);
}

int client_count_lines(const char *text)
{
    int lines = 0;
    for (; *text; text++) {
        lines += *text == '\n';
    }
    return lines;
}

void client_await(int fd, const char *text, const char *reply)
{
    int64_t limit_us = clock_now_us() + PROCESS_PATIENCE_MS * US_PER_MS;
    const char *got;
    while (strcmp(got = client_ask(fd, text, 1), reply) != 0 && clock_now_us() < limit_us) {
        process_collect(20);
    }
    assert_string_equal(got, reply);
}
