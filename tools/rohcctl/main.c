// SPDX-License-Identifier: GPL-2.0
/* Finds the command, and explains them all. */
#include "rohcctl.h"

static const struct command {
	const char *name;
	int (*run)(struct args *args);
	bool json;
	const char *usage;
	const char *does;
	void (*help)(void);
} commands[] = {
	{ "show", cmd_show, true, "[DEV]",
	  "settings, savings and drops of one link or all; the default" },
	{ "add", cmd_add, false, "NAME [link LOWER] [WORDS]",
	  "make a device and set it up, for systems whose ip loads no plug-in" },
	{ "contexts", cmd_contexts, true, "DEV", "the flows that have a context" },
	{ "monitor", cmd_monitor, true, "[DEV]",
	  "follow context events, and feedback that is due" },
	{ "refresh", cmd_refresh, true, "DEV [cid N]", "send full headers again" },
	{ "flush", cmd_flush, true, "DEV [cid N] [side tx|rx]", "forget contexts" },
	{ "feedback", cmd_feedback, true, "DEV HEX...",
	  "hand the compressor feedback that came by another way" },
	{ "attach", cmd_attach, false, "TTY|HOST:PORT [kiss] [speed N] [name DEV] [WORDS]",
	  "keep a rohc device on a serial line or a KISS modem, until the command is ended",
	  modem_help },
	{ "analyze", cmd_analyze, true,
	  "CAPTURE [WORDS] [rate BPS] [delay MS] [carrier CARRIER] [local-side ADDRESSES] [mtu N] [interface N]",
	  "what each scheme would save on a capture, and which words to use", analyze_help },
	{ "compress", cmd_compress, false, "IN OUT [WORDS]",
	  "turn a capture of IP packets into one of frames" },
	{ "decompress", cmd_decompress, false, "IN OUT [WORDS]", "the reverse" },
	{ "simulate", cmd_simulate, true,
	  "IN [WORDS] [loss PCT] [burst N] [shuffle N] [ber X] [delay MS] [seed N] [save OUT]",
	  "send a capture over a faulty link, with feedback" },
	{ "bench", cmd_bench, true, "IN [WORDS] [passes N]",
	  "time the codec on a capture" },
};

static void help(const struct command *only)
{
	printf("Usage:\n");
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		if (!only || only == &commands[i])
			printf("  rohcctl %s %s%s\n        %s\n", commands[i].name,
			       commands[i].usage, commands[i].json ? " [--json]" : "",
			       commands[i].does);
	if (only && !strstr(only->usage, "WORDS"))
		return;
	printf("\nA file named - is standard input or output.\n\n");
	words_help(stdout);
	if (only && only->help) {
		putchar('\n');
		only->help();
	}
	printf("\nExit status: 0 all done; 1 packets were skipped or dropped; 2 trouble.\n");
}

static const struct command *find_command(const char *name)
{
	struct suggestion s = { .typed = name };

	for (size_t i = 0; i < ARRAY_SIZE(commands); i++) {
		if (!strcmp(name, commands[i].name))
			return &commands[i];
		suggest(&s, commands[i].name);
	}
	die("unknown command \"%s\"%s", name,
	    s.best ? suggestion_text(&s) : "; see rohcctl --help");
}

int main(int argc, char **argv)
{
	struct args args = { .word = argv + 1 };
	const struct command *command;
	bool wants_help = false;
	int status;

	for (int i = 1; i < argc; i++) {
		if (!strcmp(argv[i], "--json") || !strcmp(argv[i], "-j")) {
			args.json = true;
		} else if (!strcmp(argv[i], "--help") || !strcmp(argv[i], "-h") ||
			   (i == 1 && !strcmp(argv[i], "help"))) {
			wants_help = true;
		} else if (!strcmp(argv[i], "--version") || !strcmp(argv[i], "-V")) {
			printf("rohcctl %s\n", VERSION);
			return 0;
		} else if (argv[i][0] == '-' && argv[i][1] == '-') {
			die("unknown option \"%s\"; see rohcctl --help", argv[i]);
		} else {
			args.word[args.count++] = argv[i];
		}
	}

	if (wants_help) {
		help(args.count ? find_command(*args.word) : NULL);
		return 0;
	}
	command = args.count ? find_command(args_operand(&args, "a command")) :
			       &commands[0];
	if (args.json && !command->json)
		die("%s has no --json", command->name);
	status = command->run(&args);
	if (fflush(stdout))
		die("cannot write the output: %m");
	return status;
}
