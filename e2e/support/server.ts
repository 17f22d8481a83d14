import { spawn } from "node:child_process";
import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, readFileSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import postgres from "postgres";
import { freePort } from "@/db/embedded/server";

export const ADMIN = {
  email: "root@example.org",
  password: "correct horse battery",
  token: "test_admin_token_0123456789",
};
export const ADMIN_SETTINGS = {
  MUSTER_ADMIN_EMAIL: ADMIN.email,
  MUSTER_ADMIN_PASSWORD: ADMIN.password,
  MUSTER_ADMIN_TOKEN: ADMIN.token,
};

export const newDataDir = () => mkdtempSync(path.join(tmpdir(), "muster-data-"));

/** The address of the embedded server that is running in this data folder. */
export function embeddedUrl(dataDir) {
  const read = (file) => readFileSync(path.join(dataDir, "database", file), "utf8");
  return `postgres://muster:${read("password")}@127.0.0.1:${read("data/postmaster.pid").split("\n")[3]}/postgres`;
}

export async function newDatabase() {
  const name = `muster_${randomUUID().replaceAll("-", "")}`;
  const server = postgres(process.env.TEST_DATABASE_URL, { max: 1 });
  await server.unsafe(`create database ${name}`);
  await server.end();
  return process.env.TEST_DATABASE_URL.replace(/\/\w*$/, `/${name}`);
}

/** With only these of Muster's settings, whatever the developer's shell or npm has set. */
export function environment(settings) {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(MUSTER_|AUTH_|DATABASE_URL|SMTP_URL|PORT$|HOST$|FORCE_COLOR|npm_config_(local_)?prefix)/.test(name),
  );
  return { ...Object.fromEntries(inherited), ...settings };
}

function launch(args, settings, { entry = "dist/cli.js" } = {}) {
  const child = spawn(process.execPath, [entry, ...args], { env: environment(settings) });
  const run = { child, stdout: "", stderr: "", exited: once(child, "close").then(([status]) => status) };
  for (const stream of ["stdout", "stderr"])
    child[stream].on("data", (data) => {
      run[stream] += data;
    });
  return run;
}

export async function command(args, settings, input = "") {
  const run = launch(args, settings);
  run.child.stdin.end(input);
  return { status: await run.exited, stdout: run.stdout, stderr: run.stderr };
}

const running = new Set();

export const stopEveryMuster = () => Promise.all([...running].map((run) => run.child.kill("SIGINT") && run.exited));

export async function startMuster(given, options = {}) {
  const settings = { PORT: String(await freePort()), ...given };
  const run = launch([], settings, options);
  running.add(run);
  run.exited.then(() => running.delete(run));
  await new Promise((resolve, reject) => {
    run.child.stdout.on("data", () => run.stdout.includes("Muster is running") && resolve());
    run.exited.then(() => reject(new Error(`Muster did not start: ${run.stderr}`)));
  });
  const url = `http://localhost:${settings.PORT}`;
  const request = (route, { token = ADMIN.token, headers = {}, ...init } = {}) =>
    fetch(url + route, { ...init, headers: { ...(token && { authorization: `Bearer ${token}` }), ...headers } });
  return {
    url,
    settings,
    run,
    request,
    async import(body, query = "", init = {}) {
      const response = await request(`/api/muster/v1/imports?${query}`, {
        method: "POST",
        body: typeof body === "string" || Buffer.isBuffer(body) ? body : JSON.stringify(body),
        ...init,
      });
      return { status: response.status, ...(await response.json()) };
    },
    export: async (query = "") => (await request(`/api/muster/v1/export?${query}`)).text(),
    check: async (group, member, more = "") =>
      (
        await request(`/api/muster/v1/check?group=${encodeURIComponent(group)}&member=${member}@example.org${more}`)
      ).json(),
    stop(signal = "SIGINT") {
      run.child.kill(signal);
      return run.exited;
    },
  };
}

/** Does the work with another instance of the site, which may have other settings. */
export async function alongside(site, settings, work) {
  const { PORT, ...shared } = site.settings;
  const other = await startMuster({ ...shared, ...settings });
  await work(other).finally(() => other.stop());
}
