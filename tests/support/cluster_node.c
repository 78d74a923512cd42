#include "support/check.h"

#include "support/cluster_node.h"

#include <netinet/in.h>
#include <netinet/tcp.h>
#include <poll.h>
#include <unistd.h>

#include "support/process.h"
#include "support/scratch.h"

#define CALL "N0CALL-2\r\n"
#define FILTER CLUSTER_NODE_FILTER "\r\n"

const struct cluster_dialogue cluster_dialogues[CLUSTER_DIALOGUE_COUNT] = {
    {"DXSpider",
     {{"Use your call as login: no password: is needed to read\r\nlogin: ", CALL},
      {"\377\373\001password: ", "\377\376\001" CLUSTER_NODE_PASSWORD "\r\n"},
      {"\377\374\001\r\nHello, this is G0XXX-7\r\nPassword: change it with set/password\r\n"
       "N0CALL-2 de G0XXX-7 21-Oct-2026 1234Z dxspider >\r\n",
       FILTER},
      {"WWV de W0XXX <18>:   SFI=150, A=5, K=1, No Storms\r\n"
       "DX de DL1AAA:    14025.0  JA1BBB       up 2                   1234Z JO62\a\a\r\n"
       "To ALL de G0XXX: DX de G0XXX: 21025.0 G0YYY 1234Z\r\n"
       "DX de DL2AAA:    14025.0  JA1BBB       tnx                    1234Z\a\a\r\n"
       "DX de DL1AAA:     7003.1  OH2BBB                              1234Z\a\a\r\n"
       "DX de DL2AAA:     7003.1  OH2BBB                              1234Z\a\a\r\n",
       ""}}},
    {"AR-Cluster",
     {{"\377\375\030\377\372\030\001\377\360Welcome. Last login: never\r\nPlease enter your call: ",
       "\377\374\030" CALL},
      {"Hello N0CALL-2\r\nN0CALL-2 de K1AAA 21-Oct 1234Z arc6>", FILTER},
      {"DX de K1AAA-#:   14025.0  JA1BBB       CW 17 dB 25 WPM CQ     1234Z\r\n"
       "DX de K2AAA-#:   14025.0  JA1BBB       CW 9 dB 25 WPM CQ      1234Z\r\n"
       "\aDX de K1AAA:      7003.1  OH2BBB       QRT at 1300Z        OH 1234Z MA\r\n"
       "DX de K2AAA:      7003.1  OH2BBB                              1234Z\r\n",
       ""}}},
    {"CC Cluster",
     {{"\033[1;32mGreetings\033[0m from caf\351\r\n"
       "DX de K1AAA: 28025.0 G0ZZZ is what a spot looks like 1234Z\r\n\r\nlogin:\r\n",
       CALL},
      {"Hello\r\nN0CALL de VE0AAA-1 21-Oct-2026 1234Z CCC >\r\n", FILTER},
      {"CC11^14025.0^JA1BBB^21-Oct-2099^1234Z^up 2^DL1AAA^339^230^VE0AAA-1^45^25^\r\n"
       "WCY de DK0XXX-1 <12> : K=2 expK=0 A=8 R=90 SFI=150\r\n"
       "CC11^14025.0^JA1BBB^21-Oct-2099^1234Z^^K1AAA-#^339^291^VE0AAA-1^45^25^\r\n"
       "\033[33mDX de DL1AAA:     7003.1  OH2BBB                 1234Z\033[0m\r\n"
       "DX de DL2AAA:     7003.1  OH2BBB                              1234Z\r\n",
       ""}}},
    {"RBN",
     {{"Please enter your call: ", CALL},
      {"Hello, N0CALL-2! Connected.\r\nLocal users: 400\r\n\r\n"
       "N0CALL-2 de RELAY 21-Oct-2026 12:34Z >\r\n\r\n",
       FILTER},
      {"DX de K1AAA-1-#: 14025.00  JA1BBB       CW    17 dB  25 WPM  CQ      1234Z\r\n"
       "DX de EA8/DL1AAA-#:14025.00  JA1BBB     CW     8 dB  25 WPM  CQ      1234Z\r\n"
       "DX de K1AAA-1-#:  7003.10  OH2BBB       CW    17 dB  25 WPM  CQ      1234Z\r\n"
       "DX de K2AAA-#:    7003.10  OH2BBB       CW    21 dB  25 WPM  CQ      1234Z\r\n",
       ""}}},
    {"CW Skimmer",
     {{"Welcome to the CW Skimmer Telnet cluster port!\r\2\nPlease enter your callsign:\r\n", CALL},
      {"N0CALL-2 de SKIMMER 2026-10-21 12:34Z CwSkimmer >\r\n", FILTER},
      {"DX de K1AAA-#:   14025.0  JA1BBB       17 dB  25 WPM  CQ      1234Z\r\n"
       "DX de K2AAA-#:   14025.0  JA1BBB       17 dB  25 WPM          1234Z\r\n"
       "DX de K1AAA-#:    7003.1  OH2BBB       17 dB  25 WPM  CQ      1234Z\r\n"
       "DX de K2AAA-#:    7003.1  OH2BBB       17 dB  25 WPM  CQ      1234Z\r\n",
       ""}}},
};

