#include "support/check.h"

#include "support/sshd.h"

#include <pwd.h>
#include <sys/stat.h>
#include <unistd.h>

#include "support/process.h"
#include "support/scratch.h"
#include "support/stations.h"

static pid_t server_pid;

static const char *make_key(const char *name)
{
    const char *path = scratch_path(name);
    const char *const *words = WORDS("ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", path);
    assert_int_equal(process_run(words, NULL)->status, 0);
    return path;
}

const char *const *sshd_far_environment(void)
{
    static const char *const folders[][2] = {
        {"HOME", "far"},
        {"XDG_CONFIG_HOME", "far/config"},
        {"XDG_DATA_HOME", "far/data"},
        {"XDG_STATE_HOME", "far/state"},
        {"XDG_CACHE_HOME", "far/cache"},
        {"XDG_RUNTIME_DIR", "far/run"},
    };
    static const char *environment[COUNT_OF(folders) + 1];
    for (size_t i = 0; i < COUNT_OF(folders); i++) {
        mkdir(scratch_path(folders[i][1]), S_IRWXU);
        environment[i] = scratch_text("%s=%s", folders[i][0], scratch_path(folders[i][1]));
    }
    return environment;
}

static const char *configure_server(int port, const char *path)
{
    const char *options = getenv("ASAN_OPTIONS");
    const char *variables =
        scratch_text("\"PATH=%s\" \"ASAN_OPTIONS=%s\"", path, options ? options : "");
    for (const char *const *each = sshd_far_environment(); *each; each++) {
        variables = scratch_text("%s \"%s\"", variables, *each);
    }
    return scratch_write("sshd_config",
                         scratch_text("ListenAddress 127.0.0.1:%d\n"
                                      "HostKey %s\n"
                                      "AuthorizedKeysFile %s.pub\n"
                                      "AuthenticationMethods publickey\n"
                                      "SetEnv %s\n"
                                      "PidFile none\n"
                                      "StrictModes no\n"
                                      "PermitUserRC no\n"
                                      "DisableForwarding yes\n",
                                      port, make_key("host_key"), make_key("user_key"), variables));
}

static const char *configure_client(int port)
{
    const char *known = scratch_text("shack %s", scratch_read("host_key.pub"));
    return scratch_write("ssh_config", scratch_text("HostName 127.0.0.1\n"
                                                    "Port %d\n"
                                                    "HostKeyAlias shack\n"
                                                    "UserKnownHostsFile %s\n"
                                                    "GlobalKnownHostsFile none\n"
                                                    "IdentityFile %s\n"
                                                    "StrictHostKeyChecking yes\n"
                                                    "IdentitiesOnly yes\n"
                                                    "IdentityAgent none\n"
                                                    "KexAlgorithms curve25519-sha256\n",
                                                    port, scratch_write("known_hosts", known),
                                                    scratch_path("user_key")));
}

/* Returns its port. */
static int start_server(const char *path)
{
    const struct passwd *user = getpwuid(geteuid());
    if (!user || strstr(user->pw_shell, "nologin") || strstr(user->pw_shell, "false")) {
        skip();
    }
    if (geteuid() == 0) {
        mkdir("/run/sshd", 0755); /* Root's sshd needs it, and it is absent until one has run. */
    }
    int port = process_free_port();
    const char *config = configure_server(port, path);
    struct process *server = process_start(WORDS("/usr/sbin/sshd", "-D", "-e", "-f", config), NULL);
    process_wait_text(server, "Server listening");
    server_pid = server->pid;
    stations_end_with_program();
    return port;
}

static void lead_client_to(int port)
{
    setenv("RIGCON_SSH", scratch_text("ssh -F '%s'", configure_client(port)), 1);
}

void sshd_start(const char *path)
{
    lead_client_to(start_server(path));
}

struct slow_link sshd_start_behind(const char *path, struct slow_link_shape shape)
{
    struct slow_link link = slow_link_start(start_server(path), shape);
    lead_client_to(link.port);
    return link;
}

pid_t sshd_pid(void)
{
    return server_pid;
}
