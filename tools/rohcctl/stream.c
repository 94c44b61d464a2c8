// SPDX-License-Identifier: GPL-2.0
/*
 * Knows a compressed input by its first bytes, and decompresses it as it is read.
 * Nothing here seeks, so a pipe is as good as a file. Each library is optional:
 * tools/Makefile defines HAVE_... for those that it finds.
 */
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>
#include <hc/bytes.h>

#include "stream.h"

#define MAGIC_MAX_LEN	6

/**
 * struct decoder - the private side of a stream
 * @stream: the public side
 * @fd: the input
 * @compression: what its first bytes have named
 * @state: the library's own
 * @in: the part of @buffer that is still to be decoded
 * @eof: nothing follows @in
 * @complete: the data may end here, since a member or frame has just ended
 * @buffer: what was last read
 */
struct decoder {
	struct stream stream;
	int fd;
	const struct compression *compression;
	void *state;
	struct hc_reader in;
	bool eof;
	bool complete;
	u8 buffer[65536];
};

/**
 * struct compression - a file format
 * @name: the format, and the command that knows it
 * @magic: how its files start
 * @magic_len: the length of that
 * @decode: moves bytes from &decoder.in to @out, and returns NULL or the cause of
 *	an error. It makes &decoder.state when first called. NULL without the library.
 * @end: frees that state
 */
struct compression {
	const char *name;
	const char *magic;
	unsigned int magic_len;
	const char *(*decode)(struct decoder *d, struct hc_writer *out);
	void (*end)(void *state);
};

static const char *plain_decode(struct decoder *d, struct hc_writer *out)
{
	unsigned int len = min(hc_left(&d->in), hc_room(out));

	hc_put(out, hc_take(&d->in, len), len);
	d->complete = true;
	return NULL;
}

#ifdef HAVE_LIB_z
#include <zlib.h>

static const char *gzip_decode(struct decoder *d, struct hc_writer *out)
{
	z_stream *z = d->state;
	int result;

	if (!z) {
		z = need_memory(calloc(1, sizeof(*z)));
		d->state = need_memory(inflateInit2(z, 16 + MAX_WBITS) == Z_OK ? z : NULL);
	}
	/* Like gzip itself, ignore padding behind a member. */
	if (d->complete && hc_peek8(&d->in) != 0x1f) {
		d->in.pos = d->in.end;
		return NULL;
	}
	z->next_in = (u8 *)d->in.pos;
	z->avail_in = hc_left(&d->in);
	z->next_out = out->pos;
	z->avail_out = hc_room(out);
	result = inflate(z, Z_NO_FLUSH);
	d->in.pos = z->next_in;
	out->pos = z->next_out;
	d->complete = result == Z_STREAM_END;
	if (d->complete)
		result = inflateReset(z);
	return result == Z_OK || result == Z_BUF_ERROR ? NULL : z->msg ?: zError(result);
}

static void gzip_end(void *state)
{
	inflateEnd(state);
	free(state);
}
#else
#define gzip_decode	NULL
#define gzip_end	NULL
#endif

#ifdef HAVE_LIB_zstd
#include <zstd.h>

static const char *zstd_decode(struct decoder *d, struct hc_writer *out)
{
	ZSTD_inBuffer from = { d->in.pos, hc_left(&d->in) };
	ZSTD_outBuffer to = { out->pos, hc_room(out) };
	size_t result;

	if (!d->state) {
		d->state = need_memory(ZSTD_createDCtx());
		/* The default refuses what `zstd --long` writes of a large file. */
		ZSTD_DCtx_setParameter(d->state, ZSTD_d_windowLogMax,
				       ZSTD_dParam_getBounds(ZSTD_d_windowLogMax).upperBound);
	}
	result = ZSTD_decompressStream(d->state, &to, &from);
	d->in.pos += from.pos;
	out->pos += to.pos;
	d->complete = !result;
	return ZSTD_isError(result) ? ZSTD_getErrorName(result) : NULL;
}

static void zstd_end(void *state)
{
	ZSTD_freeDCtx(state);
}
#else
#define zstd_decode	NULL
#define zstd_end	NULL
#endif

#ifdef HAVE_LIB_lz4
#include <lz4frame.h>

static const char *lz4_decode(struct decoder *d, struct hc_writer *out)
{
	size_t taken = hc_left(&d->in), made = hc_room(out), result;
	LZ4F_dctx *context = d->state;

	if (!context) {
		LZ4F_createDecompressionContext(&context, LZ4F_VERSION);
		d->state = need_memory(context);
	}
	result = LZ4F_decompress(context, out->pos, &made, d->in.pos, &taken, NULL);
	if (LZ4F_isError(result))
		return LZ4F_getErrorName(result);
	d->in.pos += taken;
	out->pos += made;
	d->complete = !result;
	return NULL;
}

