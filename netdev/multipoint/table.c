// SPDX-License-Identifier: GPL-2.0
/*
 * The life of a neighbour. The first packet to a station, or frame from it, enters it in
 * the table. That happens in softirq, and making a codec may sleep, so the work item
 * makes it while the neighbour's first packets wait. A neighbour expires when it has
 * been idle for long, or when it is the idlest in a full table; the work item frees it.
 */
#include <net/neighbour.h>
#include <net/netevent.h>

#include "neighbour.h"

/* In a full table, a new station displaces none that was active this recently. */
#define ROHC_MIN_IDLE		(30 * HZ)
/* How many times in each timeout the table is searched for idle neighbours. */
#define ROHC_SWEEPS		8

static u32 rohc_address_hash(const struct rohc_multipoint *mp, const struct hc_lladdr *address)
{
	return hsiphash(address->bytes, address->len, &mp->key);
}

static struct rohc_neighbour *rohc_neighbour_find(struct rohc_multipoint *mp,
						  const struct hc_lladdr *address)
{
	struct rohc_neighbour *n;

	hash_for_each_possible_rcu(mp->by_address, n, hash, rohc_address_hash(mp, address))
		if (hc_lladdr_equal(&n->address, address))
			return n;
	return NULL;
}

static struct rohc_neighbour *rohc_neighbour_alloc(struct rohc_multipoint *mp, gfp_t gfp)
{
	struct rohc_neighbour *n = kzalloc(sizeof(*n), gfp);
	struct rohc_link *parent = &mp->rd->link;

	if (!n)
		return NULL;
	__skb_queue_head_init(&n->waiting);
	n->last_used = jiffies;
	n->link.parent = parent;
	n->link.carrier = parent->carrier;
	n->link.priv = parent->priv;
	n->link.lower = parent->lower;
	n->link.dev = mp->rd->dev;
	return n;
}

static void rohc_neighbour_free(struct rohc_neighbour *n)
{
	__skb_queue_purge(&n->waiting);
	rohc_link_destroy(&n->link);
	kfree(n);
}

/* From here on, traffic with that station makes a new neighbour. */
static void rohc_neighbour_expire(struct rohc_multipoint *mp, struct rohc_neighbour *n)
{
	lockdep_assert_held(&mp->lock);
	if (!hash_hashed(&n->hash))
		return;
	hash_del_rcu(&n->hash);
	mp->count--;
}

static bool rohc_make_room(struct rohc_multipoint *mp)
{
	struct rohc_neighbour *n, *idlest = NULL;

	if (mp->count < READ_ONCE(mp->rd->link.cfg.max_neighbours))
		return true;
	list_for_each_entry(n, &mp->ready, node)
		if (hash_hashed(&n->hash) &&
		    (!idlest || rohc_neighbour_idle(n) > rohc_neighbour_idle(idlest)))
			idlest = n;
	if (!idlest || rohc_neighbour_idle(idlest) < ROHC_MIN_IDLE)
		return false;
	rohc_neighbour_expire(mp, idlest);
	return true;
}

static struct rohc_neighbour *rohc_neighbour_add(struct rohc_multipoint *mp,
						 const struct hc_endpoints *to)
{
	struct rohc_neighbour *n;

	n = rohc_make_room(mp) ? rohc_neighbour_alloc(mp, HC_GFP_PACKET) : NULL;
	if (!n)
		return NULL;
	n->address = to->dst;
	n->link.ends = *to;
	hash_add_rcu(mp->by_address, &n->hash, rohc_address_hash(mp, &n->address));
	list_add_tail(&n->node, &mp->new);
	mp->count++;
	mod_delayed_work(system_long_wq, &mp->work, 0);
	return n;
}

/* Finds or adds the station at @to->dst, under RCU. Returns NULL if there is no room. */
struct rohc_neighbour *rohc_neighbour_get(struct rohc_multipoint *mp,
					  const struct hc_endpoints *to)
{
	struct rohc_neighbour *n = rohc_neighbour_find(mp, &to->dst);

	if (likely(n))
		return n;
	spin_lock(&mp->lock);
	n = rohc_neighbour_find(mp, &to->dst) ?: rohc_neighbour_add(mp, to);
	spin_unlock(&mp->lock);
	return n;
}

