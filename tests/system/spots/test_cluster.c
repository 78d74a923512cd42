/* The real program and a stand-in node. */
#include "support/check.h"

#include <signal.h>
#include <unistd.h>

#include "support/cluster_node.h"
#include "support/family.h"
#include "support/simulator.h"
#include "support/terminal.h"

#define CONFIG "config/rigcon/config"
#define PROMPT "N0CALL de G0XXX-7 1234Z dxspider >\r\n"

/* A script that is fed line by line. */
static struct process *start_script(const char *commands)
{
    struct process *rigcon =
        process_start(WORDS(RIGCON), &(struct process_options){.keep_input = true});
    process_write(rigcon, scratch_text("callsign N0CALL; call-file none; %s\n", commands));
    return rigcon;
}

static struct process *finish(struct process *rigcon, const char *commands)
{
    process_write(rigcon, commands);
    process_close_input(rigcon);
    process_wait(rigcon);
    return rigcon;
}

/* Once the answer to a command has come, so has all that the node said before it. */
static void catch_up(struct process *rigcon, const struct cluster_node *node)
{
    process_write(rigcon, "cluster send ping\n");
    cluster_node_expect(node, "ping\r\n");
    cluster_node_say(node, PROMPT);
}

static void each_server_is_understood_byte_by_byte(void **state)
{
    (void)state;
    for (size_t i = 0; i < CLUSTER_DIALOGUE_COUNT; i++) {
        const struct cluster_dialogue *dialogue = &cluster_dialogues[i];
        struct cluster_node node = cluster_node_open();
        struct process *rigcon =
            start_script(scratch_text("spots remove all; cluster suffix 2; cluster password %s; "
                                      "cluster login %s; cluster %s",
                                      CLUSTER_NODE_PASSWORD, CLUSTER_NODE_FILTER, node.name));
        cluster_node_accept(&node);
        for (size_t turn = 0; dialogue->turns[turn].says; turn++) {
            cluster_node_spell(&node, dialogue->turns[turn].says);
            cluster_node_expect(&node, dialogue->turns[turn].hears);
        }
        cluster_node_spell(&node, PROMPT);
        catch_up(rigcon, &node);
        finish(rigcon, "spots all\n");
        cluster_node_expect_end(&node);
        assert_string_equal(rigcon->err.data, "");
        assert_int_equal(rigcon->status, 0);
        assert_memory_equal(rigcon->out.data, "  7003.1 OH2BBB ", 16);
        const char *second = strchr(rigcon->out.data, '\n') + 1;
        assert_memory_equal(second, " 14025.0 JA1BBB ", 16);
        assert_string_equal(strchr(second, '\n'), "\n");
        cluster_node_close(&node);
    }
}

static void log_in_and_leave(struct cluster_node node, const char *name)
{
    struct process *rigcon =
        start_script(scratch_text("cluster %s; cluster; cluster off; cluster", name));
    cluster_node_admit(&node, "N0CALL");
    cluster_node_expect_end(&node);
    assert_string_equal(finish(rigcon, "")->out.data,
                        scratch_text("cluster online\nnode %s\ncall N0CALL\nreceived 0\n"
                                     "cluster off\nnode %s\n",
                                     name, name));
    cluster_node_close(&node);
}

static void a_name_is_looked_up(void **state)
{
    (void)state;
    struct cluster_node node = cluster_node_open();
    log_in_and_leave(node, scratch_text("localhost:%d", node.port));
}

static void ipv6_works(void **state)
{
    (void)state;
    struct cluster_node node = cluster_node_open_ipv6();
    log_in_and_leave(node, node.name);
}

static void a_script_learns_why_it_is_not_in(void **state)
{
    (void)state;
    struct cluster_node node = cluster_node_open();
    const char *log_in = scratch_text("cluster %s; echo in", node.name);
    assert_contains(process_rigcon("-c", log_in)->err.data, "'callsign CALL'");
    assert_contains(process_rigcon("-c", "cluster on")->err.data, "No node is named");
    assert_contains(process_rigcon("-c", "cluster 7300")->err.data, "Write HOST:PORT");
    assert_contains(process_rigcon("-c", "cluster 127.0.0.1 7300")->err.data, "as HOST:PORT");
    assert_contains(process_rigcon("-c", "cluster send x")->err.data, "No cluster is connected");
    assert_contains(process_rigcon("-c", "cluster login DX 7025 G0XXX")->err.data, "post a spot");
    assert_contains(process_rigcon("-c", "cluster send a\033b")->err.data, "control character");

    struct process *rigcon = start_script(log_in);
    cluster_node_accept(&node);
    cluster_node_say(&node, "login: ");
    cluster_node_expect(&node, "N0CALL\r\n");
    cluster_node_say(&node, "Sorry, N0CALL is an invalid callsign\r\n");
    cluster_node_close(&node);
    assert_int_equal(process_wait(rigcon), 1);
    assert_contains(rigcon->err.data, "It said: Sorry, N0CALL is an invalid callsign\n");

    rigcon = start_script(log_in);
    assert_int_equal(process_wait(rigcon), 3);
    assert_contains(rigcon->err.data, "Connection refused");
    assert_string_equal(rigcon->out.data, "");
}

