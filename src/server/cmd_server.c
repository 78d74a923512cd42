#include "server/cmd_server.h"

#include "base/text.h"
#include "command/call.h"
#include "server/cwdaemon/cwdaemon_socket.h"
#include "server/rigctld/listener.h"

enum protocol { PROTOCOL_RIGCTLD, PROTOCOL_CWDAEMON, PROTOCOL_COUNT };

static const struct {
    const char *name;
    int socket_type;
} protocols[PROTOCOL_COUNT] = {{"rigctld", SOCK_STREAM}, {"cwdaemon", SOCK_DGRAM}};

struct net {
    struct shell *shell;
    struct client_tx hub;
    bool serving; /* a plain script only remembers the addresses */
    struct address addresses[PROTOCOL_COUNT];
    struct listener server;
    struct cwdaemon_socket postbox;
};

static void close_service(struct net *net, enum protocol protocol)
{
    if (protocol == PROTOCOL_RIGCTLD) {
        listener_close(&net->server);
    } else {
        cwdaemon_socket_close(&net->postbox);
    }
}

/* If the new address cannot be had, the service stays where it is. */
static bool open_service(struct net *net, enum protocol protocol, const struct address *address,
                         struct error *error)
{
    struct station *station = net->hub.station;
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
    close_service(net, protocol);
    if (protocol == PROTOCOL_RIGCTLD) {
        listener_open(&net->server, net->shell->loop, &net->hub, fd);
    } else {
        cwdaemon_socket_open(&net->postbox, net->shell->loop, &net->hub, fd);
    }
    station_notice(station, NOTICE_STATUS, "Serving %s on %s.", protocols[protocol].name,
                   where.text);
    return true;
}

static enum async_status run_service(struct call *call, enum protocol protocol)
{
    struct net *net = call->context;
    struct address *current = &net->addresses[protocol];
    struct address wanted = {0};
    if (call->count == 0) {
        return call_word(call, current->length ? address_text(current).text : "off");
    }
    if (text_equal(call->words[0], "off")) {
        close_service(net, protocol);
    } else if (!address_parse(call->words[0], &wanted, &call->error) ||
               (net->serving && !address_equal(current, &wanted) &&
                !open_service(net, protocol, &wanted, &call->error))) {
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
                         int64_t since_us, const struct tx_client *sender)
{
    long long seconds = (call->now_us - since_us) / US_PER_S;
    const char *name = protocols[protocol].name;
    bool keyed = client_tx_is_sending(sender);
    if (call->shell->json) {
        call_print(call, "{\"protocol\":\"%s\",\"address\":\"%s\",\"seconds\":%lld,\"keyed\":%s}",
                   name, address, seconds, keyed ? "true" : "false");
    } else {
        call_print(call, "%s %s for %lld s%s", name, address, seconds, keyed ? ", keyed" : "");
    }
}

static enum async_status run_clients(struct call *call)
{
    const struct net *net = call->context;
    const struct cwdaemon_socket *postbox = &net->postbox;
    for (size_t i = 0; i < net->server.count; i++) {
        const struct connection *client = net->server.clients[i];
        const struct tx_client *sender = &client->session.sender;
        print_client(call, PROTOCOL_RIGCTLD, sender->owner.name, client->since_us, sender);
    }
    if (postbox->peer.length) {
        print_client(call, PROTOCOL_CWDAEMON, address_text(&postbox->peer).text, postbox->since_us,
                     &postbox->daemon.sender);
    } else if (net->server.count == 0) {
        call_say(call, NOTICE_INFO, "No client is connected.");
    }
    return ASYNC_DONE;
}

void cmd_server_summary(const void *context, struct buf *out)
{
    const struct net *net = context;
    size_t count = net->server.count;
    if (count == 1) {
        buf_printf(out, "client %s", net->server.clients[0]->session.sender.owner.name);
    } else if (count > 1) {
        buf_printf(out, "%zu clients", count);
    }
    if (net->postbox.peer.length) {
        buf_add_text(out, count ? ", cwdaemon" : "cwdaemon client");
    }
}

static void *create(struct shell *shell)
{
    struct net *net = must_alloc(sizeof *net);
    net->shell = shell;
    net->hub.station = shell->station;
    return net;
}

static bool start(void *context, struct error *error)
{
    struct net *net = context;
    net->serving = true;
    for (enum protocol protocol = 0; protocol < PROTOCOL_COUNT; protocol++) {
        const struct address *address = &net->addresses[protocol];
        if (address->length && !open_service(net, protocol, address, error)) {
            return false;
        }
    }
    return true;
}

static void leave(void *context)
{
    struct net *net = context;
    net->serving = false;
    if (net->server.count > 0 && transmit_busy(net->hub.station)) {
        station_stop(net->hub.station); /* First, or the client would seem to have vanished. */
    }
    for (enum protocol protocol = 0; protocol < PROTOCOL_COUNT; protocol++) {
        close_service(net, protocol);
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
