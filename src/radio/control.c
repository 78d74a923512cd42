#include "radio/control.h"

#include "base/text.h"

static const char *const modes[] = {"LSB",  "USB",   "CW",     "CWR",    "AM",    "FM",      "WFM",
                                    "RTTY", "RTTYR", "PKTLSB", "PKTUSB", "PKTFM", "unknown", NULL};
static const char *const off_on[] = {"off", "on", NULL};
static const char *const vfos[] = {"A", "B", NULL};
static const char *const agcs[] = {"slow", "medium", "fast", NULL};
static const char *const sources[] = {"mic", "line", NULL};
static const char *const laws[] = {"watts", "voltage", NULL};
static const char *const operates[] = {"standby", "operate", "tune", NULL};
static const char *const keyers[] = {"dot-priority", "iambic-a", "iambic-b",
                                     "straight",     "beacon",   NULL};

/* clang-format off */
const struct control_info control_table[CTL_COUNT] = {
    [CTL_FREQ_A] =      {"freq-a", "VFO A", "Hz", GROUP_TUNING, 0, NULL, 0, "Frequency of VFO A", TRAIT_VFO | TRAIT_EMISSION},
    [CTL_FREQ_B] =      {"freq-b", "VFO B", "Hz", GROUP_TUNING, 0, NULL, 0, "Frequency of VFO B", TRAIT_VFO | TRAIT_EMISSION},
    [CTL_MODE_A] =      {"mode-a", "Mode A", "", GROUP_TUNING, 0, modes, 0, "Mode of VFO A", TRAIT_VFO | TRAIT_EMISSION},
    [CTL_MODE_B] =      {"mode-b", "Mode B", "", GROUP_TUNING, 0, modes, 0, "Mode of VFO B", TRAIT_VFO | TRAIT_EMISSION},
    [CTL_VFO] =         {"vfo", "VFO", "", GROUP_TUNING, 0, vfos, 0, "The VFO that receives", TRAIT_VFO | TRAIT_EMISSION},
    [CTL_SPLIT] =       {"split", "Split", "", GROUP_TUNING, 0, off_on, 0, "Transmit on the other VFO", TRAIT_VFO | TRAIT_EMISSION},
    [CTL_FILTER] =      {"filter", "Filter", "Hz", GROUP_TUNING, 0, NULL, 0, "Receive filter; the nearest width is taken", TRAIT_VFO},
    [CTL_STEP] =        {"step", "Step", "Hz", GROUP_TUNING, 0, NULL, 0, "Tuning step"},
    [CTL_LOCK] =        {"lock", "Lock", "", GROUP_TUNING, 0, off_on, 0, "Dial lock"},
    [CTL_RIT] =         {"rit", "RIT", "Hz", GROUP_TUNING, 0, NULL, 10, "Receive offset"},
    [CTL_RIT_SWITCH] =  {"rit-switch", "RIT switch", "", GROUP_TUNING, 0, off_on, 0, "Whether the radio's RIT knob acts"},
    [CTL_XIT] =         {"xit", "XIT", "Hz", GROUP_TUNING, 0, NULL, 10, "Transmit offset", TRAIT_EMISSION},
    [CTL_PBT] =         {"pbt", "PBT", "Hz", GROUP_TUNING, 0, NULL, 50, "Passband tuning"},
    [CTL_FINE] =        {"fine", "Fine tune", "", GROUP_TUNING, 0, off_on, 0, "1 Hz steps on the radio's knob"},
    [CTL_MEMORY_MODE] = {"memory-mode", "Memory mode", "", GROUP_TUNING, 0, off_on, 0, "The panel is on its memories, not a VFO", TRAIT_EMISSION},

    [CTL_VOLUME] =      {"volume", "Volume", "%", GROUP_RECEIVE, 0, NULL, 5, "Speaker volume"},
    [CTL_LINE_LEVEL] =  {"line-level", "Line level", "%", GROUP_RECEIVE, 0, NULL, 5, "Line output, which also feeds the speaker"},
    [CTL_RFGAIN] =      {"rfgain", "RF gain", "%", GROUP_RECEIVE, 0, NULL, 5, "RF gain"},
    [CTL_ATT] =         {"att", "ATT", "", GROUP_RECEIVE, 0, off_on, 0, "Attenuator"},
    [CTL_PREAMP] =      {"preamp", "Preamp", "dB", GROUP_RECEIVE, 0, NULL, 0, "Preamplifier"},
    [CTL_AGC] =         {"agc", "AGC", "", GROUP_RECEIVE, 0, agcs, 0, "AGC speed"},
    [CTL_SQUELCH] =     {"squelch", "Squelch", "%", GROUP_RECEIVE, 0, NULL, 5, "Squelch level"},
    [CTL_NB] =          {"nb", "NB", "", GROUP_RECEIVE, 0, NULL, 0, "Noise blanker level; 0 is off"},
    [CTL_NR] =          {"nr", "NR", "", GROUP_RECEIVE, 0, off_on, 0, "Noise reduction"},
    [CTL_NOTCH] =       {"notch", "Notch", "", GROUP_RECEIVE, 0, off_on, 0, "Automatic notch"},
    [CTL_CONVERTER] =   {"converter", "Converter", "", GROUP_RECEIVE, 0, off_on, 0, "Receive converter"},

    [CTL_OPERATE] =     {"operate", "State", "", GROUP_TRANSMIT, 0, operates, 0, "Standby, operate or tune; none of them keys"},
    [CTL_POWER] =       {"power", "Power", "W", GROUP_TRANSMIT, 0, NULL, 5, "Nominal output power"},
    [CTL_TUNE_POWER] =  {"tune-power", "Tune power", "W", GROUP_TRANSMIT, 0, NULL, 5, "Most power that tune uses"},
    [CTL_TX_FILTER] =   {"tx-filter", "TX filter", "Hz", GROUP_TRANSMIT, 0, NULL, 0, "Transmit filter; the nearest width is taken", TRAIT_EMISSION},
    [CTL_MIC] =         {"mic", "Mic gain", "%", GROUP_TRANSMIT, 0, NULL, 5, "Microphone gain"},
    [CTL_MIC_SOURCE] =  {"mic-source", "Mic source", "", GROUP_TRANSMIT, 0, sources, 0, "Source of the transmit audio"},
    [CTL_PROCESSOR] =   {"processor", "Processor", "%", GROUP_TRANSMIT, 0, NULL, 5, "Speech processor; 0 is off"},
    [CTL_MONITOR] =     {"monitor", "Monitor", "%", GROUP_TRANSMIT, 0, NULL, 5, "Transmit audio monitor"},
    [CTL_VOX] =         {"vox", "VOX", "", GROUP_TRANSMIT, 0, off_on, 0, "Voice-operated transmit", TRAIT_LETS_RADIO_KEY},
    [CTL_VOX_GAIN] =    {"vox-gain", "VOX gain", "%", GROUP_TRANSMIT, 0, NULL, 5, "VOX sensitivity"},
    [CTL_ANTIVOX] =     {"anti-vox", "Anti-VOX", "%", GROUP_TRANSMIT, 0, NULL, 5, "How far VOX ignores the speaker"},
    [CTL_VOX_HANG] =    {"vox-hang", "VOX hang", "ms", GROUP_TRANSMIT, 0, NULL, 100, "How long VOX holds after speech"},
    [CTL_AM_CARRIER] =  {"am-carrier", "AM carrier", "%", GROUP_TRANSMIT, 0, NULL, 5, "AM carrier level"},
    [CTL_AMP_LOOP] =    {"amp-loop", "Amp loop", "", GROUP_TRANSMIT, 0, off_on, 0, "Amplifier keying loop"},
    [CTL_AUX_HANG] =    {"aux-hang", "Aux hang", "", GROUP_TRANSMIT, 0, NULL, 0, "Auxiliary transmit hang, in the radio's own unit"},
    [CTL_SPARE] =       {"spare", "Spare out", "", GROUP_TRANSMIT, 0, off_on, 0, "Spare output"},
    [CTL_TUNER_IN] =    {"tuner-in", "Tuner", "", GROUP_TRANSMIT, 0, off_on, 0, "Whether the radio's antenna tuner is in line"},
    [CTL_METER_LAW] =   {"meter-law", "Meter law", "", GROUP_TRANSMIT, 0, laws, 0, "What the power meter's figures measure, for working out the SWR"},
    [CTL_TX_ENABLE] =   {"tx-enable", "TX enable", "", GROUP_TRANSMIT, 0, off_on, 0, "Off inhibits the transmitter inside the radio", TRAIT_LETS_RADIO_KEY},
    [CTL_TX_PERMIT] =   {"tx-permit", "TX permit", "", GROUP_INTERNAL, 0, off_on, 0, ""},

    [CTL_KEYER] =       {"keyer", "Keyer", "", GROUP_CW, 0, off_on, 0, "The radio's paddle keyer"},
    [CTL_KEYER_TYPE] =  {"keyer-type", "Keyer type", "", GROUP_CW, 0, keyers, 0, "Kind of keyer"},
    [CTL_KEYER_SWAP] =  {"keyer-swap", "Keyer swap", "", GROUP_CW, 0, off_on, 0, "For firmware on which keyer on and off are reversed"},
    [CTL_WPM] =         {"wpm", "Speed", "wpm", GROUP_CW, 1, NULL, 10, "CW speed"},
    [CTL_WEIGHT] =      {"weight", "Weight", "%", GROUP_CW, 0, NULL, 0, "CW weight; 50 is standard"},
    [CTL_PITCH] =       {"pitch", "Pitch", "Hz", GROUP_CW, 0, NULL, 10, "CW pitch", TRAIT_EMISSION},
    [CTL_SIDETONE] =    {"sidetone", "Sidetone", "%", GROUP_CW, 0, NULL, 5, "Sidetone volume"},
    [CTL_SPOT] =        {"spot", "Spot", "%", GROUP_CW, 0, NULL, 5, "Spotting tone; 0 is off"},
    [CTL_QSK] =         {"qsk", "QSK delay", "ms", GROUP_CW, 0, NULL, 5, "Break-in delay"},

    [CTL_PTT] =         {"ptt", "PTT", "", GROUP_INTERNAL, 0, off_on, 0, "", TRAIT_READING},
    [CTL_SMETER] =      {"smeter", "S", "S", GROUP_METER, 2, NULL, 0, "Signal strength in S-units", TRAIT_READING | TRAIT_RECEIVE_METER},
    [CTL_DSP_LEVEL] =   {"dsp-level", "DSP", "", GROUP_METER, 0, NULL, 0, "Signal level at the DSP, uncalibrated", TRAIT_READING | TRAIT_RECEIVE_METER},
    [CTL_AGC_LEVEL] =   {"agc-level", "AGC level", "", GROUP_METER, 0, NULL, 0, "Analogue AGC level, uncalibrated", TRAIT_READING | TRAIT_RECEIVE_METER},
    [CTL_FORWARD] =     {"forward", "FWD", "W", GROUP_METER, 1, NULL, 0, "Forward power", TRAIT_READING | TRAIT_TRANSMIT_METER},
    [CTL_REFLECTED] =   {"reflected", "REF", "W", GROUP_METER, 1, NULL, 0, "Reflected power", TRAIT_READING | TRAIT_TRANSMIT_METER},
    [CTL_SWR] =         {"swr", "SWR", "", GROUP_METER, 2, NULL, 0, "Standing-wave ratio; 0.00 means no reading", TRAIT_READING | TRAIT_TRANSMIT_METER},
    [CTL_ALC] =         {"alc", "ALC", "%", GROUP_METER, 0, NULL, 0, "Automatic level control, as a share of its scale", TRAIT_READING | TRAIT_TRANSMIT_METER},
    [CTL_HIGH_SWR] =    {"high-swr", "High SWR", "", GROUP_METER, 0, off_on, 0, "The radio's high-SWR warning", TRAIT_READING | TRAIT_TRANSMIT_METER},
    [CTL_SUPPLY] =      {"supply", "Supply", "V", GROUP_METER, 2, NULL, 0, "Supply voltage", TRAIT_READING},
    [CTL_DRAIN] =       {"drain", "Drain", "A", GROUP_METER, 1, NULL, 0, "Drain current of the amplifier", TRAIT_READING},
    [CTL_SQUELCHED] =   {"squelched", "Squelched", "", GROUP_METER, 0, off_on, 0, "Whether the squelch is closed", TRAIT_READING},
    [CTL_BUSY] =        {"busy", "Busy", "", GROUP_METER, 0, off_on, 0, "Whether the radio reports itself busy", TRAIT_READING},
    [CTL_AUX_PORT] =    {"aux-port", "Aux port", "", GROUP_METER, 0, NULL, 0, "The eight bits of the auxiliary port", TRAIT_READING},
    [CTL_BEACON] =      {"beacon", "Beacon", "", GROUP_INTERNAL, 0, NULL, 0, "", TRAIT_READING},
};
/* clang-format on */