static void an_unknown_call_needs_two_skimmers(void **state)
{
    (void)state;
    struct cluster_node node = cluster_node_open();
    scratch_write("calls", "G0AAA\n");
    scratch_write("log.adi", "<EOH><CALL:5>G0BBB<EOR>\n");
    struct process *rigcon =
        start_script(scratch_text("call-file ~/calls; log open ~/log.adi; cluster %s", node.name));
    cluster_node_admit(&node, "N0CALL");
    cluster_node_say(&node, "DX de K1AAA-#: 14001.0 G0AAA CW 1234Z\r\n"
                            "DX de K1AAA-#: 14002.0 G0BBB CW 1234Z\r\n"
                            "DX de K1AAA:   14003.0 G0CCC ;quit =1+1 \033[2J\233 1234Z\r\n"
                            "DX de K1AAA-#: 14004.0 G0DDD CW 1234Z\r\n"
                            "DX de K2AAA-#: 14004.1 G0DDD CW 1234Z\r\n"
                            "DX de K1AAA-#: 14005.0 G0XXX CW 1234Z\r\n"
                            "DX de K1AAA-2-#: 14005.0 G0XXX CW 1234Z\r\n"
                            "DX de K1AAA:   14100.0 G0YYY NCDXF B 1234Z\r\n");
    catch_up(rigcon, &node);
    process_write(rigcon, "spots; cluster skimmers 1; cluster beacons on; echo then\n");
    process_wait_text(rigcon, "then");
    assert_contains(rigcon->out.data, "G0AAA");
    assert_contains(rigcon->out.data, "G0BBB");
    assert_contains(rigcon->out.data, "K1AAA    ;quit =1+1 ?\n 14004.1 G0DDD");
    assert_lacks(rigcon->out.data, "G0XXX");
    assert_lacks(rigcon->out.data, "G0YYY");
    cluster_node_say(&node, "DX de K1AAA-#: 14100.0 G0ZZZ CW NCDXF B 1234Z\r\n");
    catch_up(rigcon, &node);
    assert_contains(finish(rigcon, "spots\n")->out.data, "G0ZZZ");
    cluster_node_close(&node);
}

static void the_answer_to_a_command_is_shown(void **state)
{
    (void)state;
    struct cluster_node node = cluster_node_open();
    struct process *rigcon = start_script(scratch_text(
        "json; cluster %s; spot G0YYY 7025; cluster send sh/dx 2; spots 20m", node.name));
    cluster_node_admit(&node, "N0CALL");
    cluster_node_expect(&node, "sh/dx 2\r\n");
    cluster_node_say(&node, "14025.0 JA1BBB 21-Oct-2099 1234Z up 2 <DL1AAA>\r\n"
                            "14030.0 JA1CCC 21-Oct-2009 1234Z <DL1AAA>\r\n" PROMPT);
    finish(rigcon, "");
    cluster_node_expect_end(&node);
    assert_contains(rigcon->out.data,
                    "{\"cluster send\":\"14030.0 JA1CCC 21-Oct-2009 1234Z <DL1AAA>\"}\n");
    assert_contains(rigcon->out.data, "\"spotter\":\"DL1AAA\",\"listens\":14027000,");
    assert_lacks(rigcon->out.data, "\"call\":\"JA1CCC\"");
    cluster_node_close(&node);
}

static void bye_is_not_undone(void **state)
{
    (void)state;
    struct cluster_node node = cluster_node_open();
    struct process *rigcon =
        start_script(scratch_text("cluster %s; cluster send BYE; cluster", node.name));
    cluster_node_admit(&node, "N0CALL");
    cluster_node_expect(&node, "BYE\r\n");
    cluster_node_say(&node, "73\r\n");
    cluster_node_close(&node);
    assert_string_equal(finish(rigcon, "")->out.data,
                        scratch_text("73\ncluster off\nnode %s\n", node.name));
    assert_string_equal(rigcon->err.data, "");
}

