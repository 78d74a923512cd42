# bash completion for rigcon and rigcon-sim. Flags and radios come from the programs themselves.

_rigcon() {
    local program=$1 current=$2 previous=$3 words
    case $previous in
    -r | --radio) words=$("$program" --list-radios | cut -d ' ' -f 1) ;;
    -b | --baud | --link-rate) words='1200 2400 4800 9600 19200 38400 57600 115200' ;;
    --region) words='1 2 3 us' ;;
    --keymap) words='default vi vt100 contest tlf' ;;
    -c | --command) words=$("$program" --config /dev/null -c help | awk '/^ / { print $1 }') ;;
    -p | --port | --key-port | --winkeyer | --ptt-port) words=$(compgen -G '/dev/serial/by-id/*'; compgen -G '/dev/tty[UA]*') ;;
    -f | --file | --config | --trace | --link | --log | --listen | --cwdaemon | --tx-timeout | --remote | --station | --linger) return ;;
    *)
        if [[ $program == *-sim && $COMP_CWORD == 1 && $current != -* ]]; then
            words=$("${program%-sim}" --list-radios | awk '$1 != "hamlib" { print $1 }'; echo winkeyer)
        else
            words=$("$program" --help | grep -o -e '--[a-z-]*[a-z]')
        fi
        ;;
    esac
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}

complete -o default -F _rigcon rigcon rigcon-sim
