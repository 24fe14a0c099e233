"""A SLURM of two nodes on loopback, with its own munge, ports and folder."""

import getpass
import ipaddress
import os
import pty
import re
import secrets
import select
import shutil
import socket
import subprocess
import tempfile
import time
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import pytest
from launch import ENVIRONMENT

NODES = ("n1", "n2")
DAEMON_CRASHED = 75  # the exit status at which the Makefile tries once more
ENDED = {"COMPLETED", "FAILED", "CANCELLED", "TIMEOUT"}
TASK = re.compile(r" JobState=(\w+) .* Restarts=(\d+) .* ExitCode=(\d+):")
# config_overrides lets the nodes claim more than the machine has, so that no job waits.
# A requeued job is held until its credential expires, which takes two minutes by default.
CONFIGURATION = """\
ClusterName=throwaway
SlurmctldHost={host}({address})
SlurmctldPort={ports[0]}
SlurmUser={user}
SlurmdUser={user}
AuthInfo=socket={home}/munge.socket,cred_expire=10
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
StateSaveLocation={home}/state
SlurmdSpoolDir={home}/%n
SlurmctldPidFile={home}/slurmctld.pid
SlurmdPidFile={home}/%n.pid
TmpFS={home}/%n
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
DefMemPerCPU=100
LaunchParameters=use_interactive_step
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
MessageTimeout=60
MinJobAge=3600
NodeName=DEFAULT CPUs=32 RealMemory=1000000
NodeName=n1 NodeHostname={host} NodeAddr={address} Port={ports[1]}
NodeName=n2 NodeHostname={host} NodeAddr={address} Port={ports[2]}
PartitionName=all Nodes=ALL Default=YES OverSubscribe=FORCE
"""


def wait_until(condition, what, seconds=300):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.2)


class Slurm:
    def __init__(self, home):
        self.daemons = {}
        foreign = ("SLURM", "SBATCH_", "SRUN_", "SQUEUE_", "SINFO_", "SCANCEL_", "SCONTROL_")
        self.environment = {k: v for k, v in ENVIRONMENT.items() if not k.startswith(foreign)}
        self.environment |= {
            "SLURM_CONF": str(home / "slurm.conf"),
            "PATH": f"{os.environ['PATH']}:/usr/sbin",
            "SHELL": "/bin/bash",  # what salloc starts; a CI runner may set none
            "OMPI_MCA_pml": "ob1",
            "OMPI_MCA_btl": "self,tcp",  # the two nodes would collide in one /dev/shm
            "OMPI_MCA_btl_tcp_if_include": "lo",
            "PMIX_MCA_psec": "native",  # PMIx would ask the system's munge
        }

    def crashed(self):
        return [words for words, daemon in self.daemons.items() if daemon.poll() is not None]

    def check_daemons(self):
        """slurmd 22.05 can corrupt its heap in a burst of launches. No job then ever ends."""
        if crashed := self.crashed():
            pytest.exit(f"SLURM's own daemon crashed: {' '.join(crashed[0])}", DAEMON_CRASHED)

    def __call__(self, *words, env=None, cwd=None):
        self.check_daemons()
        environment = self.environment | {k: str(v) for k, v in (env or {}).items()}
        done = subprocess.run(
            list(map(str, words)), env=environment, cwd=cwd, capture_output=True, text=True
        )
        self.check_daemons()
        assert done.returncode == 0, done.stderr
        return done.stdout.strip()

    def type_into(self, shell, line, cwd):
        """Start an interactive shell on a terminal, type a line and leave. Returns the screen."""
        keyboard, terminal = pty.openpty()
        with ExitStack() as stack:
            stack.callback(os.close, keyboard)
            streams = dict.fromkeys(["stdin", "stdout", "stderr"], terminal)
            words = ["setsid", "--ctty", *shell]
            stack.callback(_stop, subprocess.Popen(words, env=self.environment, cwd=cwd, **streams))
            os.close(terminal)
            os.write(keyboard, f"{line}; exit\n".encode())
            screen = b""
            with suppress(OSError):  # how a terminal ends
                while select.select([keyboard], [], [], 60)[0]:
                    screen += os.read(keyboard, 4096)
        self.check_daemons()
        return screen.decode(errors="replace")

    def submit(self, *words, **options):
        return self("sbatch", "--parsable", *words, **options)

    def wait(self, job):
        """State, exit status and number of restarts, for each task of a job."""

        def tasks():
            rows = TASK.findall(self("scontrol", "--oneliner", "show", "job", job))
            assert rows
            return sorted((state, int(code), int(restarts)) for state, restarts, code in rows)

        wait_until(lambda: {task[0] for task in tasks()} <= ENDED, f"the end of job {job}")
        return tasks()


@contextmanager
def running():
    """The daemons are children in the foreground, so nothing else is ever signalled."""
    with ExitStack() as stack:
        home = Path(tempfile.mkdtemp(prefix="slurm-"))
        stack.callback(shutil.rmtree, home, ignore_errors=True)
        _configure(home)
        slurm = Slurm(home)

        def start(*words):
            if words not in slurm.daemons:
                stack.callback(lambda: _stop(slurm.daemons[words]))
            with (home / "daemons.log").open("a") as log:
                slurm.daemons[words] = subprocess.Popen(
                    words, env=slurm.environment, stdout=log, stderr=log, start_new_session=True
                )

        stack.callback(lambda: print((home / "daemons.log").read_text()))
        files = [f"--{name}-file={home}/munge.{name}" for name in ("key", "pid", "seed")]
        start("munged", "--foreground", "--force", f"--socket={home}/munge.socket", *files)
        wait_until((home / "munge.socket").exists, "munge", 60)
        start("slurmctld", "-D")
        for node in NODES:
            start("slurmd", "-D", "-N", node)
        wait_until(lambda: slurm("sinfo", "--noheader", "--format=%T") == "idle", "the nodes", 60)
        stack.callback(_cancel_jobs, slurm, start)
        yield slurm


def _configure(home):
    host = socket.gethostname()
    address = socket.gethostbyname(host)  # where SLURM listens, given NoInAddrAny
    assert ipaddress.ip_address(address).is_loopback, (
        f"SLURM would listen on {address}. Map {host} to 127.0.1.1 in /etc/hosts"
    )
    with ExitStack() as stack:
        probes = [stack.enter_context(socket.create_server((address, 0))) for _ in range(3)]
        ports = [probe.getsockname()[1] for probe in probes]
    (home / "slurm.conf").write_text(
        CONFIGURATION.format(
            host=host.split(".")[0], address=address, ports=ports, user=getpass.getuser(), home=home
        )
    )
    for name in ("state", *NODES):
        (home / name).mkdir()
    (home / "munge.key").touch(mode=0o600)
    (home / "munge.key").write_bytes(secrets.token_bytes(128))


def _cancel_jobs(slurm, start):
    for words in slurm.crashed():  # only a node's daemon can stop the ranks on it
        start(*words)
    slurm("scancel", "--partition=all")
    wait_until(lambda: not slurm("squeue", "--noheader"), "the jobs to stop", 90)


def _stop(daemon):
    daemon.terminate()
    try:
        daemon.wait(20)
    except subprocess.TimeoutExpired:
        daemon.kill()
        daemon.wait()
