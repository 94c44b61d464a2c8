# SPDX-License-Identifier: GPL-2.0
# make soak: 300 million packets through the codecs. Each part is millions, and words.
SOAK_V1		:= profiles v1-rtp,v1-udp,v1-esp,v1-ip,v1-udplite
SOAK_default	:= 100 scheme rohc
SOAK_one-way	:= 80 feedback off max-cid 200 reorder half clock-resolution 10
SOAK_v1-u	:= 30 $(SOAK_V1) feedback off
SOAK_v1-o	:= 30 $(SOAK_V1) mode o
SOAK_v1-r	:= 30 $(SOAK_V1) mode r
SOAK_vj		:= 25 scheme vj
SOAK_ghc	:= 5 scheme ghc ghc on
SOAK_PARTS	:= $(addprefix soak-,default one-way v1-u v1-o v1-r vj ghc)

$(B)/soak: $(call objects,tools/testing/soak/soak.c $(addprefix tools/testing/fuzz/,link.c mend.c)) \
	   $(WORDS_OBJS) $(CODEC_OBJS)
	$(link)

.PHONY: soak $(SOAK_PARTS)
soak:
	@scripts/packages tools
	@$(JOBS_MAKE) $(SOAK_PARTS)

$(SOAK_PARTS): soak-%: $(B)/soak
	@$< $(SOAK_$*)
