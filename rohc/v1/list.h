/* SPDX-License-Identifier: GPL-2.0 */
/* The types and functions of list compression (section 5.8). */
#ifndef _ROHC_V1_LIST_H
#define _ROHC_V1_LIST_H

#include "ext.h"

/*
 * Lists 0 and 1 are the extension headers of those IP levels, and list 2 is the
 * CSRCs.
 */
#define V1_CSRC_LIST		V1_IP_LEVELS
#define V1_LISTS		(V1_IP_LEVELS + 1)

#define V1_LIST_ITEMS		15
#define V1_TABLE_POOL		768
#define V1_COMP_INDEXES		16
#define V1_GENERATIONS		8

/* The first octet of a compressed list (section 5.8.6). */
#define LIST_REMOVES		0x80	/* encoding types 2 and 3 */
#define LIST_INSERTS		0x40	/* encoding types 1 and 3 */
#define LIST_GP			0x20
#define LIST_PS			0x10
/* In types 1 and 3, these bits hold the first XI. */
#define LIST_COUNT		0x0f

/* An XI has an X bit, set if the item is sent, and an index. It takes 8 or 4 bits. */
#define XI_SENT			0x80
#define XI_INDEX		0x7f
#define XI_SHORT_SENT		0x08
#define XI_SHORT_INDEX		0x07

/**
 * struct v1_table - a translation table (section 5.8.1)
 * @used: the octets of @pool that are in use
 * @pool: records of an index, a length and an item, oldest first
 */
struct v1_table {
	u16 used;
	u8 pool[V1_TABLE_POOL];
};

struct hc_reader v1_table_get(const struct v1_table *table, u8 index);
bool v1_table_has_room(const struct v1_table *table, unsigned int len);
u8 *v1_table_put(struct v1_table *table, u8 index, unsigned int len);

/**
 * struct v1_comp_list - the compressor's state for one list
 * @gen_id: the generation of the current list
 * @count: the items in the current list
 * @indexes: how many table indexes are assigned, counting from 0
 * @index: the table index of each item in the current list
 * @known: a bit for each index whose item the decompressor has
 * @sent: for each index, how many references in a row have had the item
 * @table: the items by index; of AH and GRE it holds only the type
 */
struct v1_comp_list {
	u8 gen_id;
	u8 count;
	u8 indexes;
	u8 index[V1_LIST_ITEMS];
	u16 known;
	u8 sent[V1_COMP_INDEXES];
	struct v1_table table;
};

/**
 * struct v1_list_place - one list within an uncompressed header
 * @header: the uncompressed header
 * @layout: the layout of @header
 * @list: an IP level, or %V1_CSRC_LIST
 */
struct v1_list_place {
	const u8 *header;
	const struct v1_layout *layout;
	unsigned int list;
};

bool v1_list_differs(struct v1_list_place a, struct v1_list_place b);
void v1_list_new_generation(struct v1_comp_list *list, struct v1_list_place at);
void v1_list_age(struct v1_comp_list *list, unsigned int references);
void v1_list_mark_unknown(struct v1_comp_list *list, bool present_too);
void v1_list_put(struct hc_writer *w, const struct v1_comp_list *list,
		 struct v1_list_place at, bool gen_id, u16 known);

/**
 * struct v1_generation - a list that later lists may refer to (section 5.8.2)
 * @id: its gen_id, or in R-mode the low octet of its packet's SN
 * @count: the number of items
 * @index: the table index of each item
 */
struct v1_generation {
	u8 id;
	u8 count;
	u8 index[V1_LIST_ITEMS];
};

/**
 * struct v1_decomp_list - the decompressor's state for one list
 * @generations: the entries of @generation that are in use
 * @generation: the reference lists, newest first
 * @table: the items by index
 */
struct v1_decomp_list {
	u8 generations;
	struct v1_generation generation[V1_GENERATIONS];
	struct v1_table table;
};

/**
 * struct v1_list - a received list, whose items stay in the frame or the table
 * @gen: its identifier and indexes
 * @has_gen_id: it came with a gen_id
 * @at: each item's offset in the frame, or 0 if only its index was sent
 */
struct v1_list {
	struct v1_generation gen;
	bool has_gen_id;
	u16 at[V1_LIST_ITEMS];
};

/**
 * struct v1_list_source - where the items of a received list are found
 * @frame: the frame, for the items that were sent
 * @held: the context's state for this list, or NULL if it has none
 * @csrc: the items are CSRCs rather than extension headers
 */
struct v1_list_source {
	const struct rohc_frame *frame;
	const struct v1_decomp_list *held;
	bool csrc;
};

void v1_list_get(struct hc_reader *r, struct v1_list *list,
		 const struct v1_list_source *from);
enum rohc_drop v1_list_restore(const struct v1_list *list,
			       const struct v1_list_source *from, u8 *header,
			       struct v1_layout *layout, unsigned int level,
			       u8 *seqs_in_list);
void v1_list_keep(struct v1_decomp_list *held, const struct v1_list *list,
		  const struct v1_list_source *from, bool as_reference);

#endif /* _ROHC_V1_LIST_H */
