#compdef rigcon rigcon-sim
# zsh completion for rigcon and rigcon-sim. Flags and radios come from the programs themselves.

local program=$words[1]
local -a radios=(${${(f)"$(${program%-sim} --list-radios)"}/ ##/:})

case $words[CURRENT-1] in
-r | --radio) _describe radio radios ;;
-b | --baud | --link-rate) compadd 1200 2400 4800 9600 19200 38400 57600 115200 ;;
--region) compadd 1 2 3 us ;;
--keymap) compadd default vi vt100 contest tlf || _files ;;
-c | --command) compadd -- $($program --config /dev/null -c help | awk '/^ / { print $1 }') ;;
-p | --port | --key-port | --winkeyer | --ptt-port) compadd /dev/serial/by-id/*(N) /dev/tty[UA]*(N) || _files ;;
-f | --file | --config | --trace | --link | --log) _files ;;
--listen | --cwdaemon | --tx-timeout) ;;
*)
    if [[ $program == *-sim && $CURRENT == 2 && $PREFIX != -* ]]; then
        radios=(${radios:#hamlib:*} 'winkeyer:a WinKeyer')
        _describe radio radios
    else
        compadd -- $($program --help | grep -o -e '--[a-z-]*[a-z]')
    fi
    ;;
esac
