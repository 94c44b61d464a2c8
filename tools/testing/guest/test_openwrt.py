# SPDX-License-Identifier: GPL-2.0
"""The netifd protocol under BusyBox's shell and ip, with a stand-in for netifd's functions."""
from net import Case
from traffic import transfer

# Each function prints its call. The interface "wan" has the device eth0, and any other is down.
NETIFD = """
for name in proto_add_host_dependency proto_init_update proto_send_update proto_notify_error \\
        proto_block_restart proto_setup_failed; do
    eval "$name() { echo $name \\"\\$*\\"; }"
done
proto_config_add_string() { declared="$declared $1 "; }
json_get_vars() { for name; do case $declared in *" $name "*) eval "$name=\\$option_$name" ;; esac; done; }
network_get_device() { [ "$2" = wan ] && eval "$1=eth0"; }
logger() { echo "$3"; }
ip() { busybox ip "$@"; }
INCLUDE_ONLY=1
. openwrt/rohc/files/rohc.sh
proto_rohc_init_config
proto_rohc_$1 sat
"""


def netifd(host, action, **options):
    settings = [f"option_{name}={value}" for name, value in options.items()]
    return host.run(["env", *settings, "busybox", "ash", "-c", NETIFD, "netifd", action]).stdout.splitlines()


class Protocol(Case):
    def setUp(self):
        super().setUp()
        self.ethernet()

    def carries(self):
        for n, host in enumerate(self.hosts, 1):
            host.ip(f"addr add 192.0.2.{n} peer 192.0.2.{3 - n} dev rohc-sat")
        transfer(self.a, self.b, self.B4)
        self.assertIn("tcp", self.b.show("rohc-sat")["rx"]["profiles"])

    def test_on_another_interface(self):
        for host in self.hosts:
            self.assertEqual(netifd(host, "setup", tunlink="wan", words="repetitions 6 profiles tcp,udp"), [
                "proto_add_host_dependency sat  wan", "proto_init_update rohc-sat 1", "proto_send_update sat"])
        self.assertEqual(self.a.show("rohc-sat")["settings"]["repetitions"], 6)
        self.carries()
        for _ in range(2):
            self.assertEqual(netifd(self.a, "teardown"), [])
            self.assertFalse(self.a.has("rohc-sat"))

    def test_as_a_tunnel(self):
        for host, remote in zip(self.hosts, ("10.0.0.2", "10.0.0.1")):
            self.assertEqual(netifd(host, "setup", remote=remote)[0], f"proto_add_host_dependency sat {remote} ")
        self.carries()

    def test_errors_are_named_and_leave_no_device(self):
        for options, cause, end in [
                ({}, "tunlink or remote", "proto_block_restart sat"),
                ({"tunlink": "lte"}, "NO_LOWER_DEVICE", "proto_setup_failed sat"),
                ({"tunlink": "wan", "words": "max-cdi 3"}, 'unknown word "max-cdi"', "proto_block_restart sat")]:
            said = netifd(self.a, "setup", **options)
            self.assertIn(cause, "\n".join(said))
            self.assertEqual((said[-1], self.a.has("rohc-sat")), (end, False))

    def test_rohcctl_add_names_what_is_wrong(self):
        for words, cause in [("rohc0 link none", "no device none"), ("eth0 link eth0", "eth0 already"),
                             ("rohc-with-a-long-name link eth0", "1 to 15"), ("rohc0 link lo", "link must be")]:
            done = self.a.run(f"rohcctl add {words}", check=False)
            self.assertEqual(done.returncode, 2)
            self.assertIn(cause, done.stderr)
