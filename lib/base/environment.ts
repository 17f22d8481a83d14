import { homedir } from "node:os";
import path from "node:path";
import { OperatorError } from "@/db/errors";

/** A setting from the environment. One that is set but blank is unset. */
export const setting = (name: string): string | undefined => process.env[name]?.trim() || undefined;

export function portSetting(name: string): number | undefined {
  const given = setting(name);
  if (given === undefined) return undefined;
  const port = Number(given);
  if (!Number.isInteger(port) || port < 1 || port > 65535)
    throw new OperatorError(`${name} must be a number from 1 to 65535, not "${given}".`);
  return port;
}

export const listenAddress = (): { host: string; port: number } => ({
  host: setting("HOST") ?? "127.0.0.1",
  port: portSetting("PORT") ?? 3000,
});

/** Where people reach Muster. Links are made from this and never from a request, whose Host a stranger can choose. */
export function publicUrl(): string {
  const given = setting("MUSTER_URL");
  if (given) {
    if (!/^https?:\/\/[^/]+\/?$/.test(given) || !URL.canParse(given))
      throw new OperatorError("MUSTER_URL must be an address without a path, such as https://muster.example.org.");
    return new URL(given).origin;
  }
  const { host, port } = listenAddress();
  const isLocal = ["127.0.0.1", "0.0.0.0", "::", "::1"].includes(host);
  return `http://${isLocal ? "localhost" : host.includes(":") ? `[${host}]` : host}:${port}`;
}

/** From the folder where the command was given, which npm leaves. */
export const givenPath = (given: string): string => path.resolve(process.env.INIT_CWD ?? "", given);

export function dataDir(): string {
  const given = setting("MUSTER_DATA_DIR");
  if (given) return givenPath(given);
  // PostgreSQL runs as another user than root, who may not enter root's home.
  if (process.getuid?.() === 0) return "/var/lib/muster";
  return path.join(
    setting("XDG_DATA_HOME") ?? setting("LOCALAPPDATA") ?? path.join(homedir(), ".local", "share"),
    "muster",
  );
}
