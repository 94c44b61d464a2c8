/* SPDX-License-Identifier: GPL-2.0 */
/* Declares the profiles, which their own folders define and profiles.c lists. */
#ifndef _ROHC_PROFILES_H
#define _ROHC_PROFILES_H

#include "core/profile.h"

extern const struct rohc_profile rohc_tcp_profile;
extern const struct rohc_profile rohc_v2_rtp_profile, rohc_v2_rtp_udplite_profile;
extern const struct rohc_profile rohc_v2_udp_profile, rohc_v2_udplite_profile;
extern const struct rohc_profile rohc_v2_esp_profile, rohc_v2_ip_profile;
extern const struct rohc_profile rohc_v1_rtp_profile, rohc_v1_rtp_udplite_profile;
extern const struct rohc_profile rohc_v1_udp_profile, rohc_v1_udplite_profile;
extern const struct rohc_profile rohc_v1_esp_profile, rohc_v1_ip_profile;

#endif /* _ROHC_PROFILES_H */
