/* SPDX-License-Identifier: GPL-2.0 */
/* What the commands of rohcctl share. */
#ifndef _ROHCCTL_H
#define _ROHCCTL_H

#include <hc/codec.h>

#include "../words.h"

#define EXIT_DROPPED	1	/* done, but some packets were skipped or dropped */
#define EXIT_TROUBLE	2

/* A word of a command's own. Exactly one of the pointers is set. */
struct option {
	const char *word;
	unsigned long long *number;
	double *real;
	const char **text;
	double min;
	double max;
	bool *flag;		/* the word takes no value */
};

struct args {
	int count;
	char **word;
	bool json;
};

/* args.c */
__attribute__((noreturn, format(printf, 1, 2)))
void die(const char *format, ...);
__attribute__((format(printf, 1, 2)))
void warn(const char *format, ...);
void *need_memory(void *p);
const char *args_operand(struct args *args, const char *what);
u64 args_words(struct args *args, const struct option *options,
	       struct hc_config *cfg);

/* output.c */
void json_open(const char *key, char bracket);
void json_close(char bracket);
void json_string(const char *key, const char *value);
void json_uint(const char *key, u64 value);
void json_int(const char *key, s64 value);
void json_real(const char *key, double value);
void json_bool(const char *key, bool value);
const char *human_bytes(double bytes);
const char *human_time(double seconds);
const char *human_share(double part, double whole);
const char *human_saving(double before, double after);
const char *human_flow(const struct hc_flow *flow);
double percent(double part, double whole);

/* analyze.c */
void analyze_help(void);

/* modem.c */
void modem_help(void);

int cmd_compress(struct args *args);
int cmd_decompress(struct args *args);
int cmd_simulate(struct args *args);
int cmd_bench(struct args *args);
int cmd_analyze(struct args *args);
int cmd_add(struct args *args);
int cmd_show(struct args *args);
int cmd_contexts(struct args *args);
int cmd_monitor(struct args *args);
int cmd_refresh(struct args *args);
int cmd_flush(struct args *args);
int cmd_feedback(struct args *args);
int cmd_attach(struct args *args);

/* The ending of a noun that follows @count. */
static inline const char *plural(u64 count)
{
	return count == 1 ? "" : "s";
}

#endif /* _ROHCCTL_H */
