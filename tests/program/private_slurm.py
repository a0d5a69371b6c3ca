"""A real Slurm of one node, in a network namespace of its own, so it touches no other."""

import os
import socket
import subprocess
import time

from harness import PROGRAM, wait_until

CONFIGURATION = """
ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmUser=root
SlurmdUser=root
AuthType=auth/none
CredType=cred/none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
ReturnToService=2
MailProg=/bin/true
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
SlurmctldLogFile={folder}/slurmctld.log
SlurmdLogFile={folder}/slurmd.log
NodeName={host} NodeAddr=127.0.0.1 CPUs=2
PartitionName=test Nodes=ALL Default=YES State=UP
"""


class Slurm:
    def __init__(self, folder):
        host = socket.gethostname().split(".")[0]
        (folder / "slurm.conf").write_text(CONFIGURATION.format(host=host, folder=folder))
        self.spool = folder / "spool"
        self.environment = {
            **{name: value for name, value in os.environ.items() if not name.startswith("SLURM")},
            "SLURM_CONF": str(folder / "slurm.conf"),
            "SCHEDBOUND": str(PROGRAM),
            "OMPI_MCA_oob_tcp_if_include": "lo",
            "UCX_TLS": "self,sm",
            "OMPI_MCA_pml": "ob1",
            "OMPI_MCA_btl": "self,vader",
        }
        # Name look-ups fail unless some address other than 127.0.0.1 is configured.
        script = "ip link set lo up; ip address add 127.0.0.2/8 dev lo; echo up; exec cat"
        self.namespace = subprocess.Popen(
            ["unshare", "--net", "sh", "-ec", script], stdin=subprocess.PIPE, stdout=subprocess.PIPE
        )
        assert self.namespace.stdout.readline() == b"up\n"
        self.daemons = [
            subprocess.Popen(
                self.inside(name, "-D"), env=self.environment, stderr=subprocess.DEVNULL
            )
            for name in ["slurmctld", "slurmd"]
        ]

    def inside(self, *words):
        return ["nsenter", f"--net=/proc/{self.namespace.pid}/ns/net", *map(str, words)]

    def run(self, *words, **variables):
        return subprocess.run(
            self.inside(*words),
            env=self.environment | variables,
            capture_output=True,
            text=True,
            timeout=120,
        )

    def wait_until_idle(self):
        wait_until(lambda: self.run("sinfo", "-h", "-o%t").stdout.strip() == "idle", pause=0.2)

    def submit(self, *words, **variables):
        done = self.run("sbatch", "--parsable", *words, **variables)
        assert done.returncode == 0, done.stderr
        return done.stdout.strip()

    def field(self, job, name):
        return self.run(
            "squeue", "-h", "--states=all", "-j", job, f"--Format={name}"
        ).stdout.split()

    def restart_requeued(self, job):
        """Spares the test Slurm's two minutes of waiting."""
        for waiting in self.run("squeue", "-hr", "-tPD", "-j", job, "-o%i %r").stdout.splitlines():
            if waiting.endswith("BeginTime"):
                wait_until(lambda: not any(self.spool.glob("stepd.slurm.pmix.*")))
                # The node refuses a job that it has ended within the same second.
                time.sleep(2)
                self.run("scontrol", "update", f"JobId={waiting.split()[0]}", "StartTime=now")

    def wait_for_end(self, job):
        """Returns the final states."""

        def has_ended():
            self.restart_requeued(job)
            return not self.run("squeue", "-h", "-j", job).stdout

        wait_until(has_ended, seconds=240, pause=0.3)
        return self.field(job, "State")

    def stop(self):
        self.run("scancel", "--user=root")
        for daemon in self.daemons:
            daemon.terminate()
            daemon.wait()
        self.namespace.communicate()