static void configure(const struct cluster_node *node)
{
    scratch_write(CONFIG,
                  scratch_text("cluster %s\ncallsign N0CALL\ncall-file none\n", node->name));
}

static void a_server_returns_with_its_filter_unless_it_was_evicted(void **state)
{
    (void)state;
    struct cluster_node node = cluster_node_open();
    struct simulator radio = simulator_start("jupiter", NULL);
    configure(&node);
    scratch_write(CONFIG, scratch_text("%scluster login set/skimmer\n", scratch_read(CONFIG)));
    struct process *rigcon =
        process_start(WORDS(RIGCON, "-r", "jupiter", "-p", radio.port, "--headless"), NULL);
    for (int i = 0; i < 2; i++) {
        cluster_node_admit(&node, "N0CALL");
        cluster_node_expect(&node, "set/skimmer\r\n");
    }
    cluster_node_say(&node,
                     "Reconnected as N0CALL at 192.0.2.1, this instance is disconnected\r\n");
    cluster_node_hang_up(&node);
    process_wait_text(rigcon, "'cluster suffix'. 'cluster on' tries again.");
    assert_contains(rigcon->err.data, "The node closed the connection. Trying again.");
    assert_false(cluster_node_is_called_within(&node, 2300));
    cluster_node_close(&node);
}

static void only_the_host_logs_in_from_the_config_file(void **state)
{
    (void)state;
    struct cluster_node node = cluster_node_open();
    struct simulator radio = simulator_start("jupiter", NULL);
    configure(&node);
    struct terminal *host = terminal_start(WORDS(RIGCON, "-r", "jupiter", "-p", radio.port), NULL);
    cluster_node_admit(&node, "N0CALL");
    terminal_wait(host, " cluster ");
    struct terminal *second = terminal_start(WORDS(RIGCON, "--attach"), NULL);
    terminal_wait(second, "attached");
    struct terminal *demo = terminal_start(WORDS(RIGCON, "--demo"), NULL);
    terminal_wait(demo, "simulated");
    assert_contains(process_rigcon("-c", "wait 0.3; cluster")->out.data, "cluster off\n");
    assert_false(cluster_node_is_called_within(&node, 0));

    struct process *script =
        process_start(WORDS(RIGCON, "-c", "cluster suffix -3; cluster on"), NULL);
    cluster_node_admit(&node, "N0CALL-3");
    assert_int_equal(process_wait(script), 0);
    terminal_wait(host, "cluster down");
    cluster_node_close(&node);
}

static void ask_for_password(struct cluster_node *node)
{
    cluster_node_accept(node);
    cluster_node_say(node, "login: ");
    cluster_node_expect(node, "N0CALL\r\n");
    cluster_node_say(node, "password: ");
}

static void the_password_is_never_shown_nor_given_to_another_node(void **state)
{
    (void)state;
    struct cluster_node node = cluster_node_open();
    struct cluster_node other = cluster_node_open();
    struct terminal *terminal =
        terminal_start(WORDS(RIGCON, "--demo", "--trace", scratch_path("trace")), NULL);
    terminal_wait(terminal, "RX");
    terminal_type(terminal, "cluster password \"sesame\r");
    terminal_wait(terminal, "is not closed");
    assert_lacks(terminal_screen(terminal), "sesame");
    terminal_type(terminal, "callsign N0CALL; clu password sesame; cluster password\r");
    terminal_wait(terminal, "cluster password set");
    assert_lacks(terminal_screen(terminal), "sesame");
    terminal_type(terminal, scratch_text("cluster %s; cluster send who\r", node.name));
    ask_for_password(&node);
    cluster_node_expect(&node, "sesame\r\n");
    cluster_node_say(&node, PROMPT);
    cluster_node_expect(&node, "who\r\n");
    cluster_node_say(&node, "You said sesame.\r\n" PROMPT);
    terminal_wait(terminal, "You said ******.");

    terminal_type(terminal, scratch_text("cluster %s\r", other.name));
    ask_for_password(&other);
    cluster_node_expect_end(&other);
    terminal_type(terminal, "quit\r");
    assert_int_equal(terminal_wait_exit(terminal), 0);
    assert_contains(scratch_read("state/rigcon/demo/history"), "cluster send who");
    assert_lacks(scratch_read("state/rigcon/demo/history"), "sesame");
    assert_lacks(scratch_read("trace"), "sesame");
    cluster_node_close(&node);
    cluster_node_close(&other);
}