enum control control_by_name(const char *name)
{
    enum control control = 0;
    while (control < CTL_COUNT && !text_equal(control_table[control].name, name)) {
        control++;
    }
    return control;
}

const char *control_mode_name(enum mode mode)
{
    return modes[mode];
}

enum mode control_mode_by_name(const char *name)
{
    static const struct {
        const char *name;
        enum mode mode;
    } aliases[] = {
        {"CW-R", MODE_CWR},     {"RTTY-R", MODE_RTTYR}, {"USB-D", MODE_PKTUSB},
        {"LSB-D", MODE_PKTLSB}, {"FM-D", MODE_PKTFM},   {"NFM", MODE_FM},
    };
    for (size_t i = 0; i < COUNT_OF(aliases); i++) {
        if (text_equal(aliases[i].name, name)) {
            return aliases[i].mode;
        }
    }
    enum mode mode = 0;
    while (mode < MODE_UNKNOWN && !text_equal(modes[mode], name)) {
        mode++;
    }
    return mode;
}

bool control_mode_is_data(enum mode mode)
{
    return mode == MODE_PKTLSB || mode == MODE_PKTUSB || mode == MODE_PKTFM;
}

enum mode control_mode_for(uint32_t available, enum mode wanted)
{
    static const struct {
        enum mode special;
        enum mode plain;
    } fallbacks[] = {
        {MODE_PKTLSB, MODE_LSB}, {MODE_PKTUSB, MODE_USB}, {MODE_PKTFM, MODE_FM},
        {MODE_CWR, MODE_CW},     {MODE_RTTY, MODE_LSB},   {MODE_RTTYR, MODE_USB},
    };
    for (size_t i = 0; i < COUNT_OF(fallbacks); i++) {
        if (fallbacks[i].special == wanted && !(available & BIT(wanted))) {
            return fallbacks[i].plain;
        }
    }
    return wanted;
}

bool control_lets_radio_key(enum control control, int64_t value)
{
    return (control_table[control].traits & TRAIT_LETS_RADIO_KEY) && value != 0;
}
