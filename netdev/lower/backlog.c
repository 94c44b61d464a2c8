// SPDX-License-Identifier: GPL-2.0
/*
 * Stops the device's queue while frames wait in the lower device. The queue then
 * forms above the compressor, where a qdisc sees IP and a drop harms no context.
 *
 * A frame that the lower qdisc holds back shows that the link is busy, whatever its
 * speed, and stops the queue at once. Frames that the driver has taken may just wait
 * for their completion, so they stop it only at a fixed limit.
 *
 * A device such as veth has no wire. It leaves a frame in the input queue of the CPU that
 * sent it, where a whole burst may wait while another CPU delivers later frames. A packet
 * on another CPU therefore stops the queue too, until those frames have been received.
 *
 * The frames are charged to a socket that does nothing else. A destructor of our
 * own would be simpler, but frames can outlive the module in a stalled queue. The
 * socket wakes its waiters when less than half of its buffer is in use, so that
 * buffer has no size except while the queue is stopped.
 */
#include <net/sch_generic.h>
#include <net/sock.h>

#include "../compat.h"
#include "lower.h"

#define ROHC_STALL_TIME		HZ
/* Every frame is charged more than this many bytes. */
#define ROHC_BELOW_ONE_FRAME	64
/* For &rohc_backlog.input_cpu. */
#define ROHC_NO_CPU		(-1)
#define ROHC_SEVERAL_CPUS	(-2)

static unsigned int rohc_backlog_bytes(const struct rohc_backlog *backlog)
{
	return sk_wmem_alloc_get(backlog->socket->sk);
}

static void rohc_backlog_open(struct rohc_backlog *backlog)
{
	WRITE_ONCE(backlog->socket->sk->sk_sndbuf, 0);
	/* A stop that follows the wake-up must not lose the size that it sets. */
	smp_mb__before_atomic();
	netif_wake_queue(backlog->dev);
}

static int rohc_backlog_wake(struct wait_queue_entry *wait, unsigned int mode,
			     int flags, void *key)
{
	rohc_backlog_open(container_of(wait, struct rohc_backlog, wait));
	return 0;
}

/* For this many jiffies, lets the queue form below as it would on the plain link. */
void rohc_backlog_suspend(struct rohc_backlog *backlog, unsigned long time)
{
	WRITE_ONCE(backlog->suspended_until, jiffies + time);
	WRITE_ONCE(backlog->suspended, true);
}

static bool rohc_lower_is_busy(const struct net_device *lower)
{
	return lower && (!qdisc_all_tx_empty(lower) ||
			 netif_xmit_stopped(netdev_get_tx_queue(lower, 0)));
}

/*
 * Frames that stay charged while the lower device is idle wait somewhere else. After a
 * routing loop, that is the very queue which they have stopped.
 */
static void rohc_backlog_watch(struct work_struct *work)
{
	struct rohc_backlog *backlog = container_of(work, struct rohc_backlog, watchdog.work);
	unsigned int bytes = rohc_backlog_bytes(backlog);

	if (!netif_running(backlog->dev) || !READ_ONCE(backlog->socket->sk->sk_sndbuf))
		return;
	if (bytes != READ_ONCE(backlog->watched) || rohc_lower_is_busy(backlog->lower)) {
		WRITE_ONCE(backlog->watched, bytes);
		queue_delayed_work(system_percpu_wq, &backlog->watchdog, ROHC_STALL_TIME);
		return;
	}
	rohc_backlog_suspend(backlog, ROHC_STALL_TIME);
	local_bh_disable();
	rohc_backlog_open(backlog);
	local_bh_enable();
}

/* @limit is in bytes of memory, of which even a short frame takes some 800. */
int rohc_backlog_init(struct rohc_backlog *backlog, struct net_device *dev,
		      unsigned int limit)
{
	int err;

	*backlog = (struct rohc_backlog){ .dev = dev, .limit = limit, .input_cpu = ROHC_NO_CPU };
	err = sock_create_kern(&init_net, AF_INET, SOCK_DGRAM, IPPROTO_UDP, &backlog->socket);
	if (err)
		return err;
	backlog->socket->sk->sk_sndbuf = 0;
	INIT_DELAYED_WORK(&backlog->watchdog, rohc_backlog_watch);
	init_waitqueue_func_entry(&backlog->wait, rohc_backlog_wake);
	add_wait_queue(sk_sleep(backlog->socket->sk), &backlog->wait);
	return 0;
}

