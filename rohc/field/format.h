/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Describes base header formats as tables. A profile numbers its fields and
 * lists each format once, as the RFC does. Choosing, writing and parsing a
 * header all follow from that list.
 *
 * The functions here are always inlined and their loops unrolled, so that the
 * compiler reduces a constant format to a few shifts. Otherwise every packet
 * would pay for a walk through the tables.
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

/**
 * enum rohc_encoding - how a field of a base header is encoded
 * @ROHC_ENC_RAW: the value is sent as it is
 * @ROHC_ENC_LSB: the value is sent as lsb(k, p)
 * @ROHC_ENC_BITS: the low bits are sent, and the profile interprets them
 */
enum rohc_encoding {
	ROHC_ENC_RAW,
	ROHC_ENC_LSB,
	ROHC_ENC_BITS,
};

/**
 * struct rohc_field - one field of a base header format
 * @id: the profile's number for the field, which must be below 32
 * @stands_for: the field that the decompressor derives from this one, as it
 *	does a sequence number from its scaled form; otherwise the same as @id
 * @bits: the width k, or 0 after the last field
 * @encoding: an &enum rohc_encoding
 * @p: the offset p of the interpretation interval
 */
struct rohc_field {
	u8 id;
	u8 stands_for;
	u8 bits;
	u8 encoding;
	s32 p;
};

/* The field is sent as it is, in @k bits. */
#define ROHC_RAW(id, k)			{ id, id, k, ROHC_ENC_RAW }
/* The field is sent as lsb(k, p). */
#define ROHC_LSB(id, k, p)		{ id, id, k, ROHC_ENC_LSB, p }
/* The field is a scaled form of the field @of, and is sent as lsb(k, p). */
#define ROHC_SCALED(id, of, k, p)	{ id, of, k, ROHC_ENC_LSB, p }
/*
 * The field's low @k bits are sent, but only the profile knows their
 * interpretation interval. The compressor gives the number of bits that it
 * needs in span.hi, and the decompressor gets the bits undecoded.
 */
#define ROHC_BITS(id, k)		{ id, id, k, ROHC_ENC_BITS }

/**
 * struct rohc_format - a base header format of one to eight whole octets
 * @kind: the packet type, as an &enum rohc_kind
 * @discriminator: the leading bits that identify the format
 * @discriminator_bits: how many bits those are, at most 8
 * @fields: the fields that follow, in the order in which they are sent
 */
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
 * Calls fn(format, ...) on an array of up to eight formats, and yields the
 * first result that is not 0. The calls are spelled out, because in a loop gcc
 * would not treat each format as a constant.
 */
#define rohc_first_of(set, ...)							\
	(rohc_nth(set, 0, __VA_ARGS__) ?: rohc_nth(set, 1, __VA_ARGS__) ?:	\
	 rohc_nth(set, 2, __VA_ARGS__) ?: rohc_nth(set, 3, __VA_ARGS__) ?:	\
	 rohc_nth(set, 4, __VA_ARGS__) ?: rohc_nth(set, 5, __VA_ARGS__) ?:	\
	 rohc_nth(set, 6, __VA_ARGS__) ?: rohc_nth(set, 7, __VA_ARGS__))
#define rohc_nth(set, n, fn, ...)						\
	((n) < ARRAY_SIZE(set) ? fn(&(set)[(n) % ARRAY_SIZE(set)], __VA_ARGS__) : 0)

/* Returns the width of field @id in @format, or 0 if the format lacks it. */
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

/* Returns a mask of the fields that the decompressor learns from @format. */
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
 * @span: each field's distance from the references; not read for raw fields
 *
 * Return: true if the decompressor will restore the packet from any reference.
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
	u8 *to = w->pos;
	__be64 octets;

	rohc_for_each_field(field, format)
		bits = bits << field->bits |
		       rohc_low_bits(value[field->id], field->bits);
	put_unaligned_be64(bits << (64 - 8 * len), &octets);
	if (hc_advance(w, len))
		memcpy(to, &octets, len);
}

static __always_inline bool rohc_format_matches(const struct rohc_format *format,
						u8 first)
{
	return first >> (8 - format->discriminator_bits) ==
	       format->discriminator;
}

/*
 * Reads a base header. The first octet is passed separately, because a large
 * CID may follow it. On entry @value holds the references of the LSB-encoded
 * fields, and on return the decoded value of every field in the format.
 */
static __always_inline void rohc_format_get(const struct rohc_format *format,
					    u8 first, struct hc_reader *r,
					    u32 *value)
{
	unsigned int len = rohc_format_len(format), i;
	unsigned int shift = 8 * len - format->discriminator_bits;
	const u8 *rest = r->pos;
	const struct rohc_field *field;
	u64 bits = first;

	if (hc_skip(r, len - 1)) {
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
