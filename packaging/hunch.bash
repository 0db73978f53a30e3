# bash completion for hunch. The options come from `hunch COMMAND --help`, so they cannot go stale.
_hunch() {
    local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]} command=${COMP_WORDS[1]} choices=
    if ((COMP_CWORD == 1)); then
        choices="run trials merge replay eval tune audit new list --help --version"
    elif [[ $word == -* ]]; then
        choices=$("$1" "$command" --help 2>/dev/null | grep -o -e '--[a-z][a-z-]*' | sort -u)
    elif [[ $before == --from ]]; then
        choices=$("$1" list | awk '/^Examples/ { on = 1; next } on { print $1; if (sub("^papers/", "", $1)) print $1 }' | sort -u)
    elif [[ $before == --family && ${COMP_WORDS[2]} =~ ^[a-z]+$ ]]; then
        choices=$("$1" tune --help | tr -s ' \n' ' ' | sed -n "s/.*[( ]${COMP_WORDS[2]}: \([a-z_, ]*\)[;)].*/\1/p" | tr -d ,)
    elif [[ $before == --* ]]; then
        choices=$("$1" "$command" --help 2>/dev/null | sed -n "s/^ *$before {\([a-z,]*\)}.*/\1/p" | tr , ' ')
    elif ((COMP_CWORD == 2)) && [[ $command == eval || $command == tune ]]; then
        choices="ski demand sched"
    fi
    mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$word")
}
complete -o default -F _hunch hunch
