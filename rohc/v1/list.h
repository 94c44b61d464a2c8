/* SPDX-License-Identifier: GPL-2.0 */
/* List compression, section 5.8. */
#ifndef _ROHC_V1_LIST_H
#define _ROHC_V1_LIST_H

#include "ext.h"

/* Each of the first two levels has a list, by its number; then come the CSRCs. */
#define V1_CSRC_LIST		V1_LEVELS
#define V1_LISTS		(V1_LEVELS + 1)

#define V1_LIST_ITEMS		15
#define V1_TABLE_POOL		768
#define V1_COMP_INDEXES		16
#define V1_GENERATIONS		8

/* A list's first octet */
#define LIST_REMOVES		0x80	/* encoding types 2 and 3 */
#define LIST_INSERTS		0x40	/* encoding types 1 and 3 */
#define LIST_GP			0x20
#define LIST_PS			0x10
#define LIST_COUNT		0x0f	/* or the first XI */

/* An XI in its long form */
#define XI_SENT			0x80
#define XI_INDEX		0x7f
#define XI_SHORT_SENT		0x08
#define XI_SHORT_INDEX		0x07

/* A translation table: records of an index, a length and an item, oldest first. */
struct v1_table {
	u16 used;
	u8 pool[V1_TABLE_POOL];
};

struct hc_reader v1_table_get(const struct v1_table *table, u8 index);
bool v1_table_has_room(const struct v1_table *table, unsigned int len);
u8 *v1_table_put(struct v1_table *table, u8 index, unsigned int len);

/* The compressor's present list. */
struct v1_comp_list {
	u8 gen_id;
	u8 count;
	u8 indexes;			/* in use, from 0 */
	u8 index[V1_LIST_ITEMS];
	u16 known;			/* by index: the far end has the item */
	u8 sent[V1_COMP_INDEXES];	/* in how many references in a row */
	struct v1_table table;
};

/* Some header's list. */
struct v1_list_place {
	const u8 *header;
	const struct v1_layout *layout;
	unsigned int list;
};

bool v1_list_differs(struct v1_list_place a, struct v1_list_place b);
void v1_list_learn(struct v1_comp_list *list, struct v1_list_place at);
void v1_list_age(struct v1_comp_list *list, unsigned int references);
void v1_list_doubt(struct v1_comp_list *list, bool present_too);
void v1_list_put(struct hc_writer *w, const struct v1_comp_list *list,
		 struct v1_list_place at, bool gen_id, u16 known);

/* A list that later ones may refer to. */
struct v1_generation {
	u8 id;
	u8 count;
	u8 index[V1_LIST_ITEMS];
};

struct v1_decomp_list {
	u8 generations;
	struct v1_generation generation[V1_GENERATIONS];	/* newest first */
	struct v1_table table;
};

/* A list as received. Its items stay in the frame or the table. */
struct v1_list {
	struct v1_generation is;
	bool has_gen_id;
	u16 at[V1_LIST_ITEMS];		/* offset in the frame; 0 if not sent */
};

/* Where the items of a received list are. */
struct v1_list_source {
	const struct rohc_frame *frame;
	const struct v1_decomp_list *held;	/* may be NULL */
	bool csrc;
};

void v1_list_get(struct hc_reader *r, struct v1_list *list,
		 const struct v1_list_source *from);
enum rohc_drop v1_list_restore(const struct v1_list *list,
			       const struct v1_list_source *from, u8 *header,
			       struct v1_layout *layout, unsigned int level,
			       u8 *sent_whole);
void v1_list_keep(struct v1_decomp_list *held, const struct v1_list *list,
		  const struct v1_list_source *from, bool as_reference);

#endif /* _ROHC_V1_LIST_H */
