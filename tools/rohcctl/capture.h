/* SPDX-License-Identifier: GPL-2.0 */
/* Capture files: packets and frames in, and out again. */
#ifndef _CAPTURE_H
#define _CAPTURE_H

#include <pcap.h>
#include <hc/bytes.h>

#include "stream.h"

/* Segmentation offload makes packets of this size. */
#define CAPTURE_MAX_LEN		262144

#define ETHERTYPE_IPV4		0x0800
#define ETHERTYPE_IPV6		0x86dd
#define ETHERTYPE_ROHC		0x22f1
#define ETHERTYPE_LOWPAN	0xa0ed
#define PPP_IPV4		0x0021
#define PPP_IPV6		0x0057
#define PPP_ROHC_SMALL		0x0003
#define PPP_ROHC_LARGE		0x0005
#define PPP_VJ_COMPRESSED	0x002d
#define PPP_VJ_UNCOMPRESSED	0x002f

/* As the local side of the link sees it. */
enum direction {
	DIRECTION_UNKNOWN,
	DIRECTION_SENT,
	DIRECTION_RECEIVED,
};

/* A MAC address, or an AX.25 call sign with its SSID. All zeros if there is none. */
struct station {
	u8 addr[7];
	bool group;
};

/**
 * struct record - a packet of a capture
 * @data: its bytes; source_next() leaves out the link's headers
 * @len: their number
 * @missing: how many more it had, which the capture has not kept
 * @frame: what the link called it
 * @link: its link type, a DLT_ value
 * @interface: the number of its interface, where the capture has several
 * @direction: what the capture says of that
 * @from: its sender on the link
 * @to: its receiver there
 * @stamp: its time
 * @now: the same in microseconds, never going back
 */
struct record {
	const u8 *data;
	unsigned int len;
	unsigned int missing;
	enum hc_frame frame;
	int link;
	u32 interface;
	enum direction direction;
	struct station from;
	struct station to;
	struct timeval stamp;
	u64 now;
};

/* Why a packet is left out. */
enum skip {
	SKIP_FOREIGN = 1,	/* of another protocol */
	SKIP_CUT,
	SKIP_LINK_TYPE,
	SKIP_ENCRYPTED,
	SKIP_DAMAGED,
	SKIP_REPEATED,
	SKIP_COUNT
};

enum read_result {
	READ_PACKET,
	READ_END,
	READ_CUT_OFF,
	READ_DAMAGED,
};

/**
 * struct wifi - what the reader of 802.11 keeps from one packet to the next
 * @subframes: the part of an A-MSDU that is still to be read
 * @seen: hashes of recent frames, by which a retransmission is known
 */
struct wifi {
	struct hc_reader subframes;
	u32 seen[1024];
};

/**
 * struct source - a capture that is being read
 * @name: for messages
 * @stream: its bytes
 * @pcap: the reader of a pcap file, or NULL
 * @pcapng: the reader of a pcapng file, or NULL
 * @takes_cut: set by a command that can use packets of which a part is missing
 * @cut_off: the file has ended in the middle of a packet
 * @current: the packet that was last read from it
 * @wifi: the state of 802.11
 * @unknown_link: the last link type that was not understood
 * @reported: when progress was last shown
 * @records: how many packets have been read
 * @skipped: how many were left out, by enum skip
 */
struct source {
	const char *name;
	struct stream *stream;
	pcap_t *pcap;
	struct pcapng *pcapng;
	bool takes_cut;
	bool cut_off;
	struct record current;
	struct wifi wifi;
	int unknown_link;
	time_t reported;
	u64 records;
	u64 skipped[SKIP_COUNT];
};

struct sink {
	const char *name;
	pcap_t *pcap;
	pcap_dumper_t *dumper;
};

/* source.c */
void source_open(struct source *source, const char *name);
bool source_next(struct source *source, struct record *record);
bool source_next_ip(struct source *source, struct record *record);
void source_need_whole(const struct source *source);
int source_close(struct source *source, const char *wanted);

/* pcapng.c */
struct pcapng *pcapng_open(FILE *file, enum read_result *result);
enum read_result pcapng_next(struct pcapng *ng, struct record *record);
const char *pcapng_error(const struct pcapng *ng);
void pcapng_close(struct pcapng *ng);

/* sink.c */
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
struct hc_codec *codec_create_end(const struct hc_config *cfg);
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
