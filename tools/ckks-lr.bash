# shellcheck shell=bash
# Completion for ckks-lr. The commands, options and choices come from the program's own help.
_ckks_lr() {
    local -r program=$1 current=$2 previous=$3
    local words value
    COMPREPLY=()
    if ((COMP_CWORD == 1)); then
        words="--help --version $("$program" --help 2> /dev/null | awk '/^  [a-z]/ {print $1}')"
    else
        # A line for each option: its name, and the form of its value, if it takes one.
        local -r options=$("$program" "${COMP_WORDS[1]}" --help 2> /dev/null |
            sed -nE 's/^  (-., )?(--[a-z0-9-]+)( [^ ]+)?.*/\2\3/p')
        value=$(awk -v name="$previous" '$1 == name {print $2}' <<< "$options")
        if [[ $value == *'|'* ]]; then
            words=${value//|/ }
        elif [[ $value == DIR ]]; then
            compopt -o filenames 2> /dev/null
            mapfile -t COMPREPLY < <(compgen -d -- "$current")
            return
        elif [[ -z $value && $current == -* ]]; then
            words=$(cut -d ' ' -f 1 <<< "$options")
        else
            return # the shell then offers files
        fi
    fi
    mapfile -t COMPREPLY < <(compgen -W "$words" -- "$current")
}
complete -o default -F _ckks_lr ckks-lr
