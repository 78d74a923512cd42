#include "server/cmd_server.h"

#include "base/text.h"
#include "command/call.h"
#include "server/cwdaemon/cwdaemon_socket.h"
#include "server/rigctld/listener.h"

enum protocol { PROTOCOL_RIGCTLD, PROTOCOL_CWDAEMON, PROTOCOL_COUNT };

static const struct {
    const char *name;
    int socket_type;
} protocols[PROTOCOL_COUNT] = {
    [PROTOCOL_RIGCTLD] = {"rigctld", SOCK_STREAM}, [PROTOCOL_CWDAEMON] = {"cwdaemon", SOCK_DGRAM}};

struct servers {
    struct shell *shell;
    struct client_tx shared;
    bool serving; /* a plain script only remembers the addresses */
    struct address addresses[PROTOCOL_COUNT];
    struct listener rigctld;
    struct cwdaemon_socket cwdaemon;
};

static void close_service(struct servers *servers, enum protocol protocol)
{
    if (protocol == PROTOCOL_RIGCTLD) {
        listener_close(&servers->rigctld);
    } else {
        cwdaemon_socket_close(&servers->cwdaemon);
    }
}

/* If the new address cannot be had, the service stays where it is. */
static bool open_service(struct servers *servers, enum protocol protocol,
                         const struct address *address, struct error *error)
{
    struct station *station = servers->shared.station;
    struct address_text where = address_text(address);
    if (!address_is_loopback(address)) {
        station_notice(station, NOTICE_WARNING,
                       "%s has no authentication: anyone who can reach %s can key the "
                       "transmitter. rigcon-server(7) shows an SSH tunnel to use instead.",
                       protocols[protocol].name, where.text);
    }
    int fd = address_bind(address, protocols[protocol].socket_type, error);
    if (fd < 0) {
        return false;
    }
    close_service(servers, protocol);
    if (protocol == PROTOCOL_RIGCTLD) {
        listener_open(&servers->rigctld, servers->shell->loop, &servers->shared, fd);
    } else {
        cwdaemon_socket_open(&servers->cwdaemon, servers->shell->loop, &servers->shared, fd);
    }
    station_notice(station, NOTICE_STATUS, "Serving %s on %s.", protocols[protocol].name,
                   where.text);
    return true;
}

static enum async_status run_service(struct call *call, enum protocol protocol)
{
    struct servers *servers = call->context;
    struct address *current = &servers->addresses[protocol];
    struct address wanted = {0};
    if (call->count == 0) {
        return call_word(call, current->length ? address_text(current).text : "off");
    }
    if (text_equal(call->words[0], "off")) {
        close_service(servers, protocol);
    } else if (!address_parse(call->words[0], &wanted, &call->error) ||
               (servers->serving && !address_equal(current, &wanted) &&
                !open_service(servers, protocol, &wanted, &call->error))) {
        return ASYNC_FAILED;
    }
    *current = wanted;
    return ASYNC_DONE;
}

static enum async_status run_listen(struct call *call)
{
    return run_service(call, PROTOCOL_RIGCTLD);
}

static enum async_status run_cwdaemon(struct call *call)
{
    return run_service(call, PROTOCOL_CWDAEMON);
}

static void print_client(struct call *call, enum protocol protocol, const char *address,
                         int64_t since_us, const struct tx_client *client)
{
    long long seconds = (call->now_us - since_us) / US_PER_S;
    const char *name = protocols[protocol].name;
    bool keyed = client_tx_is_sending(client);
    if (call->shell->json) {
        call_print(call, "{\"protocol\":\"%s\",\"address\":\"%s\",\"seconds\":%lld,\"keyed\":%s}",
                   name, address, seconds, keyed ? "true" : "false");
    } else {
        call_print(call, "%s %s for %lld s%s", name, address, seconds, keyed ? ", keyed" : "");
    }
}

static enum async_status run_clients(struct call *call)
{
    const struct servers *servers = call->context;
    const struct cwdaemon_socket *cwdaemon = &servers->cwdaemon;
    for (size_t i = 0; i < servers->rigctld.count; i++) {
        const struct connection *connection = servers->rigctld.clients[i];
        const struct tx_client *client = &connection->session.client;
        print_client(call, PROTOCOL_RIGCTLD, client->owner.name, connection->since_us, client);
    }
    if (cwdaemon->peer.length) {
        print_client(call, PROTOCOL_CWDAEMON, address_text(&cwdaemon->peer).text,
                     cwdaemon->since_us, &cwdaemon->daemon.client);
    } else if (servers->rigctld.count == 0) {
        call_say(call, NOTICE_INFO, "No client is connected.");
    }
    return ASYNC_DONE;
}

void cmd_server_summary(const void *context, struct buf *out)
{
    const struct servers *servers = context;
    size_t count = servers->rigctld.count;
    if (count == 1) {
        buf_printf(out, "client %s", servers->rigctld.clients[0]->session.client.owner.name);
    } else if (count > 1) {
        buf_printf(out, "%zu clients", count);
    }
    if (servers->cwdaemon.peer.length) {
        buf_add_text(out, count ? ", cwdaemon" : "cwdaemon client");
    }
}

static void *create(struct shell *shell)
{
    struct servers *servers = must_alloc(sizeof *servers);
    servers->shell = shell;
    servers->shared.station = shell->station;
    return servers;
}

static bool start(void *context, struct error *error)
{
    struct servers *servers = context;
    servers->serving = true;
    for (enum protocol protocol = 0; protocol < PROTOCOL_COUNT; protocol++) {
        const struct address *address = &servers->addresses[protocol];
        if (address->length && !open_service(servers, protocol, address, error)) {
            return false;
        }
    }
    return true;
}

static void leave(void *context)
{
    struct servers *servers = context;
    servers->serving = false;
    if (servers->rigctld.count > 0 && transmit_busy(servers->shared.station)) {
        station_stop(
            servers->shared.station); /* First, or the client would seem to have vanished. */
    }
    for (enum protocol protocol = 0; protocol < PROTOCOL_COUNT; protocol++) {
        close_service(servers, protocol);
    }
}

static const struct command commands[] = {
    {"listen", "[[ADDRESS:]PORT|off]", "Serve the rigctld protocol to other programs", 0, 1,
     IS_SETTING, .run = run_listen},
    {"cwdaemon", "[[ADDRESS:]PORT|off]", "Serve the cwdaemon protocol on the keyer", 0, 1,
     IS_SETTING, .run = run_cwdaemon},
    {"clients", "", "List the programs that are connected", 0, 0, 0, .run = run_clients},
};

const struct feature server_feature = {
    .title = "Sharing the radio",
    .commands = commands,
    .count = COUNT_OF(commands),
    .create = create,
    .start = start,
    .leave = leave,
};
