/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A reader and a writer that never leave their buffer. Past the end, the reader
 * returns zeros and the writer writes nothing, and both record the failure. A
 * parser can therefore run through a whole header and check once at the end.
 */
#ifndef _HC_BYTES_H
#define _HC_BYTES_H

#include <hc/base.h>

/**
 * struct hc_reader - a bounded cursor for parsing
 * @pos: the next octet to read
 * @end: the first octet after the buffer
 * @failed: a read went past @end, or hc_reject() was called
 */
struct hc_reader {
	const u8 *pos;
	const u8 *end;
	bool failed;
};

/**
 * struct hc_writer - a bounded cursor for output
 * @pos: where the next octet goes
 * @end: the first octet after the buffer; after a failure it equals @pos
 * @failed: a write did not fit
 */
struct hc_writer {
	u8 *pos;
	u8 *end;
	bool failed;
};

static inline struct hc_reader hc_reader(const u8 *data, unsigned int len)
{
	return (struct hc_reader){ .pos = data, .end = data + len };
}

static inline unsigned int hc_left(const struct hc_reader *r)
{
	return r->end - r->pos;
}

/* Fails the reader. A parser calls this on a value that its format forbids. */
static inline void hc_reject(struct hc_reader *r)
{
	r->pos = r->end;
	r->failed = true;
}

/* Consumes @n bytes. If fewer are left, it fails and returns false. */
static __always_inline bool hc_skip(struct hc_reader *r, size_t n)
{
	if (unlikely(n > (size_t)(r->end - r->pos))) {
		hc_reject(r);
		return false;
	}
	r->pos += n;
	return true;
}

/* Likewise, but returns the bytes or NULL. */
static inline const u8 *hc_take(struct hc_reader *r, unsigned int n)
{
	const u8 *p = r->pos;

	return hc_skip(r, n) ? p : NULL;
}

static inline u8 hc_peek8(const struct hc_reader *r)
{
	return likely(r->pos < r->end) ? *r->pos : 0;
}

static inline u8 hc_get8(struct hc_reader *r)
{
	const u8 *p = r->pos;

	return hc_skip(r, 1) ? *p : 0;
}

static inline u16 hc_get16(struct hc_reader *r)
{
	const u8 *p = r->pos;

	return hc_skip(r, 2) ? get_unaligned_be16(p) : 0;
}

static inline u32 hc_get24(struct hc_reader *r)
{
	const u8 *p = r->pos;

	return hc_skip(r, 3) ? get_unaligned_be24(p) : 0;
}

static inline u32 hc_get32(struct hc_reader *r)
{
	const u8 *p = r->pos;

	return hc_skip(r, 4) ? get_unaligned_be32(p) : 0;
}

/*
 * This and hc_put() are always inlined, so that a constant @n turns the copy
 * into a few moves. With the kernel's flags gcc would otherwise emit calls.
 */
static __always_inline void hc_get(struct hc_reader *r, void *to,
				   unsigned int n)
{
	const u8 *p = r->pos;

	if (hc_skip(r, n))
		memcpy(to, p, n);
	else
		memset(to, 0, n);
}

static inline struct hc_writer hc_writer(u8 *buf, unsigned int size)
{
	return (struct hc_writer){ .pos = buf, .end = buf + size };
}

static inline unsigned int hc_room(const struct hc_writer *w)
{
	return w->end - w->pos;
}

/* Moves past @n bytes that the caller fills. If less room is left, it fails and returns false. */
static __always_inline bool hc_advance(struct hc_writer *w, size_t n)
{
	if (unlikely(n > (size_t)(w->end - w->pos))) {
		w->end = w->pos;
		w->failed = true;
		return false;
	}
	w->pos += n;
	return true;
}

/* Likewise, but returns the room or NULL. */
static inline u8 *hc_reserve(struct hc_writer *w, unsigned int n)
{
	u8 *p = w->pos;

	return hc_advance(w, n) ? p : NULL;
}

static inline void hc_put8(struct hc_writer *w, u8 value)
{
	u8 *p = w->pos;

	if (hc_advance(w, 1))
		*p = value;
}

static inline void hc_put16(struct hc_writer *w, u16 value)
{
	u8 *p = w->pos;

	if (hc_advance(w, 2))
		put_unaligned_be16(value, p);
}

static inline void hc_put24(struct hc_writer *w, u32 value)
{
	u8 *p = w->pos;

	if (hc_advance(w, 3))
		put_unaligned_be24(value, p);
}

static inline void hc_put32(struct hc_writer *w, u32 value)
{
	u8 *p = w->pos;

	if (hc_advance(w, 4))
		put_unaligned_be32(value, p);
}

static __always_inline void hc_put(struct hc_writer *w, const void *from,
				   unsigned int n)
{
	u8 *p = w->pos;

	if (hc_advance(w, n))
		memcpy(p, from, n);
}

#endif /* _HC_BYTES_H */
