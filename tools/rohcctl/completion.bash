# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash
# Completion for rohcctl. Commands, words and values are read from its help text.

_rohcctl()
{
	local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}
	local help usage operands choices flags=0

	COMPREPLY=()
	if [ "$COMP_CWORD" = 1 ]; then
		choices="$("$1" --help | awk '$1 == "rohcctl" { print $2 }') --help --version"
	else
		help=$("$1" "${COMP_WORDS[1]}" --help 2>/dev/null) || return
		usage=$(grep -m 1 '^  rohcctl' <<<"$help")
		operands=$(sed -E 's/ *rohcctl [a-z]+ //; s/^\[DEV\]/DEV/; s/\[.*//' <<<"$usage" | wc -w)
		# The word kiss takes no value, so it counts like an operand.
		[[ " ${COMP_WORDS[*]:3:COMP_CWORD - 3 > 0 ? COMP_CWORD - 3 : 0} " != *" kiss "* ]] || flags=1

		if [ "$COMP_CWORD" -le $((operands + 1)) ] && [[ $usage == *DEV* ]]; then
			choices=$("$1" show 2>/dev/null | sed -n 's/^\([^ ]*\): .* link.*/\1/p')
		elif [ "$COMP_CWORD" -le $((operands + 1)) ]; then
			return
		elif [ $(((COMP_CWORD - operands - flags) % 2)) = 0 ]; then
			choices="$(grep -oE '\[[a-z-]+' <<<"$usage" | tr -d '[')
				$(sed -n '/^Words,/,/^A PROFILE/p; /^With kiss/,/^$/p' <<<"$help" |
					sed -n 's/^  \([a-z-]*\) .*/\1/p')"
		elif [ "$previous" = profiles ]; then
			choices=$(sed -n '/^A PROFILE/,/^$/s/^  //p' <<<"$help")
		elif [ "$previous" = carrier ]; then
			choices=$(sed -n '/^A CARRIER/,/^$/s/^  \([^ ]*\) .*/\1/p' <<<"$help")
		else
			choices=$(grep -oE "[[ ]$previous +[a-z|-]+\|[a-z]+" <<<"$help" |
				awk '{ gsub(/\|/, " ", $2); print $2 }')
		fi
	fi
	mapfile -t COMPREPLY < <(compgen -W "$choices" -- "$current")
}

complete -o default -F _rohcctl rohcctl
