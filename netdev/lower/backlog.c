// SPDX-License-Identifier: GPL-2.0
/*
 * Stops the device's queue while frames wait in the lower device. The queue then
 * forms above the compressor, where a qdisc sees IP and a drop harms no context.
 *
 * The frames are charged to a socket that does nothing else. A destructor of our
 * own would be simpler, but frames can outlive the module in a stalled queue.
 */
#include <net/sock.h>

#include "lower.h"

static int rohc_backlog_wake(struct wait_queue_entry *wait, unsigned int mode,
			     int flags, void *key)
{
	netif_wake_queue(container_of(wait, struct rohc_backlog, wait)->dev);
	return 0;
}

/* @limit is in bytes of memory, of which even a short frame takes some 800. */
int rohc_backlog_init(struct rohc_backlog *backlog, struct net_device *dev,
		      unsigned int limit)
{
	int err = sock_create_kern(&init_net, AF_INET, SOCK_DGRAM, IPPROTO_UDP,
				   &backlog->socket);

	if (err)
		return err;
	/* A socket is writable up to half its buffer. */
	backlog->socket->sk->sk_sndbuf = 2 * limit;
	backlog->dev = dev;
	init_waitqueue_func_entry(&backlog->wait, rohc_backlog_wake);
	add_wait_queue(sk_sleep(backlog->socket->sk), &backlog->wait);
	return 0;
}

void rohc_backlog_destroy(struct rohc_backlog *backlog)
{
	remove_wait_queue(sk_sleep(backlog->socket->sk), &backlog->wait);
	sock_release(backlog->socket);
}

void rohc_backlog_charge(struct rohc_backlog *backlog, struct sk_buff *skb)
{
	skb_set_owner_w(skb, backlog->socket->sk);
}

void rohc_backlog_check(struct rohc_backlog *backlog)
{
	if (sock_writeable(backlog->socket->sk))
		return;
	netif_stop_queue(backlog->dev);
	/* Pairs with the barrier before the socket looks for waiters. */
	smp_mb__after_atomic();
	if (sock_writeable(backlog->socket->sk))
		netif_start_queue(backlog->dev);
}