static void spots_outlast_a_kill(void **state)
{
    (void)state;
    struct cluster_node node = cluster_node_open();
    struct process *rigcon = start_script(scratch_text("cluster %s", node.name));
    cluster_node_admit(&node, "N0CALL");
    cluster_node_say(&node, "DX de DL1AAA: 14025.0 JA1BBB 1234Z\r\n");
    catch_up(rigcon, &node);
    process_write(rigcon, "echo taken\n");
    process_wait_text(rigcon, "taken");
    pid_t writer = family_await(rigcon->pid, "spots-writer");
    assert_int_equal(kill(rigcon->pid, SIGKILL), 0);
    family_await_end(writer);
    assert_contains(process_rigcon("-c", "spots")->out.data, "JA1BBB");
    cluster_node_close(&node);
}

static const char *export_warning(const char *log, const char *settings)
{
    const struct process *run = process_rigcon(
        "-c", scratch_text("callsign N0CALL; log open ~/%s; %s; log export cabrillo ~/out.log", log,
                           settings));
    assert_int_equal(run->status, 0);
    return run->err.data;
}

static void an_unassisted_export_warns_of_the_cluster(void **state)
{
    (void)state;
    struct cluster_node node = cluster_node_open();
    struct simulator radio = simulator_start("jupiter", NULL);
    struct process *rigcon = start_script(scratch_text(
        "radio jupiter; port %s; freq 14025; mode cw; log open ~/a.adi; log add G0AAA; cluster %s",
        radio.port, node.name));
    cluster_node_admit(&node, "N0CALL");
    cluster_node_say(&node, "DX de DL1AAA: 14030.0 JA1BBB 1234Z\r\n");
    catch_up(rigcon, &node);
    finish(rigcon, "log add G0BBB; cluster off; log add G0CCC; spots remove all\n"
                   "log open ~/b.adi; spot G0DDD; log add G0DDD\n");
    assert_int_equal(rigcon->status, 0);
    assert_contains(export_warning("a.adi", ""), "cluster spots were in use for 2 contacts");
    assert_contains(export_warning("a.adi", "cabrillo assisted non-assisted"), "cluster spots");
    assert_lacks(export_warning("a.adi", "cabrillo assisted assisted"), "cluster");
    assert_lacks(export_warning("a.adi", "cabrillo operator multi-op"), "cluster");
    assert_lacks(export_warning("b.adi", ""), "cluster");
    cluster_node_close(&node);
}

static void the_config_files_password_stays_with_its_node(void **state)
{
    (void)state;
    struct cluster_node node = cluster_node_open();
    struct cluster_node other = cluster_node_open();
    configure(&node);
    scratch_write(CONFIG, scratch_text("%scluster password sesame\ncluster %s\n",
                                       scratch_read(CONFIG), other.name));
    struct process *rigcon = process_start(WORDS(RIGCON, "-c", "cluster on"), NULL);
    ask_for_password(&other);
    cluster_node_expect_end(&other);
    assert_int_equal(process_wait(rigcon), 1);

    rigcon =
        process_start(WORDS(RIGCON, "--demo", "-c", scratch_text("cluster %s", other.name)), NULL);
    ask_for_password(&other);
    cluster_node_expect_end(&other);
    assert_int_equal(process_wait(rigcon), 1);
    cluster_node_close(&node);
    cluster_node_close(&other);
}

static void a_new_password_is_used_at_the_next_reconnection(void **state)
{
    (void)state;
    struct cluster_node node = cluster_node_open();
    struct process *rigcon = start_script(scratch_text(
        "cluster password old; cluster %s; cluster password new; cluster on; echo changed",
        node.name));
    ask_for_password(&node);
    cluster_node_expect(&node, "old\r\n");
    cluster_node_say(&node, PROMPT);
    process_wait_text(rigcon, "changed");
    cluster_node_hang_up(&node);
    ask_for_password(&node);
    cluster_node_expect(&node, "new\r\n");
    finish(rigcon, "");
    cluster_node_close(&node);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        scratch_test(each_server_is_understood_byte_by_byte),
        scratch_test(a_name_is_looked_up),
        scratch_test(ipv6_works),
        scratch_test(a_script_learns_why_it_is_not_in),
        scratch_test(an_unknown_call_needs_two_skimmers),
        scratch_test(the_answer_to_a_command_is_shown),
        scratch_test(bye_is_not_undone),
        scratch_test(a_server_returns_with_its_filter_unless_it_was_evicted),
        terminal_test(only_the_host_logs_in_from_the_config_file),
        terminal_test(the_password_is_never_shown_nor_given_to_another_node),
        scratch_test(spots_outlast_a_kill),
        scratch_test(an_unassisted_export_warns_of_the_cluster),
        scratch_test(the_config_files_password_stays_with_its_node),
        scratch_test(a_new_password_is_used_at_the_next_reconnection),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
