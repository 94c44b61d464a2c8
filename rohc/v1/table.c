// SPDX-License-Identifier: GPL-2.0
/* Stores the items of a translation table by index (section 5.8.1). */
#include "list.h"

enum {
	RECORD_INDEX,
	RECORD_LEN,
	RECORD_ITEM = 3,
};

static unsigned int v1_record_size(const u8 *record)
{
	return RECORD_ITEM + get_unaligned_be16(record + RECORD_LEN);
}

static unsigned int v1_table_find(const struct v1_table *table, u8 index)
{
	unsigned int at = 0;

	while (at < table->used && table->pool[at + RECORD_INDEX] != index)
		at += v1_record_size(table->pool + at);
	return at;
}

static void v1_table_remove(struct v1_table *table, unsigned int at)
{
	unsigned int size = v1_record_size(table->pool + at);

	table->used -= size;
	memmove(table->pool + at, table->pool + at + size, table->used - at);
}

/* Returns a reader of the item, which is empty if the table has no such index. */
struct hc_reader v1_table_get(const struct v1_table *table, u8 index)
{
	unsigned int at = v1_table_find(table, index);
	const u8 *record = table->pool + at;

	if (at == table->used)
		return hc_reader(record, 0);
	return hc_reader(record + RECORD_ITEM, v1_record_size(record) - RECORD_ITEM);
}

bool v1_table_has_room(const struct v1_table *table, unsigned int len)
{
	return table->used + RECORD_ITEM + len <= sizeof(table->pool);
}

static_assert(ROHC_MAX_HEADER + V1_LIST_ITEMS * RECORD_ITEM <= V1_TABLE_POOL);

/*
 * Returns room for an item of at most %ROHC_MAX_HEADER octets. If the table is
 * full, the oldest items are evicted.
 */
u8 *v1_table_put(struct v1_table *table, u8 index, unsigned int len)
{
	unsigned int at = v1_table_find(table, index);
	u8 *record;

	if (at < table->used)
		v1_table_remove(table, at);
	while (!v1_table_has_room(table, len))
		v1_table_remove(table, 0);

	record = table->pool + table->used;
	record[RECORD_INDEX] = index;
	put_unaligned_be16(len, record + RECORD_LEN);
	table->used += RECORD_ITEM + len;
	return record + RECORD_ITEM;
}