/* The listener is -1 if the address cannot be had. `port` lies in `address`. */
static struct cluster_node listen_at(struct sockaddr *address, socklen_t length,
                                     const in_port_t *port, const char *host)
{
    int fd = socket(address->sa_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
    if (fd < 0 || bind(fd, address, length) != 0) {
        close(fd);
        return (struct cluster_node){-1, -1};
    }
    assert_int_equal(listen(fd, 8), 0);
    assert_int_equal(getsockname(fd, address, &length), 0);
    return (struct cluster_node){fd, -1, scratch_text("%s:%d", host, ntohs(*port)), ntohs(*port)};
}

struct cluster_node cluster_node_open(void)
{
    struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    struct cluster_node node =
        listen_at((struct sockaddr *)&address, sizeof address, &address.sin_port, "127.0.0.1");
    assert_true(node.listener >= 0);
    return node;
}

struct cluster_node cluster_node_open_ipv6(void)
{
    struct sockaddr_in6 address = {.sin6_family = AF_INET6, .sin6_addr = IN6ADDR_LOOPBACK_INIT};
    struct cluster_node node =
        listen_at((struct sockaddr *)&address, sizeof address, &address.sin6_port, "[::1]");
    if (node.listener < 0) {
        skip();
    }
    return node;
}

void cluster_node_hang_up(struct cluster_node *node)
{
    if (node->fd >= 0) {
        close(node->fd);
    }
    node->fd = -1;
}

void cluster_node_close(struct cluster_node *node)
{
    cluster_node_hang_up(node);
    close(node->listener);
}

static bool is_readable_within(int fd, int ms)
{
    return poll(&(struct pollfd){fd, POLLIN}, 1, ms) == 1;
}

bool cluster_node_is_called_within(const struct cluster_node *node, int ms)
{
    return is_readable_within(node->listener, ms);
}

void cluster_node_accept(struct cluster_node *node)
{
    cluster_node_hang_up(node);
    assert_true(cluster_node_is_called_within(node, PROCESS_PATIENCE_MS));
    node->fd = accept4(node->listener, NULL, NULL, SOCK_CLOEXEC);
    assert_true(node->fd >= 0);
    setsockopt(node->fd, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
}

void cluster_node_say(const struct cluster_node *node, const char *text)
{
    assert_int_equal(send(node->fd, text, strlen(text), MSG_NOSIGNAL), strlen(text));
}

void cluster_node_spell(const struct cluster_node *node, const char *text)
{
    for (; *text; text++) {
        assert_int_equal(send(node->fd, *text == '\2' ? "" : text, 1, MSG_NOSIGNAL), 1);
        usleep(300);
    }
}

void cluster_node_expect(const struct cluster_node *node, const char *text)
{
    char *heard = scratch_text("%s", text);
    size_t length = 0;
    while (length < strlen(text) && is_readable_within(node->fd, PROCESS_PATIENCE_MS) &&
           read(node->fd, &heard[length], 1) == 1) {
        length++;
    }
    heard[length] = '\0';
    assert_string_equal(heard, text);
}

void cluster_node_expect_end(struct cluster_node *node)
{
    char heard[256] = "";
    assert_true(is_readable_within(node->fd, PROCESS_PATIENCE_MS));
    if (read(node->fd, heard, sizeof heard - 1) > 0) {
        fail_msg("The node was sent: %s", heard);
    }
    cluster_node_hang_up(node);
}

void cluster_node_admit(struct cluster_node *node, const char *call)
{
    cluster_node_accept(node);
    cluster_node_say(node, "login: ");
    cluster_node_expect(node, scratch_text("%s\r\n", call));
    cluster_node_say(node, scratch_text("Hello\r\n%s de G0XXX-7 1234Z dxspider >\r\n", call));
}