static void rohc_neighbour_fit(struct rohc_neighbour *n)
{
	const struct rohc_link *parent = n->link.parent;

	WRITE_ONCE(n->link.frame_limit, READ_ONCE(parent->frame_limit));
	WRITE_ONCE(n->link.packet_limit, READ_ONCE(parent->packet_limit));
	WRITE_ONCE(n->link.headroom, READ_ONCE(parent->headroom));
	WRITE_ONCE(n->link.peer.unit_ms, READ_ONCE(parent->peer.unit_ms));
}

static void rohc_neighbour_list(struct rohc_multipoint *mp, struct rohc_neighbour *n)
{
	lockdep_assert_held(&mp->lock);
	n->link.serial = ++mp->last_serial;
	rohc_neighbour_fit(n);
	list_add_tail(&n->node, &mp->ready);
}

/* Returns whether there was a new neighbour to start. */
static bool rohc_start_next(struct rohc_multipoint *mp)
{
	struct rohc_neighbour *n;
	int err;

	spin_lock_bh(&mp->lock);
	n = list_first_entry_or_null(&mp->new, struct rohc_neighbour, node);
	spin_unlock_bh(&mp->lock);
	if (!n)
		return false;

	err = rohc_link_init(&n->link, &mp->cfg);
	spin_lock_bh(&mp->lock);
	list_del(&n->node);
	if (err)
		rohc_neighbour_expire(mp, n);
	else
		rohc_neighbour_list(mp, n);
	spin_unlock_bh(&mp->lock);

	if (err)
		synchronize_net();
	rohc_neighbour_drain(mp, n);
	if (err)
		rohc_neighbour_free(n);
	return true;
}

/* Frees the neighbours that have expired, or have been idle for @timeout. */
static void rohc_sweep(struct rohc_multipoint *mp, unsigned long timeout)
{
	unsigned int limit = mp->cfg.max_neighbours;
	struct rohc_neighbour *n, *next;
	bool any = false;

	spin_lock_bh(&mp->lock);
	/* The newest go first if the limit has been lowered. */
	list_for_each_entry_reverse(n, &mp->ready, node) {
		if (rohc_neighbour_idle(n) >= timeout || mp->count > limit)
			rohc_neighbour_expire(mp, n);
		n->unused = n != mp->group && !hash_hashed(&n->hash);
		any |= n->unused;
	}
	spin_unlock_bh(&mp->lock);
	if (!any)
		return;

	synchronize_net();
	list_for_each_entry_safe(n, next, &mp->ready, node) {
		if (!n->unused)
			continue;
		spin_lock_bh(&mp->lock);
		rohc_neighbour_keep_counts(mp, n);
		list_del(&n->node);
		spin_unlock_bh(&mp->lock);
		rohc_neighbour_free(n);
	}
}

static void rohc_multipoint_work(struct work_struct *work)
{
	struct rohc_multipoint *mp = container_of(work, struct rohc_multipoint, work.work);
	unsigned long timeout = rohc_neighbour_timeout(mp);

	mutex_lock(&mp->mutex);
	while (rohc_start_next(mp))
		cond_resched();
	rohc_sweep(mp, timeout);
	if (!list_is_singular(&mp->ready))
		queue_delayed_work(system_long_wq, &mp->work, timeout / ROHC_SWEEPS);
	mutex_unlock(&mp->mutex);
}

static void rohc_tell_unreachable(struct rohc_multipoint *mp, const struct hc_lladdr *address)
{
	struct rohc_neighbour *n = rohc_neighbour_find(mp, address);

	/* Pairs with the store in rohc_neighbour_drain(). */
	if (!n || !smp_load_acquire(&n->ready))
		return;
	spin_lock_bh(&n->link.lock);
	if (n->link.codec->ops->peer_lost)
		n->link.codec->ops->peer_lost(n->link.codec);
	spin_unlock_bh(&n->link.lock);
}

