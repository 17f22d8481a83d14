// `GET /api/metrics`, in Prometheus's text format. It is answered ahead of Next, where the requests are counted.

import { Counter, Gauge, Registry } from "prom-client";
import { z } from "zod";
import { loadAccess } from "@/lib/access/access";
import { callerOf, requireActor } from "@/lib/auth/api-caller";
import { TRAFFIC } from "@/lib/base/traffic";
import { refuse } from "@/lib/model/problems";
import { type ConnectionVitals, readVitals, type Vitals } from "@/lib/sync/vitals";
import { queryOf } from "./parameters";
import { guarded } from "./responses";

export const METRICS_PATH = "/api/metrics";

const JOB_STATES = ["scheduled", "due", "running", "retrying", "failed"] as const;

type Sample = [labels: Record<string, string | number>, value: number];

/** 0 stands for never, so that an alert on the age of a time also fires for what has never happened. */
const secondsOf = (instant: string | null): number => (instant ? Date.parse(instant) / 1000 : 0);

function metric(Type: typeof Counter | typeof Gauge, name: string, help: string, samples: Sample[]): Counter | Gauge {
  const labelNames = Object.keys(samples[0]?.[0] ?? {});
  const made = new Type({ name, help, labelNames, registers: [] });
  for (const [labels, value] of samples) made.inc(labels, value);
  return made;
}

const single = (value: number): Sample[] => [[{}, value]];

function connectionMetrics(what: "source" | "target", all: ConnectionVitals[]): (Counter | Gauge)[] {
  // A gauge with no samples would be written as one 0 without labels, which reads as a source that has never run.
  if (all.length === 0) return [];
  const gauge = (suffix: string, help: string, value: (each: ConnectionVitals) => number | boolean) =>
    metric(
      Gauge,
      `muster_${what}_${suffix}`,
      help,
      all.map((each) => [{ id: each.id, name: each.name, kind: each.kind }, Number(value(each))]),
    );
  return [
    gauge("last_success_timestamp_seconds", `When the ${what} last ran well, or 0.`, (it) => secondsOf(it.succeededAt)),
    gauge("failing", `1 while the ${what} is failing.`, (it) => it.isFailing),
    gauge("held", `1 while the ${what} waits for a sysadmin's yes.`, (it) => it.isHeld),
    gauge("paused", `1 while the ${what} is paused.`, (it) => it.isPaused),
  ];
}

const siteMetrics = ({ mark, jobs, sources, targets }: Vitals): (Counter | Gauge)[] => [
  metric(Counter, "muster_changes_total", "Changes made to the directory.", single(mark.number ?? 0)),
  metric(Gauge, "muster_last_change_timestamp_seconds", "When the last was made, or 0.", single(secondsOf(mark.at))),
  metric(
    Gauge,
    "muster_jobs",
    "Jobs on the queue.",
    jobs.flatMap((row) => JOB_STATES.map((state): Sample => [{ kind: row.kind, state }, row[state]])),
  ),
  metric(
    Gauge,
    "muster_job_wait_seconds",
    "How long the oldest job that is due has waited.",
    jobs.map(({ kind, dueSince }) => [{ kind }, Math.max(0, secondsOf(mark.now) - secondsOf(dueSince ?? mark.now))]),
  ),
  ...connectionMetrics("source", sources),
  ...connectionMetrics("target", targets),
];

/** Not the library's default set, which samples the event loop and the collector whether or not anyone asks. */
function processMetrics(): (Counter | Gauge)[] {
  const { user, system } = process.cpuUsage();
  return [
    metric(Counter, "process_cpu_seconds_total", "Processor time used.", single((user + system) / 1e6)),
    metric(Gauge, "process_resident_memory_bytes", "Memory in use.", single(process.memoryUsage.rss())),
    metric(Gauge, "process_start_time_seconds", "When it started.", single(performance.timeOrigin / 1000)),
  ];
}

export function answerMetrics(method: string, url: string, authorization: string | null): Promise<Response> {
  return guarded(async () => {
    if (method !== "GET" && method !== "HEAD") refuse("route.method", { allowed: "GET" });
    const access = await loadAccess(requireActor(await callerOf(authorization, "api")));
    queryOf({ url }, z.object({}));
    // Made afresh, so that a source that has been renamed or deleted leaves no series behind.
    const registry = Registry.merge([TRAFFIC]);
    for (const each of [...siteMetrics(await readVitals(access)), ...processMetrics()]) registry.registerMetric(each);
    return new Response(await registry.metrics(), {
      headers: { "Content-Type": registry.contentType, "Cache-Control": "no-store" },
    });
  });
}
