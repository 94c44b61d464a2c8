/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Base header formats as data. A profile numbers its fields and lists each
 * format once, as the RFC does; choosing, writing and parsing all follow from
 * that list. The functions here are inlined and their loops unrolled, so that
 * the compiler reduces a constant format to a few shifts.
 */
#ifndef _ROHC_FORMAT_H
#define _ROHC_FORMAT_H

#include <hc/bytes.h>

#include "lsb.h"

#ifdef __CHECKER__
#define rohc_unroll
#else
#define rohc_unroll	_Pragma("GCC unroll 20")
#endif

#define rohc_for_each_entry(i, table) \
	rohc_unroll for (i = 0; i < ARRAY_SIZE(table); i++)

#define ROHC_FORMAT_FIELDS	20

enum rohc_encoding {
	ROHC_ENC_RAW,
	ROHC_ENC_LSB,
	ROHC_ENC_BITS,
};

struct rohc_field {
	u8 id;		/* below 32 */
	u8 stands_for;	/* the field that this one makes known */
	u8 bits;	/* 0 ends the list */
	u8 encoding;
	s32 p;
};

/* Sent as it is. */
#define ROHC_RAW(id, k)			{ id, id, k, ROHC_ENC_RAW }
/* lsb(k, p) */
#define ROHC_LSB(id, k, p)		{ id, id, k, ROHC_ENC_LSB, p }
/* lsb(k, p) of a scaled form of the field @of. */
#define ROHC_SCALED(id, of, k, p)	{ id, of, k, ROHC_ENC_LSB, p }
/*
 * Low bits whose interval only the profile knows. It gives the number it needs
 * as span.hi, and gets them back undecoded.
 */
#define ROHC_BITS(id, k)		{ id, id, k, ROHC_ENC_BITS }

/* Whole octets, eight at most, of which the first holds the discriminator. */
struct rohc_format {
	u8 kind;
	u8 discriminator;
	u8 discriminator_bits;
	struct rohc_field fields[ROHC_FORMAT_FIELDS];
};

#define rohc_for_each_field(field, format)				\
	rohc_unroll							\
	for (field = (format)->fields;					\
	     field < (format)->fields + ROHC_FORMAT_FIELDS; field++)	\
		if (field->bits)

/*
 * The first result other than 0 of fn(format, ...) over an array of up to eight
 * formats. It is spelled out, since gcc would walk a loop's formats at run time.
 */
#define rohc_first_of(set, ...)							\
	(rohc_nth(set, 0, __VA_ARGS__) ?: rohc_nth(set, 1, __VA_ARGS__) ?:	\
	 rohc_nth(set, 2, __VA_ARGS__) ?: rohc_nth(set, 3, __VA_ARGS__) ?:	\
	 rohc_nth(set, 4, __VA_ARGS__) ?: rohc_nth(set, 5, __VA_ARGS__) ?:	\
	 rohc_nth(set, 6, __VA_ARGS__) ?: rohc_nth(set, 7, __VA_ARGS__))
#define rohc_nth(set, n, fn, ...)						\
	((n) < ARRAY_SIZE(set) ? fn(&(set)[(n) % ARRAY_SIZE(set)], __VA_ARGS__) : 0)

/* The width of field @id in @format, or 0. */
static __always_inline unsigned int
rohc_format_bits(const struct rohc_format *format, unsigned int id)
{
	const struct rohc_field *field;
	unsigned int bits = 0;

	rohc_for_each_field(field, format)
		bits += field->id == id ? field->bits : 0;
	return bits;
}

static __always_inline unsigned int
rohc_format_len(const struct rohc_format *format)
{
	unsigned int bits = format->discriminator_bits;
	const struct rohc_field *field;

	rohc_for_each_field(field, format)
		bits += field->bits;
	return bits / 8;
}

/* The fields that @format makes known, as a mask. */
static __always_inline u32 rohc_format_carries(const struct rohc_format *format)
{
	const struct rohc_field *field;
	u32 mask = 0;

	rohc_for_each_field(field, format)
		mask |= BIT(field->id) | BIT(field->stands_for);
	return mask;
}

/**
 * rohc_format_fits() - whether a format is safe for a packet
 * @format: the format
 * @need: mask of the fields that it must carry
 * @refuse: mask of those that it must not
 * @span: by field number; only read for fields that are not raw
 *
 * Return: true if the far end will restore the packet from any reference.
 */
static __always_inline bool rohc_format_fits(const struct rohc_format *format,
					     u32 need, u32 refuse,
					     const struct rohc_span *span)
{
	u32 carries = rohc_format_carries(format);
	const struct rohc_field *field;

	if (need & ~carries || refuse & carries)
		return false;

	rohc_for_each_field(field, format) {
		if (field->encoding == ROHC_ENC_LSB &&
		    !rohc_lsb_fits(span[field->id], field->bits, field->p))
			return false;
		if (field->encoding == ROHC_ENC_BITS &&
		    span[field->id].hi > field->bits)
			return false;
	}
	return true;
}

static __always_inline void rohc_format_put(const struct rohc_format *format,
					    const u32 *value,
					    struct hc_writer *w)
{
	unsigned int len = rohc_format_len(format);
	u64 bits = format->discriminator;
	const struct rohc_field *field;
	u8 *to = hc_reserve(w, len);
	__be64 octets;

	rohc_for_each_field(field, format)
		bits = bits << field->bits |
		       rohc_low_bits(value[field->id], field->bits);
	put_unaligned_be64(bits << (64 - 8 * len), &octets);
	if (to)
		memcpy(to, &octets, len);
}

static __always_inline bool rohc_format_matches(const struct rohc_format *format,
						u8 first)
{
	return first >> (8 - format->discriminator_bits) ==
	       format->discriminator;
}

/*
 * The first octet comes apart from the rest, since a large CID may lie between.
 * @value holds the references of the lsb fields, and gets what was sent.
 */
static __always_inline void rohc_format_get(const struct rohc_format *format,
					    u8 first, struct hc_reader *r,
					    u32 *value)
{
	unsigned int len = rohc_format_len(format), i;
	unsigned int shift = 8 * len - format->discriminator_bits;
	const u8 *rest = hc_take(r, len - 1);
	const struct rohc_field *field;
	u64 bits = first;

	if (rest) {
		rohc_unroll
		for (i = 0; i < len - 1; i++)
			bits = bits << 8 | rest[i];
	}

	rohc_for_each_field(field, format) {
		u32 sent;

		shift -= field->bits;
		sent = rohc_low_bits(bits >> shift, field->bits);
		if (field->encoding == ROHC_ENC_LSB)
			sent = rohc_lsb_decode(value[field->id], sent,
					       field->bits, field->p);
		value[field->id] = sent;
	}
}

#endif /* _ROHC_FORMAT_H */
