/* SPDX-License-Identifier: GPL-2.0 */
/* The bytes of a file or pipe, decompressed if they need it. */
#ifndef _STREAM_H
#define _STREAM_H

#include "rohcctl.h"

/**
 * struct stream - an input, as its reader sees it
 * @file: gives the decompressed bytes; fclose() frees the stream
 * @name: for messages
 * @size: of the file on disk, or 0 if that is unknown
 * @offset: how much of that has been read
 * @cut_off: the name of the compression, once its data has ended too early
 */
struct stream {
	FILE *file;
	const char *name;
	u64 size;
	u64 offset;
	const char *cut_off;
};

struct stream *stream_open(const char *path);

#endif /* _STREAM_H */
