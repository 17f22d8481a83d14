import { readFileSync } from "node:fs";

/** In milliseconds. */
export async function timed(work) {
  const started = performance.now();
  await work();
  return performance.now() - started;
}

export const median = (values) => values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];

/** The median time of each piece of work. They take turns, so that whatever else slows the machine slows them alike. */
export async function medians(works, runs) {
  const times = works.map(() => []);
  const warmUp = Math.ceil(runs / 4);
  for (let run = -warmUp; run < runs; run++)
    for (const [index, work] of works.entries()) {
      const time = await timed(() => work(run + warmUp));
      if (run >= 0) times[index].push(time);
    }
  return times.map(median);
}

/** The most memory that the process has held, in MB. Known only on Linux. */
export function peakMemory(pid) {
  return process.platform === "linux"
    ? Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))[1]) / 1024
    : Number.NaN;
}

export const showTime = (ms) =>
  ms >= 1000 ? `${(ms / 1000).toFixed(ms >= 10_000 ? 1 : 2)} s` : `${ms.toFixed(ms >= 100 ? 0 : ms >= 3 ? 1 : 2)} ms`;

export function report(work, measured, against = "", target = "", met = undefined) {
  console.log(
    `| ${work} | ${measured} | ${against} | ${target}${met === undefined ? "" : met ? ": met" : ": **missed**"} |`,
  );
}

export function reportRatio(work, time, base, baseName, most) {
  report(
    work,
    showTime(time),
    `${(time / base).toFixed(2)} × ${baseName} (${showTime(base)})`,
    `≤ ${most} ×`,
    time / base <= most,
  );
}

/** A figure for something that failed would be no figure at all. */
export function check(condition, what) {
  if (!condition) throw new Error(`The benchmark went wrong: ${what}`);
}
