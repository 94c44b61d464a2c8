// SPDX-License-Identifier: GPL-2.0
/*
 * Compresses lists. We send only the generic scheme (section 5.8.6.1), and leave
 * out the items that the decompressor knows.
 */
#include "list.h"

/*
 * A CSRC is treated as a 4-octet extension header whose type is its first octet,
 * so that one loop serves both kinds of list.
 */
static struct v1_ext v1_csrc_at(struct v1_list_place at, unsigned int offset)
{
	if (offset >= at.layout->len)
		return (struct v1_ext){};
	return (struct v1_ext){ offset, 4, at.header[offset] };
}

static struct v1_ext v1_item_first(struct v1_list_place at)
{
	if (at.list == V1_CSRC_LIST)
		return v1_csrc_at(at, at.layout->transport + UDP_LEN + RTP_LEN);
	return v1_ext_first(at.header, at.layout, at.list);
}

static struct v1_ext v1_item_next(struct v1_list_place at, struct v1_ext item)
{
	if (at.list == V1_CSRC_LIST)
		return v1_csrc_at(at, item.at + item.len);
	return v1_ext_next(at.header, at.layout, at.list, item);
}

#define v1_for_each_item(item, at) \
	for (item = v1_item_first(at); item.len; item = v1_item_next(at, item))

/* AH and GRE change with each packet, so a list always sends these items in full. */
static bool v1_item_has_seq(struct v1_list_place at, struct v1_ext item)
{
	return at.list != V1_CSRC_LIST && v1_ext_has_seq(item.type);
}

static bool v1_items_differ(const u8 *a, const u8 *b, struct v1_ext item,
			    bool has_seq)
{
	if (!has_seq)
		return memcmp(a + 1, b + 1, item.len - 1);
	if (item.type == IPPROTO_AH)
		return memcmp(a + 1, b + 1, AH_SEQ - 1);
	return a[0] != b[0] ||
	       (a[0] & GRE_HAS_KEY && memcmp(a + gre_key(a), b + gre_key(a), 4));
}

/*
 * Compares two lists, but not their sequence numbers, checksums or authentication
 * data.
 */
bool v1_list_differs(struct v1_list_place a, struct v1_list_place b)
{
	struct v1_ext item, other = v1_item_first(b);

	v1_for_each_item(item, a) {
		if (item.len != other.len || item.type != other.type ||
		    v1_items_differ(a.header + item.at, b.header + other.at, item,
				    v1_item_has_seq(a, item)))
			return true;
		other = v1_item_next(b, other);
	}
	return other.len;
}

/* Returns the item's index, after adding it to the table if it is new, or -ENOSPC. */
static int v1_list_index(struct v1_comp_list *list, struct v1_list_place at,
			 struct v1_ext item)
{
	unsigned int len = v1_item_has_seq(at, item) ? 1 : item.len, index;
	const u8 *rest = at.header + item.at + 1;
	u8 *stored;

	for (index = 0; index < list->indexes; index++) {
		struct hc_reader held = v1_table_get(&list->table, index);

		if (hc_left(&held) == len && hc_get8(&held) == item.type &&
		    !memcmp(held.pos, rest, len - 1))
			return index;
	}
	if (index == V1_COMP_INDEXES || !v1_table_has_room(&list->table, len))
		return -ENOSPC;

	stored = v1_table_put(&list->table, index, len);
	stored[0] = item.type;
	memcpy(stored + 1, rest, len - 1);
	return list->indexes++;
}

/* Looks up the index of every item. Returns false if the table is full. */
static bool v1_list_assign_indexes(struct v1_comp_list *list, struct v1_list_place at)
{
	struct v1_ext item;
	int index;

	list->count = 0;
	v1_for_each_item(item, at) {
		index = v1_list_index(list, at, item);
		if (index < 0)
			return false;
		list->index[list->count++] = index;
	}
	return true;
}

static u16 v1_list_present(const struct v1_comp_list *list)
{
	unsigned int i;
	u16 present = 0;

	for (i = 0; i < list->count; i++)
		present |= BIT(list->index[i]);
	return present;
}

/*
 * Starts a new generation with the list @at. If the table is full, it is emptied
 * first.
 */
void v1_list_new_generation(struct v1_comp_list *list, struct v1_list_place at)
{
	list->gen_id++;
	if (v1_list_assign_indexes(list, at))
		return;
	list->table.used = 0;
	list->indexes = 0;
	v1_list_mark_unknown(list, true);
	v1_list_assign_indexes(list, at);
}

/*
 * Counts one more reference that had the current list. An item is known once it
 * has been in as many in a row as the window has @references.
 */
void v1_list_age(struct v1_comp_list *list, unsigned int references)
{
	u16 present = v1_list_present(list);
	unsigned int i;

	for (i = 0; i < list->indexes; i++) {
		if (!(present & BIT(i)))
			list->sent[i] = 0;
		else if (!(list->known & BIT(i)) && ++list->sent[i] >= references)
			list->known |= BIT(i);
	}
}

/*
 * A dynamic chain may start a new table at the decompressor, and carries only the
 * current items. So all others become unknown, and with @present_too those do as
 * well.
 */
void v1_list_mark_unknown(struct v1_comp_list *list, bool present_too)
{
	list->known &= present_too ? 0 : v1_list_present(list);
	if (present_too)
		memset(list->sent, 0, sizeof(list->sent));
}

/* Writes a GRE item, whose first octet names the header behind it (section 5.8.4.4). */
static void v1_put_gre(struct hc_writer *w, const u8 *h, unsigned int len)
{
	hc_put8(w, gre_next(h));
	hc_put8(w, h[0]);
	if (h[0] & GRE_HAS_CHECKSUM)
		hc_put(w, h + GRE_FIXED_LEN, 2);
	hc_put(w, h + gre_key(h), len - gre_key(h));
}

static void v1_put_indexes(struct hc_writer *w, const struct v1_comp_list *list,
			   u16 sent, bool wide)
{
	unsigned int i;
	u8 pair = 0;

	for (i = 0; i < list->count; i++) {
		u8 xi = list->index[i];

		if (sent & BIT(i))
			xi |= wide ? XI_SENT : XI_SHORT_SENT;
		if (wide)
			hc_put8(w, xi);
		else if (i % 2)
			hc_put8(w, pair | xi);
		else if (i + 1 == list->count)
			hc_put8(w, xi << 4);
		pair = xi << 4;
	}
}

/* Writes the list. @known has a bit for each index whose item may be left out. */
void v1_list_put(struct hc_writer *w, const struct v1_comp_list *list,
		 struct v1_list_place at, bool gen_id, u16 known)
{
	bool wide = v1_list_present(list) >> (XI_SHORT_INDEX + 1);
	struct v1_ext item;
	unsigned int i = 0;
	u16 sent = 0;

	v1_for_each_item(item, at) {
		if (v1_item_has_seq(at, item) || !(known & BIT(list->index[i])))
			sent |= BIT(i);
		i++;
	}

	hc_put8(w, (gen_id ? LIST_GP : 0) | (wide ? LIST_PS : 0) | list->count);
	if (gen_id)
		hc_put8(w, list->gen_id);
	v1_put_indexes(w, list, sent, wide);

	v1_for_each_item(item, at) {
		const u8 *h = at.header + item.at;

		if (v1_item_has_seq(at, item) && item.type == IPPROTO_GRE) {
			v1_put_gre(w, h, item.len);
		} else if (sent & 1) {
			hc_put8(w, item.type);
			hc_put(w, h + 1, item.len - 1);
		}
		sent >>= 1;
	}
}
