"""Two hosts made of namespaces, joined by one veth pair and by nothing else. Needs root.

Both live in a namespace of processes whose first one waits on a pipe from here. However this
process ends, the kernel then ends all theirs, and drops the link and the mounts.
"""

import shlex
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from pathlib import Path

from launch import ENVIRONMENT

ADDRESSES = {"ash": "10.77.0.1", "birch": "10.77.0.2"}
INSTALLATION = [Path(__file__).resolve().parents[1], Path(sys.prefix), Path(sys.base_prefix)]
SPACES = "--net", "--uts", "--ipc", "--mount"

# Any of the folders may lie in /tmp, so they are put aside while that is covered.
BOOT = r"""
name=$1 names=$2 shared=$3
shift 2
hostname "$name"
ip link set lo up
findmnt --list --noheadings --output TARGET | while read -r target; do
    [[ $target =~ ^/(proc|sys|dev)(/|$) ]] || mount -n -o remount,bind,ro "$target"
done
mount -n -t tmpfs shm /dev/shm
for folder; do
    mkdir -p "/dev/shm/aside$folder"
    mount -n --bind "$folder" "/dev/shm/aside$folder"
done
mount -n -t tmpfs tmp /tmp
for folder; do
    mkdir -p "$folder"
    mount -n --bind "/dev/shm/aside$folder" "$folder"
done
mount -n -o remount,bind,rw "$shared"
umount -n --lazy /dev/shm
mount -n -t tmpfs shm /dev/shm
echo "$names" >/tmp/hosts
mount -n --bind /tmp/hosts /etc/hosts
"""

# What mpirun calls in place of ssh. As with ssh, the environment stays behind.
REMOTE_SHELL = """#!/bin/sh
case $1 in {cases} *) exit 255 ;; esac
shift
exec nsenter --target "$pid" {spaces} env -i PATH="$PATH" sh -c "$*"
"""


class Hosts:
    def __init__(self, shared, entrance, pids):
        self.shared, self._entrance, self._pids = shared, entrance, pids

    def on(self, host, *words, cwd=None):
        enter = "nsenter", "--target", self._pids[host], *SPACES, "env", "-C", cwd or self.shared
        return subprocess.run(
            [*self._entrance, *map(str, [*enter, "timeout", "--kill-after=5", 180, *words])],
            env=ENVIRONMENT | {"TMPDIR": "/tmp"},
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
        )

    def output(self, host, *words):
        done = self.on(host, *words)
        assert done.returncode == 0, done.stderr
        return done.stdout.strip()

    def mpirun(self, *words, ranks=("ash", "birch"), cwd=None):
        """Python, with a rank on each of these hosts. The launcher is on the first."""
        options = ["--mca", "plm_rsh_agent", self.shared / "remote-shell"]
        options += ["--host", ",".join(ranks), "-n", len(ranks)]
        options += ["-x", "PYTHONPATH"] if "PYTHONPATH" in ENVIRONMENT else []
        return self.on(ranks[0], "mpirun", *options, sys.executable, *words, cwd=cwd)

    def received(self):
        """The bytes that each host has had from the link."""
        tables = [self.output(host, "cat", "/proc/net/dev") for host in ADDRESSES]
        return [int(table.split("wire:")[1].split()[0]) for table in tables]

    def connect(self):
        first, second = self._pids
        peer = "peer", "name", "wire", "netns", self._pids[second]
        self.output(first, "ip", "link", "add", "name", "wire", "type", "veth", *peer)
        for host, address in ADDRESSES.items():
            self.output(host, "ip", "address", "add", f"{address}/30", "dev", "wire")
            self.output(host, "ip", "link", "set", "dev", "wire", "up")
        cases = " ".join(f"{host}) pid={pid} ;;" for host, pid in self._pids.items())
        shell = self.shared / "remote-shell"
        shell.write_text(REMOTE_SHELL.format(cases=cases, spaces=shlex.join(SPACES)))
        shell.chmod(0o755)


@contextmanager
def _held(launcher, script="", *arguments):
    """A shell that runs a script and then waits; gives its launcher's id, and its own inside."""
    words = [*launcher, "bash", "-ec", f"{script}\necho $$; read -r", "-", *map(str, arguments)]
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    with subprocess.Popen(words, text=True, **pipes) as process:
        inside = process.stdout.readline().strip()
        assert inside, f"cannot make a host, which takes root: {process.stderr.read()}"
        yield process.pid, inside


@contextmanager
def running(shared):
    names = "\n".join(["127.0.0.1 localhost", *(f"{ip} {host}" for host, ip in ADDRESSES.items())])
    folders = dict.fromkeys([shared, *INSTALLATION])
    with ExitStack() as stack:
        outer, _ = stack.enter_context(_held(["unshare", "--pid", "--fork", "--mount-proc"]))
        spaces = f"/proc/{outer}/ns"
        entrance = ["nsenter", f"--pid={spaces}/pid_for_children", f"--mount={spaces}/mnt"]
        launcher = [*entrance, "unshare", *SPACES]
        pids = {
            host: stack.enter_context(_held(launcher, BOOT, host, names, *folders))[1]
            for host in ADDRESSES
        }
        hosts = Hosts(shared, entrance, pids)
        hosts.connect()
        yield hosts
