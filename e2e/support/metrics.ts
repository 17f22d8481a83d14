import { expect } from "./site";

const LABEL = String.raw`\w+="(?:[^"\\\n]|\\["\\n])*"`;
const SAMPLE = new RegExp(String.raw`^(\w+(?:\{${LABEL}(?:,${LABEL})*\})?) ([\d.e+-]+)$`);

/** Each series as it is written, with its value. Every line must be in Prometheus's text format. */
export async function readMetrics(site) {
  const response = await site.request("/api/metrics");
  expect([response.status, response.headers.get("content-type")]).toEqual([
    200,
    "text/plain; version=0.0.4; charset=utf-8",
  ]);
  const lines = (await response.text()).split("\n").filter((line) => line && !/^# (HELP|TYPE) /.test(line));
  expect(lines.filter((line) => !SAMPLE.test(line))).toEqual([]);
  return Object.fromEntries(lines.map((line) => SAMPLE.exec(line)).map(([, series, value]) => [series, Number(value)]));
}
