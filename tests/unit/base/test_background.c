/* The queue of file work: its rule on when to fork, its order, and its workers' ends. */
#include "support/check.h"

#include <signal.h>
#include <unistd.h>

#include "base/background.h"
#include "support/family.h"
#include "support/scratch.h"

enum { LARGE_BYTES = 3 * 1024 * 1024 };

static struct loop loop;
static struct error error;
static struct buf heard;

static int tear_down(void **state)
{
    loop_free(&loop);
    buf_free(&heard);
    return scratch_teardown(state);
}

/* Answers with the request, or as it says. */
static bool obey(void *context, const struct buf *request, struct background_result *result,
                 struct error *failure)
{
    const char *order = context ? context : request->data;
    if (strcmp(order, "fail") == 0) {
        return FAIL(failure, FAIL_INVALID, "failed");
    }
    if (strcmp(order, "hang") == 0) {
        pause();
    }
    for (size_t i = 0; strcmp(order, "large") == 0 && i < LARGE_BYTES; i++) {
        buf_add_char(&result->parts[BACKGROUND_PARTS - 1], (char)(i % 251));
    }
    buf_add_text(&result->parts[0], order);
    return true;
}

static void note(void *listener, struct background_outcome *outcome)
{
    bool failed = outcome->error.kind != FAIL_NONE;
    buf_printf(listener, "%s ",
               outcome->worker_killed ? "killed"
               : failed               ? outcome->error.text
                                      : outcome->result.parts[0].data);
}

static struct background_task *open_task(void)
{
    return background_open(&loop, &(struct background_job){.name = "test-worker",
                                                           .work = obey,
                                                           .done = note,
                                                           .listener = &heard,
                                                           .lifetime = BACKGROUND_TO_THE_END});
}

static void post(struct background_task *task, const char *order)
{
    background_post(task, order, strlen(order));
}

static void turn(void)
{
    loop_again(&loop);
    loop_turn(&loop);
}

static void await_answers(const struct background_task *task)
{
    while (task->unanswered > 0) {
        loop_turn(&loop);
    }
}

static enum async_status ask(const void *owner, const char *order, const void *lane,
                             struct background_result *result)
{
    const struct background_job job = {
        .work = obey, .context = scratch_text("%s", order), .lane = lane};
    return background_run(&loop, owner, &job, result, &error);
}

static enum async_status await(const void *owner, const char *order, const void *lane,
                               struct background_result *result)
{
    enum async_status status = ASYNC_WAIT;
    while ((status = ask(owner, order, lane, result)) == ASYNC_WAIT) {
        loop_turn(&loop);
    }
    return status;
}

static void nothing_forks_just_before_a_keyer_edge(void **state)
{
    (void)state;
    struct background_task *task = open_task();
    loop.edge_us = clock_now_us() + US_PER_MS;
    post(task, "one");
    assert_int_equal(ask(&loop, "two", NULL, NULL), ASYNC_WAIT);
    turn();
    assert_int_equal(task->pid, 0);
    assert_true(background_awaited_since(&loop, &loop) == NEVER);

    loop.edge_us = clock_now_us() + 3600 * US_PER_S;
    await_answers(task);
    assert_string_equal(heard.data, "one ");
    assert_int_equal(await(&loop, "two", NULL, NULL), ASYNC_DONE);
}

static void requests_are_answered_in_order_even_after_a_failure(void **state)
{
    (void)state;
    struct background_task *task = open_task();
    post(task, "one");
    post(task, "fail");
    post(task, "three");
    background_close(task);
    background_finish(&loop, &heard, 60 * US_PER_S);
    assert_string_equal(heard.data, "one failed three ");
}

static void a_killed_worker_fails_its_requests_and_is_replaced(void **state)
{
    (void)state;
    struct background_task *task = open_task();
    post(task, "hang");
    post(task, "lost");
    assert_int_equal(kill(task->pid, SIGKILL), 0);
    await_answers(task);
    post(task, "next");
    await_answers(task);
    assert_string_equal(heard.data, "killed killed next ");
}

static void a_stuck_task_holds_up_only_its_own_lane(void **state)
{
    (void)state;
    const char owners[3] = "";
    assert_int_equal(ask(&owners[0], "hang", &loop, NULL), ASYNC_WAIT);
    assert_int_equal(ask(&owners[1], "same lane", &loop, NULL), ASYNC_WAIT);
    pid_t stuck = family_await(getpid(), "file-worker");
    assert_int_equal(await(&owners[2], "no lane", NULL, NULL), ASYNC_DONE);
    assert_true(background_awaited_since(&loop, &owners[1]) == NEVER);

    background_forget(&loop, &owners[0]);
    family_await_end(stuck);
    assert_int_equal(await(&owners[1], "same lane", &loop, NULL), ASYNC_DONE);
}

static void a_large_result_arrives_whole(void **state)
{
    (void)state;
    struct background_result result = {0};
    assert_int_equal(await(&result, "large", NULL, &result), ASYNC_DONE);
    const struct buf *part = &result.parts[BACKGROUND_PARTS - 1];
    assert_string_equal(result.parts[0].data, "large");
    assert_int_equal(part->length, LARGE_BYTES);
    for (size_t i = 0; i < part->length; i++) {
        assert_int_equal((uint8_t)part->data[i], i % 251);
    }
    background_result_free(&result);
}

static void the_way_out_leaves_a_stuck_worker_to_finish_by_itself(void **state)
{
    (void)state;
    struct background_task *task = open_task();
    post(task, "hang");
    pid_t stuck = task->pid;
    background_close(task);
    background_finish(&loop, &heard, 0);
    loop_free(&loop);
    assert_true(family_is_alive(stuck));
    assert_int_equal(kill(stuck, SIGKILL), 0);
    assert_int_equal(heard.length, 0);
}

#define queue_test(test) cmocka_unit_test_setup_teardown(test, scratch_setup, tear_down)

int main(void)
{
    const struct CMUnitTest tests[] = {
        queue_test(a_stuck_task_holds_up_only_its_own_lane),
        queue_test(nothing_forks_just_before_a_keyer_edge),
        queue_test(requests_are_answered_in_order_even_after_a_failure),
        queue_test(a_killed_worker_fails_its_requests_and_is_replaced),
        queue_test(a_large_result_arrives_whole),
        queue_test(the_way_out_leaves_a_stuck_worker_to_finish_by_itself),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
