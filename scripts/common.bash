# SPDX-License-Identifier: GPL-2.0
# shellcheck shell=bash disable=SC2034  # the scripts that include this use the variables
# What the scripts that prepare guests know of this machine.
top=$(dirname "$(dirname "$(realpath "${BASH_SOURCE[0]}")")")
cache=${ROHC_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/rohc}

say() { echo "$(basename "$0"): $*" >&2; }

die() {
	say "$@"
	exit 2
}

# This machine's Debian suite, or nothing on another distribution.
own_suite=$(! grep -qsx ID=debian /etc/os-release || sed -n 's/^VERSION_CODENAME=//p' /etc/os-release)
# The suite that guests are made of.
guest_suite=${own_suite:-trixie}
# Debian's kernel headers name a compiler by its version, as only Debian does.
stock_cc=()
[ -n "$own_suite" ] || stock_cc=(CC=gcc)

# $DEBIAN_MIRROR, or the mirror that this machine's apt uses, or nothing.
debian_mirror() {
	# shellcheck disable=SC2016  # apt expands it
	echo "${DEBIAN_MIRROR:-$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' 2>/dev/null | sed -n 1p)}"
}

# Prints the folder $1 of the cache. The first time, it runs the other words in there.
cached() {
	# Kbuild takes no tilde in a path.
	local folder=$cache/${1//\~/-}

	mkdir -p "$cache"
	exec 9>"$folder.lock"
	flock 9
	if [ ! -e "$folder/.ready" ]; then
		rm -rf "$folder"
		mkdir "$folder"
		cd "$folder" || exit
		"${@:2}"
		touch .ready
	fi
	echo "$folder"
}

hash() { cat "$@" | sha256sum | cut -c1-8; }
