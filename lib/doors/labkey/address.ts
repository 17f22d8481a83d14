export type Address = { controller: string; action: string; container: string[] };

/** Either `/labkey/project/folder/controller-action.api` or `/labkey/controller/project/folder/action.api`. */
export function addressOf(url: URL): Address {
  const segments = url.pathname.split("/").filter(Boolean).slice(1).map(decodeURIComponent);
  const last = (segments.pop() ?? "").replace(/\.[^.]*$/, "");
  const dash = last.lastIndexOf("-");
  if (dash >= 0) return { controller: last.slice(0, dash), action: last.slice(dash + 1), container: segments };
  return { controller: segments[0] ?? "", action: last, container: segments.slice(1) };
}
