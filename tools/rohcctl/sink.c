// SPDX-License-Identifier: GPL-2.0
/* Writes a capture beside its final name, and renames it only when it is whole. */
#include <signal.h>
#include <sys/stat.h>
#include <unistd.h>

#include "capture.h"

static char *temporary, *final;

static void discard(void)
{
	if (temporary)
		unlink(temporary);
}

static void interrupted(int number)
{
	discard();
	signal(number, SIG_DFL);
	raise(number);
}

static FILE *open_temporary(const char *name, const struct stat *old)
{
	mode_t mask = umask(0);
	int fd;

	umask(mask);
	if (old && access(name, W_OK))
		return NULL;
	/* A symbolic link stays one. */
	final = old ? realpath(name, NULL) : strdup(name);
	if (!final || asprintf(&temporary, "%s.XXXXXX", final) < 0)
		return NULL;
	fd = mkstemp(temporary);
	if (fd < 0)
		return NULL;
	atexit(discard);
	signal(SIGINT, interrupted);
	signal(SIGTERM, interrupted);
	signal(SIGHUP, interrupted);
	signal(SIGXFSZ, SIG_IGN);
	fchmod(fd, old ? old->st_mode & 0777 : 0666 & ~mask);
	return fdopen(fd, "w");
}

void sink_open(struct sink *sink, const char *name, int link,
	       const struct source *source)
{
	bool is_stdout = !strcmp(name, "-"), exists;
	struct stat out, in;
	FILE *file;

	sink->name = is_stdout ? "standard output" : name;
	exists = !is_stdout && !stat(name, &out);
	if (exists && S_ISREG(out.st_mode) && !stat(source->name, &in) &&
	    in.st_dev == out.st_dev && in.st_ino == out.st_ino)
		die("%s: the output would replace the input", name);

	if (is_stdout)
		file = fdopen(dup(STDOUT_FILENO), "w");
	else if (exists && !S_ISREG(out.st_mode))
		file = fopen(name, "w");
	else
		file = open_temporary(name, exists ? &out : NULL);
	if (!file)
		die("%s: %m", sink->name);

	sink->pcap = need_memory(pcap_open_dead(link, CAPTURE_MAX_LEN));
	sink->dumper = pcap_dump_fopen(sink->pcap, file);
	if (!sink->dumper)
		die("%s: %s", sink->name, pcap_geterr(sink->pcap));
}

void sink_write(struct sink *sink, struct timeval stamp, const u8 *data,
		unsigned int len)
{
	struct pcap_pkthdr header = { stamp, len, len };

	pcap_dump((u8 *)sink->dumper, &header, data);
	if (ferror(pcap_dump_file(sink->dumper)))
		die("%s: %m", sink->name);
}

static void put_ppp_header(struct hc_writer *w, const struct hc_packet *pkt)
{
	hc_put8(w, 1);		/* sent */
	hc_put16(w, 0xff03);
	if (pkt->frame == HC_FRAME_IP)
		hc_put16(w, *pkt->data >> 4 == 6 ? PPP_IPV6 : PPP_IPV4);
	else
		hc_put16(w, pkt->frame == HC_FRAME_VJ_COMPRESSED ?
			    PPP_VJ_COMPRESSED : PPP_VJ_UNCOMPRESSED);
}

/* 6LoWPAN can leave out what follows from link addresses, so they are zero. */
static void put_ethernet_header(struct hc_writer *w, const struct hc_packet *pkt)
{
	static const u8 addresses[12];

	hc_put(w, addresses, sizeof(addresses));
	if (pkt->frame == HC_FRAME_IP)
		hc_put16(w, *pkt->data >> 4 == 6 ? ETHERTYPE_IPV6 : ETHERTYPE_IPV4);
	else
		hc_put16(w, pkt->frame == HC_FRAME_LOWPAN ? ETHERTYPE_LOWPAN :
							    ETHERTYPE_ROHC);
}

/* The link type that holds a scheme's frames. */
int sink_link(const struct hc_config *cfg)
{
	return cfg->scheme == ROHC_SCHEME_VJ ? DLT_PPP_WITH_DIR : DLT_EN10MB;
}

void sink_write_frame(struct sink *sink, struct timeval stamp,
		      const struct hc_packet *pkt)
{
	static u8 output[OUTPUT_MAX_LEN];
	struct hc_writer w = hc_writer(output, sizeof(output));

	if (pcap_datalink(sink->pcap) == DLT_PPP_WITH_DIR)
		put_ppp_header(&w, pkt);
	else
		put_ethernet_header(&w, pkt);
	sink_write(sink, stamp, output, w.pos - output + codec_output(pkt, w.pos));
}

void sink_close(struct sink *sink)
{
	if (pcap_dump_flush(sink->dumper) || (temporary && rename(temporary, final)))
		die("%s: %m", sink->name);
	temporary = NULL;
	pcap_dump_close(sink->dumper);
	pcap_close(sink->pcap);
}