/* The notifier is atomic, and so runs under RCU. */
static int rohc_netevent(struct notifier_block *block, unsigned long event, void *data)
{
	struct rohc_multipoint *mp = container_of(block, struct rohc_multipoint, netevent);
	const struct rohc_carrier_ops *carrier = mp->rd->link.carrier;
	const struct neighbour *entry = data;
	struct hc_lladdr address;

	if (event != NETEVENT_NEIGH_UPDATE || entry->dev != mp->rd->dev ||
	    !(READ_ONCE(entry->nud_state) & NUD_FAILED))
		return NOTIFY_DONE;
	address.len = entry->dev->addr_len;
	neigh_ha_snapshot(address.bytes, entry, entry->dev);
	rohc_tell_unreachable(mp, &address);
	if (carrier->second_address && carrier->second_address(entry, &address))
		rohc_tell_unreachable(mp, &address);
	return NOTIFY_DONE;
}

/* The settings under which any station can decode a full header, and none answers. */
static struct hc_config *rohc_group_config(const struct hc_config *cfg)
{
	struct hc_config *group = kmemdup(cfg, sizeof(*cfg), GFP_KERNEL);

	if (!group)
		return NULL;
	group->tx.profiles = BIT(HC_PROFILE_UNCOMPRESSED);
	group->tx.max_cid = 0;
	group->rx = group->tx;
	group->feedback = false;
	group->announce = HC_ANNOUNCE_OFF;
	group->fallback = false;
	if (cfg->ghc == ROHC_GHC_USE_AUTO)
		group->ghc = ROHC_GHC_USE_OFF;
	return group;
}

static int rohc_group_init(struct rohc_multipoint *mp)
{
	struct hc_config *cfg = rohc_group_config(&mp->cfg);
	struct rohc_neighbour *n = rohc_neighbour_alloc(mp, GFP_KERNEL);
	int err = cfg && n ? rohc_link_init(&n->link, cfg) : -ENOMEM;

	kfree(cfg);
	if (err) {
		kfree(n);
		return err;
	}
	n->ready = true;
	mp->group = n;
	spin_lock_bh(&mp->lock);
	rohc_neighbour_list(mp, n);
	spin_unlock_bh(&mp->lock);
	return 0;
}

/* @link is a device's own, and has its settings and limits. */
int rohc_multipoint_init(struct rohc_link *link)
{
	struct rohc_multipoint *mp;
	int err;

	if (!link->cfg.multipoint)
		return 0;
	mp = kzalloc(sizeof(*mp), GFP_KERNEL);
	if (!mp)
		return -ENOMEM;
	mp->rd = rohc_dev_of(link);
	mp->cfg = link->cfg;
	mp->netevent.notifier_call = rohc_netevent;
	get_random_bytes(&mp->key, sizeof(mp->key));
	INIT_DELAYED_WORK(&mp->work, rohc_multipoint_work);
	mutex_init(&mp->mutex);
	spin_lock_init(&mp->lock);
	INIT_LIST_HEAD(&mp->new);
	INIT_LIST_HEAD(&mp->ready);
	err = rohc_group_init(mp);
	if (err) {
		kfree(mp);
		return err;
	}
	link->multipoint = mp;
	return register_netevent_notifier(&mp->netevent);
}

/* Nothing may send or receive any more. A second call does nothing. */
void rohc_multipoint_destroy(struct rohc_link *link)
{
	struct rohc_multipoint *mp = link->multipoint;
	struct rohc_neighbour *n, *next;

	if (!mp)
		return;
	unregister_netevent_notifier(&mp->netevent);
	cancel_delayed_work_sync(&mp->work);
	link->multipoint = NULL;
	list_splice(&mp->new, &mp->ready);
	list_for_each_entry_safe(n, next, &mp->ready, node)
		rohc_neighbour_free(n);
	kfree(mp);
}

/* Changes both the group link and the device's own, or neither. */
static int rohc_group_configure(struct rohc_multipoint *mp, const struct hc_config *cfg)
{
	struct hc_config *old = rohc_group_config(&mp->rd->link.cfg), *new = rohc_group_config(cfg);
	int err = old && new ? rohc_link_configure(&mp->group->link, new, false) : -ENOMEM;

	if (!err) {
		err = rohc_link_configure(&mp->rd->link, cfg, false);
		if (err)
			rohc_link_configure(&mp->group->link, old, false);
	}
	kfree(old);
	kfree(new);
	return err;
}

