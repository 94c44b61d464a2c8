#!/bin/sh
# SPDX-License-Identifier: GPL-2.0
# The netifd protocol "rohc": a rohc device on another interface, or a tunnel.
# shellcheck shell=dash disable=SC1091,SC2034  # netifd has the files, and reads the variables

[ -n "$INCLUDE_ONLY" ] || {
	. /lib/functions.sh
	. /lib/functions/network.sh
	. ../netifd-proto.sh
	init_proto "$@"
}

proto_rohc_init_config() {
	no_device=1
	no_proto_task=1
	available=1
	proto_config_add_string tunlink
	proto_config_add_string remote
	proto_config_add_string words
}

# Without a block, netifd would try again at once, with the same result.
rohc_refuse() {
	logger -t rohc "$1: $3"
	proto_notify_error "$1" "$2"
	proto_block_restart "$1"
}

proto_rohc_setup() {
	local interface="$1" device="rohc-$1" tunlink remote words lower said

	json_get_vars tunlink remote words
	if [ -z "$tunlink$remote" ]; then
		rohc_refuse "$interface" NO_LINK "give the option tunlink or remote"
		return
	fi

	# netifd now ends this interface with the one below, and starts it again with it.
	proto_add_host_dependency "$interface" "$remote" "$tunlink"
	if [ -n "$remote" ]; then
		set -- remote "$remote"
	elif network_get_device lower "$tunlink"; then
		set -- link "$lower"
	else
		proto_notify_error "$interface" NO_LOWER_DEVICE
		proto_setup_failed "$interface"
		return
	fi

	# OpenWrt's ip loads no plug-in, and so would not know the words.
	# shellcheck disable=SC2086  # there are several
	if ! said=$(rohcctl add "$device" "$@" $words 2>&1); then
		rohc_refuse "$interface" REFUSED "$said"
		return
	fi
	proto_init_update "$device" 1
	proto_send_update "$interface"
}

# A device goes by itself when its lower device does.
proto_rohc_teardown() {
	ip link del "rohc-$1" 2>/dev/null || true
}

[ -n "$INCLUDE_ONLY" ] || add_protocol rohc
