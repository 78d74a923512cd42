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

struct client_row {
    const char *protocol;
    const char *address;
    int64_t since_us;
    bool keyed;
    const char *role; /* of a console; NULL for the others */
};

static void print_row(struct call *call, struct client_row row)
{
    long long seconds = max_i64(call->now_us - row.since_us, 0) / US_PER_S;
    struct buf line = {0};
    if (call->shell->json) {
        buf_printf(&line, "{\"protocol\":\"%s\",\"address\":", row.protocol);
        text_add_json(&line, row.address);
        buf_printf(&line, ",\"seconds\":%lld,\"keyed\":%s", seconds, row.keyed ? "true" : "false");
        buf_printf(&line, row.role ? ",\"role\":\"%s\"}" : "}", row.role);
    } else {
        buf_printf(&line, "%s %s for %lld s%s%s%s", row.protocol, row.address, seconds,
                   row.role ? ", " : "", row.role ? row.role : "", row.keyed ? ", keyed" : "");
    }
    call_print(call, "%s", line.data);
    buf_free(&line);
}

static void print_client(struct call *call, enum protocol protocol, const char *address,
                         int64_t since_us, const struct tx_client *client)
{
    print_row(call, (struct client_row){protocols[protocol].name, address, since_us,
                                        client_tx_is_sending(client)});
}

/* The host of a station that lingers is no console. */
static bool is_console(const struct sharing *sharing, const struct console_entry *entry)
{
    return entry->id != CONSOLE_HOST || !sharing->lingers;
}

static size_t count_other_consoles(const struct sharing *sharing)
{
    size_t count = 0;
    for (size_t i = 0; i < sharing->count; i++) {
        const struct console_entry *entry = &sharing->consoles[i];
        count += is_console(sharing, entry) && entry->id != sharing->own_id;
    }
    return count;
}

/* Returns whether there are any. A host that is alone does not list itself. */
static bool print_consoles(struct call *call)
{
    const struct sharing *sharing = &station_state(call->station)->sharing;
    for (size_t i = 0; sharing->count > 1 && i < sharing->count; i++) {
        const struct console_entry *entry = &sharing->consoles[i];
        const char *role = entry->id == CONSOLE_HOST ? "host" : "attached";
        if (is_console(sharing, entry)) {
            print_row(call, (struct client_row){"console", entry->name, entry->since_us,
                                                sharing_console_transmits(call->station, entry->id),
                                                entry->id == sharing->own_id ? "this one" : role});
        }
    }
    return sharing->count > 1;
}

static enum async_status run_clients(struct call *call)
{
    const struct servers *servers = call->context;
    const struct cwdaemon_socket *cwdaemon = &servers->cwdaemon;
    bool has_consoles = print_consoles(call);
    for (size_t i = 0; i < servers->rigctld.count; i++) {
        const struct connection *connection = servers->rigctld.clients[i];
        const struct tx_client *client = &connection->session.client;
        print_client(call, PROTOCOL_RIGCTLD, client->owner.name, connection->since_us, client);
    }
    if (cwdaemon->peer.length) {
        print_client(call, PROTOCOL_CWDAEMON, address_text(&cwdaemon->peer).text,
                     cwdaemon->since_us, &cwdaemon->daemon.client);
    } else if (servers->rigctld.count == 0 && !has_consoles) {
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
    size_t others = count_other_consoles(&station_state(servers->shared.station)->sharing);
    if (others > 0) {
        buf_printf(out, "%s%zu consoles", out->length ? ", " : "", others + 1);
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
    struct station *station = servers->shared.station;
    servers->serving = false;
    /* First, or the client would seem to have vanished. */
    if (servers->rigctld.count > 0 && transmit_busy(station) &&
        sharing_owns_transmission(station)) {
        station_stop(station);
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
    {"clients", "", "List the consoles and programs that are connected", 0, 0, 0,
     .run = run_clients},
};

const struct feature server_feature = {
    .title = "Sharing the radio",
    .commands = commands,
    .count = COUNT_OF(commands),
    .create = create,
    .start = start,
    .leave = leave,
};
