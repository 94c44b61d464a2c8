/* SPDX-License-Identifier: GPL-2.0 */
/* Rings and hash chains under the kernel's names. */
#ifndef _COMPAT_LIST_H
#define _COMPAT_LIST_H

struct list_head {
	struct list_head *next, *prev;
};

static inline void INIT_LIST_HEAD(struct list_head *ring)
{
	*ring = (struct list_head){ ring, ring };
}

static inline bool list_empty(const struct list_head *ring)
{
	return ring->next == ring;
}

static inline void list_add(struct list_head *node, struct list_head *after)
{
	*node = (struct list_head){ after->next, after };
	after->next->prev = node;
	after->next = node;
}

static inline void list_add_tail(struct list_head *node, struct list_head *ring)
{
	list_add(node, ring->prev);
}

static inline void list_del(struct list_head *node)
{
	node->prev->next = node->next;
	node->next->prev = node->prev;
}

static inline void list_del_init(struct list_head *node)
{
	list_del(node);
	INIT_LIST_HEAD(node);
}

static inline void list_move(struct list_head *node, struct list_head *ring)
{
	list_del(node);
	list_add(node, ring);
}

static inline void list_move_tail(struct list_head *node,
				  struct list_head *ring)
{
	list_del(node);
	list_add_tail(node, ring);
}

#define list_entry(node, type, member)	container_of(node, type, member)
#define list_first_entry(ring, type, member) \
	list_entry((ring)->next, type, member)
#define list_last_entry(ring, type, member) \
	list_entry((ring)->prev, type, member)
#define list_walk(it, ring, member, way)				\
	for (it = list_entry((ring)->way, typeof(*it), member);		\
	     &it->member != (ring);					\
	     it = list_entry(it->member.way, typeof(*it), member))
#define list_for_each_entry(it, ring, member) list_walk(it, ring, member, next)
#define list_for_each_entry_reverse(it, ring, member) \
	list_walk(it, ring, member, prev)

struct hlist_node {
	struct hlist_node *next, **link;
};

struct hlist_head {
	struct hlist_node *first;
};

static inline void hlist_add_head(struct hlist_node *node,
				  struct hlist_head *chain)
{
	*node = (struct hlist_node){ chain->first, &chain->first };
	if (node->next)
		node->next->link = &node->next;
	chain->first = node;
}

static inline void hlist_del(struct hlist_node *node)
{
	*node->link = node->next;
	if (node->next)
		node->next->link = node->link;
}

#define hlist_for_each_entry(it, chain, member)				\
	for (struct hlist_node *n_ = (chain)->first;			\
	     (it = n_ ? container_of(n_, typeof(*it), member) : NULL);	\
	     n_ = n_->next)

#endif /* _COMPAT_LIST_H */
