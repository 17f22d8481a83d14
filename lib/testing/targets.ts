import { afterEach, beforeAll, vi } from "vitest";
import { inPlaceOf } from "@/lib/jobs/worker";
import { draftTarget, saveTarget, updateTarget } from "@/lib/sync/targets/edit";
import { listMirrored, showTarget } from "@/lib/sync/targets/read";
import { runTarget, TARGET_PUSH } from "@/lib/sync/targets/run";
import { retryNow } from "@/lib/sync/targets/store";
import { SIGNING_SECRET, startReceiver } from "./receiver";
import { SCIM_TOKEN, startScimService } from "./scim-service";
import { accessOf, folderId } from "./site";

/** Gives the way to make a target for the folder `out`, with a far side of its own. */
export function withTargets() {
  const open = [];
  beforeAll(() => {
    vi.stubEnv("MUSTER_OUTBOUND_ALLOW", "127.0.0.1");
    vi.stubEnv("MUSTER_SECRET_KEY", "a key for the tests");
  });
  afterEach(() => Promise.all(open.splice(0).map((far) => far.close())));

  return async (
    kind,
    { start = kind === "scim" ? startScimService : startReceiver, settings = {}, ...fields } = {},
  ) => {
    const [access, far] = [await accessOf(), await start()];
    open.push(far);
    const secret = kind === "scim" ? SCIM_TOKEN : SIGNING_SECRET;
    const draft = {
      name: kind,
      kind,
      secret,
      folderId: await folderId("out"),
      settings: { url: far.url, ...settings },
      ...fields,
    };
    const id = await saveTarget(access, await draftTarget(access, draft));
    return {
      id,
      far,
      /** What the queue does, as if every wait were over. Only the first compares in full. */
      async push() {
        await retryNow(id);
        await inPlaceOf(TARGET_PUSH, String(id), TARGET_PUSH.run);
      },
      run: (request = {}) => runTarget(access, id, request),
      edit: (changes) => updateTarget(access, id, changes),
      show: () => showTarget(access, id),
      states: async () =>
        Object.fromEntries((await listMirrored(access, id, 1)).rows.map(({ name, state }) => [name, state])),
    };
  };
}