static void lz4_end(void *state)
{
	LZ4F_freeDecompressionContext(state);
}
#else
#define lz4_decode	NULL
#define lz4_end		NULL
#endif

#ifdef HAVE_LIB_lzma
#include <lzma.h>

static const char *xz_decode(struct decoder *d, struct hc_writer *out)
{
	lzma_stream *z = d->state;
	lzma_ret result;

	if (!z) {
		z = need_memory(calloc(1, sizeof(*z)));
		result = lzma_stream_decoder(z, UINT64_MAX, LZMA_CONCATENATED);
		d->state = need_memory(result == LZMA_OK ? z : NULL);
	}
	z->next_in = d->in.pos;
	z->avail_in = hc_left(&d->in);
	z->next_out = out->pos;
	z->avail_out = hc_room(out);
	result = lzma_code(z, d->eof ? LZMA_FINISH : LZMA_RUN);
	d->in.pos = z->next_in;
	out->pos = z->next_out;
	d->complete = result == LZMA_STREAM_END;
	if (result == LZMA_OK || result == LZMA_BUF_ERROR || d->complete)
		return NULL;
	return result == LZMA_MEM_ERROR ? "out of memory" : "corrupt data";
}

static void xz_end(void *state)
{
	lzma_end(state);
	free(state);
}
#else
#define xz_decode	NULL
#define xz_end		NULL
#endif

static const struct compression compressions[] = {
	{ "gzip", "\x1f\x8b", 2, gzip_decode, gzip_end },
	{ "zstd", "\x28\xb5\x2f\xfd", 4, zstd_decode, zstd_end },
	/* pzstd starts with a skippable frame. */
	{ "zstd", "\x50\x2a\x4d\x18", 4, zstd_decode, zstd_end },
	{ "lz4", "\x04\x22\x4d\x18", 4, lz4_decode, lz4_end },
	{ "xz", "\xfd\x37\x7a\x58\x5a\x00", 6, xz_decode, xz_end },
	{ "bzip2", "BZh", 3 },
	{ "plain", "", 0, plain_decode },
};

/* Reads on until the buffer has @least bytes or the input ends. */
static void refill(struct decoder *d, unsigned int least)
{
	unsigned int len = 0;

	while (len < least && !d->eof) {
		ssize_t got = read(d->fd, d->buffer + len, sizeof(d->buffer) - len);

		if (got < 0)
			die("%s: %m", d->stream.name);
		d->eof = !got;
		len += got;
	}
	d->stream.offset += len;
	d->in = hc_reader(d->buffer, len);
}

static ssize_t decoder_read(void *cookie, char *buf, size_t size)
{
	struct hc_writer out = hc_writer((u8 *)buf, size);
	struct decoder *d = cookie;

	while (size && hc_room(&out) == size && !d->stream.cut_off) {
		const char *error;
		bool drained;

		if (!hc_left(&d->in))
			refill(d, 1);
		drained = !hc_left(&d->in);
		if (drained && d->complete)
			break;
		error = d->compression->decode(d, &out);
		if (error)
			die("%s: the %s file is damaged (%s)", d->stream.name,
			    d->compression->name, error);
		if (drained && !d->complete && hc_room(&out) == size)
			d->stream.cut_off = d->compression->name;
	}
	return size - hc_room(&out);
}

static int decoder_close(void *cookie)
{
	struct decoder *d = cookie;

	if (d->state)
		d->compression->end(d->state);
	close(d->fd);
	free(d);
	return 0;
}

/* The path - is standard input. */
struct stream *stream_open(const char *path)
{
	const cookie_io_functions_t functions = { .read = decoder_read, .close = decoder_close };
	struct decoder *d = need_memory(calloc(1, sizeof(*d)));
	const struct compression *c = compressions;
	bool is_stdin = !strcmp(path, "-");
	struct stat st;

	d->stream.name = is_stdin ? "standard input" : path;
	d->fd = is_stdin ? dup(STDIN_FILENO) : open(path, O_RDONLY);
	if (d->fd < 0 || fstat(d->fd, &st))
		die("%s: %m", d->stream.name);
	d->stream.size = S_ISREG(st.st_mode) ? st.st_size : 0;

	refill(d, MAGIC_MAX_LEN);
	if (!hc_left(&d->in))
		die("%s: the file is empty", d->stream.name);
	while (c->magic_len > hc_left(&d->in) || memcmp(d->buffer, c->magic, c->magic_len))
		c++;
	if (!c->decode)
		die("%s: this rohcctl cannot read %s; pipe the file through \"%s -dc\", and name it -",
		    d->stream.name, c->name, c->name);
	d->compression = c;
	d->stream.file = need_memory(fopencookie(d, "r", functions));
	return &d->stream;
}
