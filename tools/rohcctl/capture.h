/* SPDX-License-Identifier: GPL-2.0 */
/* Capture files: packets and frames in, and out again. */
#ifndef _CAPTURE_H
#define _CAPTURE_H

#include <pcap.h>
#include <zlib.h>

#include "rohcctl.h"

/* Segmentation offload makes packets of this size. */
#define CAPTURE_MAX_LEN		262144

#define ETHERTYPE_ROHC		0x22f1
#define ETHERTYPE_LOWPAN	0xa0ed
#define PPP_IPV4		0x0021
#define PPP_IPV6		0x0057
#define PPP_ROHC_SMALL		0x0003
#define PPP_ROHC_LARGE		0x0005
#define PPP_VJ_COMPRESSED	0x002d
#define PPP_VJ_UNCOMPRESSED	0x002f

struct record {
	const u8 *data;
	unsigned int len;
	enum hc_frame frame;
	bool received;		/* the direction, if the file has one */
	struct timeval stamp;
	u64 now;		/* the stamp in microseconds, never going back */
};

struct source {
	const char *name;
	pcap_t *pcap;
	gzFile gz;
	int link;
	off_t size;		/* 0 if unknown */
	time_t reported;
	u64 now;
	u64 records;
	u64 foreign;		/* skipped: of another protocol */
	u64 cut;		/* skipped: cut by the snap length */
};

struct sink {
	const char *name;
	pcap_t *pcap;
	pcap_dumper_t *dumper;
};

void source_open(struct source *source, const char *name);
bool source_next(struct source *source, struct record *record);
bool source_next_ip(struct source *source, struct record *record);
int source_close(struct source *source, const char *wanted);

void sink_open(struct sink *sink, const char *name, int link,
	       const struct source *source);
void sink_write(struct sink *sink, struct timeval stamp, const u8 *data,
		unsigned int len);
int sink_link(const struct hc_config *cfg);
void sink_write_frame(struct sink *sink, struct timeval stamp,
		      const struct hc_packet *pkt);
void sink_close(struct sink *sink);

/* codec.c */
struct hc_codec *codec_create(const struct hc_config *cfg);
void codec_for_files(struct hc_config *cfg);
int report_drops(const u64 *drops, const char *what);

static inline struct hc_packet codec_input(const struct record *record)
{
	return (struct hc_packet){
		.data = record->data, .len = record->len, .now = record->now,
		.frame = record->frame, .limit = CAPTURE_MAX_LEN + 1024,
	};
}

/* Joins head and payload in @to, and returns their length. */
static inline unsigned int codec_output(const struct hc_packet *pkt, u8 *to)
{
	if (pkt->head_len)
		memcpy(to, pkt->head, pkt->head_len);
	if (pkt->len > pkt->consumed)
		memcpy(to + pkt->head_len, pkt->data + pkt->consumed,
		       pkt->len - pkt->consumed);
	return hc_output_len(pkt);
}

/* Room for any output and a link header. */
#define OUTPUT_MAX_LEN	(CAPTURE_MAX_LEN + 2048)

#endif /* _CAPTURE_H */