/*
 * Gives a device's own link new settings, and then any neighbours, under RTNL. A neighbour
 * that lacks the memory for them expires.
 */
int rohc_multipoint_configure(struct rohc_link *link, const struct hc_config *cfg)
{
	struct rohc_multipoint *mp = link->multipoint;
	struct rohc_neighbour *n;
	int err;

	err = mp ? rohc_group_configure(mp, cfg) : rohc_link_configure(link, cfg, false);
	if (err || !mp)
		return err;

	mutex_lock(&mp->mutex);
	list_for_each_entry(n, &mp->ready, node) {
		if (n == mp->group || !rohc_link_configure(&n->link, cfg, false))
			continue;
		spin_lock_bh(&mp->lock);
		rohc_neighbour_expire(mp, n);
		spin_unlock_bh(&mp->lock);
	}
	if (cfg->scheme != mp->cfg.scheme)
		rohc_multipoint_forget_kinds(mp);
	mp->cfg = *cfg;
	mutex_unlock(&mp->mutex);
	mod_delayed_work(system_long_wq, &mp->work, 0);
	return 0;
}

/* Calls @visit, which must not sleep, on each neighbour that @link has. */
static void rohc_neighbours_visit(struct rohc_link *link, void (*visit)(struct rohc_neighbour *n))
{
	struct rohc_multipoint *mp = link->multipoint;
	struct rohc_neighbour *n;

	if (!mp)
		return;
	spin_lock_bh(&mp->lock);
	list_for_each_entry(n, &mp->ready, node)
		visit(n);
	spin_unlock_bh(&mp->lock);
}

/* Passes the device's limits on. */
void rohc_multipoint_fit(struct rohc_link *link)
{
	rohc_neighbours_visit(link, rohc_neighbour_fit);
}

static void rohc_neighbour_error(struct rohc_neighbour *n)
{
	rohc_link_error(&n->link, ROHC_DROP_NONE);
}

/* Tells every neighbour's codec that frames may have been lost. */
void rohc_multipoint_error(struct rohc_link *link)
{
	rohc_neighbours_visit(link, rohc_neighbour_error);
}

/*
 * Calls @visit on the links that carry @link's traffic with single stations: those of its
 * neighbours, or else @link itself. It starts at the serial *@serial, and stops at the
 * first error, which it returns with that link's serial. Call it under RTNL.
 */
int rohc_multipoint_each(struct rohc_link *link, long *serial,
			 int (*visit)(struct rohc_link *link, void *arg), void *arg)
{
	struct rohc_multipoint *mp = link->multipoint;
	struct rohc_neighbour *n;
	int err = 0;

	if (!mp)
		return visit(link, arg);
	mutex_lock(&mp->mutex);
	list_for_each_entry(n, &mp->ready, node) {
		if (n == mp->group || n->link.serial < *serial)
			continue;
		*serial = n->link.serial;
		err = visit(&n->link, arg);
		if (err)
			break;
	}
	mutex_unlock(&mp->mutex);
	return err;
}

/*
 * If @link is that of a neighbour, says of which, and names the carrier, which decides
 * how the address is written. Returns true if @msg is full.
 */
bool rohc_put_neighbour(struct sk_buff *msg, const struct rohc_link *link)
{
	const struct rohc_neighbour *n;

	if (!link->parent)
		return false;
	n = container_of(link, struct rohc_neighbour, link);
	return n->address.len &&
	       (nla_put(msg, ROHC_A_NEIGHBOUR, n->address.len, n->address.bytes) ||
		nla_put_u32(msg, ROHC_A_CARRIER, link->carrier->id) ||
		nla_put_u64_64bit(msg, ROHC_A_IDLE_US,
				  (u64)jiffies_to_msecs(rohc_neighbour_idle(n)) * USEC_PER_MSEC,
				  ROHC_A_PAD));
}
