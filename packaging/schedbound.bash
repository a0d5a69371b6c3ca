# Bash completion for schedbound. The choices come from the program, so they are always current.
# shellcheck shell=bash

_schedbound() {
    local program=$1 word=$2 before=$3 command=${COMP_WORDS[1]} choices='' prefix=''
    if [[ $before == = ]]; then
        before=${COMP_WORDS[COMP_CWORD - 2]}
    fi
    if ((COMP_CWORD == 1)) || [[ $command == help && $word != -* ]]; then
        choices=$("$program" --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]\+\) .*/\1/p')
    elif [[ $word == -* ]]; then
        choices=$("$program" "$command" --help 2>/dev/null |
            sed -n 's/^  \(-o, \)\?\(--[a-z0-9-]\+\).*/\2/p')
    else
        case $before in
        --problem | --format) choices=$("$program" list "${before#--}s" --names) ;;
        --algorithm)
            choices="all $("$program" list algorithms --names | sort -u)"
            prefix=${word%"${word##*,}"}
            ;;
        --objective) choices='completion flow tardiness earliness-tardiness makespan' ;;
        --cost) choices='tardiness earliness-tardiness flow completion' ;;
        --progress) choices='bar lines none' ;;
        generate) choices=$("$program" list families --names) ;;
        list) choices='problems algorithms formats families' ;;
        esac
    fi
    mapfile -t COMPREPLY < <(compgen -P "$prefix" -W "$choices" -- "${word#"$prefix"}")
}

complete -o default -F _schedbound schedbound
