// SPDX-License-Identifier: GPL-2.0
/* The words for a modem: their defaults, and the one check that rohcctl and the module share. */
#include <hc/kiss.h>

/* The defaults suit every common modem: LoRa's longest frame, and AX.25's shortest. */
void kiss_request_init(struct rohc_tty_kiss *request)
{
	*request = (struct rohc_tty_kiss){
		.frame_size	= 255,
		.min_frame	= AX25_UI_HEADER_LEN,
		.key_up_ms	= 300,
	};
}

/* Empty text gives 0, and is valid. */
static bool kiss_station_parse(const char text[ROHC_TTY_CALLSIGN_SIZE], u64 *station)
{
	if (!memchr(text, '\0', ROHC_TTY_CALLSIGN_SIZE))
		return false;
	*station = ax25_station_parse(text);
	return !*text || (*station && *station != AX25_EVERYONE);
}

/* The sentences below spell these limits out, and must change with them. */
static_assert(KISS_FRAME_SIZE_MIN == 64 && KISS_MRU == 2048 && KISS_MIN_FRAME_MAX == 64 &&
	      KISS_AIR_RATE_MIN == 50 && KISS_AIR_RATE_MAX == 1000000 &&
	      KISS_KEY_UP_MS_MAX == 10000 && KISS_PORT_MAX == 15);

#define STATION_RULE \
	" must be up to six letters and digits other than QST, perhaps with -0 to -15 after them"

/* Returns NULL, or a sentence on what is wrong with @request. */
const char *kiss_config_parse(struct kiss_config *cfg, const struct rohc_tty_kiss *request)
{
	if (!kiss_station_parse(request->callsign, &cfg->callsign))
		return "callsign" STATION_RULE;
	if (!kiss_station_parse(request->peer, &cfg->peer))
		return "peer-callsign" STATION_RULE;
	if (cfg->peer && (!cfg->callsign || cfg->peer == cfg->callsign))
		return "peer-callsign needs a callsign that differs from it";
	if (request->frame_size < KISS_FRAME_SIZE_MIN || request->frame_size > KISS_MRU)
		return "frame-size must be a number from 64 to 2048";
	if (!request->min_frame || request->min_frame > KISS_MIN_FRAME_MAX)
		return "min-frame must be a number from 1 to 64";
	if (request->air_rate &&
	    (request->air_rate < KISS_AIR_RATE_MIN || request->air_rate > KISS_AIR_RATE_MAX))
		return "air-rate must be 0, or a number from 50 to 1000000";
	if (request->key_up_ms > KISS_KEY_UP_MS_MAX)
		return "key-up-ms must be a number from 0 to 10000";
	if (request->port > KISS_PORT_MAX)
		return "kiss-port must be a number from 0 to 15";

	cfg->frame_size = request->frame_size;
	cfg->min_frame = request->min_frame;
	cfg->air_rate = request->air_rate;
	cfg->key_up_ms = request->key_up_ms;
	cfg->port = request->port;
	return NULL;
}
