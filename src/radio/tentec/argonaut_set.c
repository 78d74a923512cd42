/* Changing the settings of an Argonaut V. */
#include "radio/tentec/argonaut.h"

/* The other half of a setting that the radio takes only whole. */
static enum progress ask_before_set(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    return exchange_about(out, op->control,
                          argonaut_ask(radio, out, argonaut_letters[op->control]));
}

static enum progress ask_filter(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    (void)op;
    if (!radio_can_read(radio, CTL_FILTER)) {
        return OP_DONE;
    }
    return exchange_about(out, CTL_FILTER, argonaut_ask(radio, out, 'W'));
}

static void add_own_set(const struct argonaut *argonaut, const struct radio_op *op,
                        struct exchange *out)
{
    switch (op->control) {
    case CTL_VFO:
        exchange_add_byte(out, argonaut->selection[0]);
        exchange_add_byte(out, op->value == VFO_B ? 'B' : 'A');
        break;
    case CTL_MEMORY_MODE:
        exchange_add_byte(out, op->value ? 'M' : 'V');
        exchange_add_byte(out, argonaut->selection[1]);
        break;
    case CTL_FILTER:
        exchange_add_byte(out, argonaut_channel_filter_code(op->value));
        break;
    case CTL_ATT:
        exchange_add_byte(out, '0' + op->value);
        break;
    default:
        exchange_add_byte(out, op->value);
    }
}

static enum progress send_set(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    const struct argonaut *argonaut = radio->state;
    exchange_printf(out, "*%c", argonaut_letters[op->control]);
    if (!tentec_add_common_set(out, op, argonaut->modes)) {
        add_own_set(argonaut, op, out);
    }
    return argonaut_link_command(radio, out, control_table[op->control].name);
}

static enum progress learn_blanker_form(struct radio *radio, struct radio_op *op,
                                        struct exchange *out)
{
    const struct argonaut *argonaut = radio->state;
    bool needed = argonaut->blanker_length != 1 && radio_can_read(radio, CTL_NB);
    return needed ? ask_before_set(radio, op, out) : OP_DONE;
}

/* The guide gives it no "G", unlike every other command. */
static enum progress send_blanker(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    const struct argonaut *argonaut = radio->state;
    exchange_printf(out, "*K%c", (int)op->value);
    if (argonaut->blanker_length > 1 && !argonaut->blanker_forms_differ) {
        exchange_add(out, argonaut->blanker + 1, ARGONAUT_LINK_LONG_BLANKER - 1);
    }
    return argonaut_link_quiet_command(radio, out, "nb");
}

/* The first try is in the form of the reply. The station repeats a set that did not take, and that
 * goes in the other form. */
static enum progress set_blanker(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    static exchange_stage *const stages[] = {learn_blanker_form, send_blanker, learn_blanker_form,
                                             NULL};
    struct argonaut *argonaut = radio->state;
    enum progress progress = argonaut_link_run(stages, true, radio, op, out);
    if (!argonaut_link_was_refused(progress, op) && progress != OP_DONE) {
        return progress;
    }
    if (argonaut->blanker_length > 1 && (argonaut->blanker[0] & 0x0F) != op->value) {
        argonaut->blanker_forms_differ = !argonaut->blanker_forms_differ;
    }
    return argonaut->blanker_length > 1 ? OP_DONE : progress;
}

/* A speed switches the keyer on, so while it is off a new speed waits in the host. */
static enum progress send_keyer(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    bool speed = op->control == CTL_WPM;
    int64_t tenths = speed ? op->value : radio->values[CTL_WPM];
    bool keyer_on = speed ? radio->values[CTL_KEYER] : op->value;
    if (keyer_on) {
        exchange_printf(out, "#7%c",
                        (int)clamp_i64(divide_rounded(tenths, 10), 1, ARGONAUT_TOP_WPM));
    } else if (speed) {
        return OP_DONE;
    } else {
        exchange_add_text(out, "#6");
    }
    return argonaut_link_command(radio, out, "keyer");
}

static enum progress send_permit(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    exchange_add_text(out, op->value ? "#5" : "#4");
    return argonaut_link_command(radio, out, op->value ? "permit transmit" : "inhibit transmit");
}

enum progress argonaut_set(struct radio *radio, struct radio_op *op, struct exchange *out)
{
    static exchange_stage *const plain[] = {send_set, NULL};
    static exchange_stage *const shared[] = {ask_before_set, send_set, ask_filter, NULL};
    static exchange_stage *const keyer[] = {send_keyer, NULL};
    static exchange_stage *const permit[] = {send_permit, NULL};
    char letter = argonaut_letters[op->control];
    if (op->control == CTL_TX_PERMIT) {
        enum progress progress = argonaut_link_run(permit, true, radio, op, out);
        return argonaut_link_was_refused(progress, op) ? exchange_withdraw(radio, op) : progress;
    }
    if (op->control == CTL_KEYER || op->control == CTL_WPM) {
        return argonaut_link_run(keyer, true, radio, op, out);
    }
    if (op->control == CTL_NB) {
        return set_blanker(radio, op, out);
    }
    if (!(argonaut_controls[op->control].can & CAN_SET)) {
        return exchange_unsupported(radio, op);
    }
    return argonaut_link_run(letter == 'M' || letter == 'E' ? shared : plain, true, radio, op, out);
}
