// A real one-node Slurm on loopback, with all its state in one folder.
import { spawn, spawnSync } from "node:child_process";
import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { hostname, tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { SLURM } from "./tools.ts";

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

export async function startSlurm() {
  const folder = mkdtempSync(join(tmpdir(), "slurm-"));
  const at = (name) => join(folder, name);
  const host = hostname().split(".")[0];
  writeFileSync(at("key"), randomBytes(128), { mode: 0o600 });
  writeFileSync(
    at("slurm.conf"),
    `ClusterName=test
SlurmctldHost=${host}(127.0.0.1)
SlurmctldPort=${await freePort()}
SlurmdPort=${await freePort()}
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
AuthInfo=socket=${at("munge")}
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_min_interval=0,sched_interval=1
SlurmdParameters=config_overrides
StateSaveLocation=${at("state")}
SlurmdSpoolDir=${at("spool")}
SlurmctldPidFile=${at("slurmctld.pid")}
SlurmdPidFile=${at("slurmd.pid")}
NodeName=node NodeHostname=${host} NodeAddr=127.0.0.1 CPUs=2
PartitionName=main Nodes=node Default=YES State=UP
`,
  );
  const env = { ...process.env, SLURM_CONF: at("slurm.conf") };
  const daemons = [];
  const start = (program, ...flags) => daemons.push(spawn(program, flags, { env, stdio: "ignore" }));
  const command = (program, ...flags) => spawnSync(program, flags, { env, encoding: "utf8" }).stdout.trim();
  const stop = async () => {
    for (const daemon of daemons.reverse()) if (daemon.kill()) await once(daemon, "close");
    rmSync(folder, { recursive: true, force: true });
  };

  const files = { socket: "munge", "key-file": "key", "pid-file": "munged.pid", "seed-file": "seed" };
  start(
    SLURM.munged,
    "--foreground",
    "--force",
    ...Object.entries(files).map(([flag, name]) => `--${flag}=${at(name)}`),
  );
  await sleep(300);
  start(SLURM.slurmctld, "-D");
  start(SLURM.slurmd, "-D", "-N", "node");
  for (const begun = Date.now(); command("sinfo", "--noheader", "--format=%t") !== "idle"; await sleep(200)) {
    if (Date.now() - begun < 30_000) continue;
    await stop();
    throw new Error("Slurm did not start.");
  }
  return { env, command, stop };
}
