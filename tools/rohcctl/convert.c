// SPDX-License-Identifier: GPL-2.0
/* rohcctl compress and rohcctl decompress */
#include "capture.h"

static u8 output[OUTPUT_MAX_LEN];

struct job {
	struct hc_config cfg;
	struct source source;
	struct sink sink;
	u64 drops[HC_DROP_COUNT];
};

static void job_open(struct job *job, struct args *args, bool compress)
{
	const char *in = args_operand(args, "the input file");
	const char *out = args_operand(args, "the output file");

	args_words(args, NULL, &job->cfg);
	codec_for_files(&job->cfg);
	job->cfg.feedback = false;
	source_open(&job->source, in);
	sink_open(&job->sink, out, compress ? sink_link(&job->cfg) : DLT_RAW,
		  &job->source);
}

int cmd_compress(struct args *args)
{
	struct hc_codec *codec;
	struct record record;
	struct job job = {};

	job_open(&job, args, true);
	codec = codec_create(&job.cfg);
	while (source_next_ip(&job.source, &record)) {
		struct hc_packet pkt = codec_input(&record);
		enum rohc_drop why;

		/* What does not fit a record could not be read back. */
		pkt.limit = CAPTURE_MAX_LEN - 14;
		why = codec->ops->compress(codec, &pkt);
		job.drops[why]++;
		if (!why)
			sink_write_frame(&job.sink, record.stamp, &pkt);
	}
	codec->ops->destroy(codec);
	source_need_whole(&job.source);
	sink_close(&job.sink);
	return source_close(&job.source, "IP") | report_drops(job.drops, "packets");
}

int cmd_decompress(struct args *args)
{
	struct hc_codec *codecs[2];
	struct record record;
	struct job job = {};
	int status;

	job_open(&job, args, false);
	codecs[0] = codec_create(&job.cfg);
	codecs[1] = codec_create(&job.cfg);
	while (source_next(&job.source, &record)) {
		/* Each direction that the capture marks is a channel of its own. */
		struct hc_codec *codec = codecs[record.direction == DIRECTION_RECEIVED];
		struct hc_packet pkt = codec_input(&record);
		enum rohc_drop why = ROHC_DROP_NONE;

		if (record.frame == HC_FRAME_IP && job.cfg.scheme == ROHC_SCHEME_ROHC &&
		    record.link != DLT_PPP_WITH_DIR) {
			job.source.skipped[SKIP_FOREIGN]++;
			continue;
		}
		if (record.frame != HC_FRAME_IP)
			why = hc_frame_scheme(record.frame) != job.cfg.scheme ?
			      ROHC_DROP_SCHEME : codec->ops->decompress(codec, &pkt);
		job.drops[why]++;
		if (!why && hc_output_len(&pkt))
			sink_write(&job.sink, record.stamp, output,
				   codec_output(&pkt, output));
	}
	codecs[0]->ops->destroy(codecs[0]);
	codecs[1]->ops->destroy(codecs[1]);
	source_need_whole(&job.source);
	sink_close(&job.sink);

	status = source_close(&job.source, "compressed") |
		 report_drops(job.drops, "frames");
	if (job.drops[ROHC_DROP_SCHEME] || job.drops[ROHC_DROP_PROFILE] ||
	    job.drops[ROHC_DROP_CID] || job.drops[ROHC_DROP_CID_SIZE])
		warn("give the scheme, profiles and max-cid that the compressor had");
	return status;
}