void rohc_backlog_destroy(struct rohc_backlog *backlog)
{
	cancel_delayed_work_sync(&backlog->watchdog);
	remove_wait_queue(sk_sleep(backlog->socket->sk), &backlog->wait);
	sock_release(backlog->socket);
}

/* A device without a qdisc has no queue to stop. */
static __always_inline bool rohc_backlog_applies(struct rohc_backlog *backlog)
{
	if (unlikely(READ_ONCE(backlog->suspended))) {
		if (time_before(jiffies, READ_ONCE(backlog->suspended_until)))
			return false;
		WRITE_ONCE(backlog->suspended, false);
	}
	return rohc_dev_has_queue(backlog->dev);
}

/* Returns false if it leaves the frame charged to whoever sent the packet. */
bool rohc_backlog_charge(struct rohc_backlog *backlog, struct sk_buff *skb)
{
	if (!rohc_backlog_applies(backlog))
		return false;
	skb_set_owner_w(skb, backlog->socket->sk);
	return true;
}

bool rohc_backlog_is_empty(const struct rohc_backlog *backlog)
{
	return !rohc_backlog_bytes(backlog);
}

/*
 * Where others keep more in the lower qdisc than we do, stopping would only give them
 * our share of the link.
 */
static bool rohc_backlog_held_back(const struct rohc_backlog *backlog, unsigned int bytes)
{
	unsigned int held;

	if (!backlog->lower)
		return false;
	held = READ_ONCE(rcu_dereference_bh(backlog->lower->qdisc)->qstats.backlog);
	return held && held <= bytes;
}

/* Stops the queue until less than @bytes are charged. Returns false if that is so already. */
static bool rohc_backlog_stop(struct rohc_backlog *backlog, unsigned int bytes)
{
	netif_stop_queue(backlog->dev);
	/* Pairs with the barrier in rohc_backlog_open(). */
	smp_mb__after_atomic();
	WRITE_ONCE(backlog->socket->sk->sk_sndbuf, 2 * bytes);
	/* Either a frame that is being freed sees that size, or we see that it has gone. */
	smp_mb();
	if (sock_writeable(backlog->socket->sk)) {
		rohc_backlog_open(backlog);
		return false;
	}
	WRITE_ONCE(backlog->watched, UINT_MAX);
	queue_delayed_work(system_percpu_wq, &backlog->watchdog, ROHC_STALL_TIME);
	return true;
}

/* Call this after each frame has gone down, under the sending lock. */
void rohc_backlog_check(struct rohc_backlog *backlog)
{
	unsigned int bytes = rohc_backlog_bytes(backlog), wake_below;

	if (!bytes)
		return;
	if (rohc_backlog_held_back(backlog, bytes))
		wake_below = bytes / 2;
	else if (bytes >= backlog->limit)
		wake_below = backlog->limit;
	else
		return;
	if (rohc_backlog_applies(backlog))
		rohc_backlog_stop(backlog, wake_below);
}

static unsigned int rohc_input_queue_len(void)
{
	return skb_queue_len_lockless(&this_cpu_ptr(&softnet_data)->input_pkt_queue);
}

/* Like dev_queue_xmit(), followed by rohc_backlog_check(). */
int rohc_backlog_xmit(struct rohc_backlog *backlog, struct sk_buff *skb)
{
	unsigned int before = rohc_input_queue_len();
	int status = dev_queue_xmit(skb), cpu = smp_processor_id();

	if (rohc_input_queue_len() > before && backlog->input_cpu != cpu)
		backlog->input_cpu = backlog->input_cpu == ROHC_NO_CPU ? cpu : ROHC_SEVERAL_CPUS;
	rohc_backlog_check(backlog);
	return status;
}

/*
 * Whether a frame from this CPU could pass those in the input queue of another. If so,
 * the queue has been stopped. Call it under the sending lock.
 */
bool rohc_backlog_would_pass(struct rohc_backlog *backlog)
{
	if (likely(backlog->input_cpu == ROHC_NO_CPU || backlog->input_cpu == smp_processor_id()))
		return false;
	if (!rohc_backlog_is_empty(backlog) && rohc_backlog_applies(backlog) &&
	    rohc_backlog_stop(backlog, ROHC_BELOW_ONE_FRAME))
		return true;
	backlog->input_cpu = ROHC_NO_CPU;
	return false;
}
