import type { Access } from "@/lib/access/access";
import { requireConsole, requireSysadmin } from "@/lib/access/policy";
import { Refusal, refuse } from "@/lib/changes/problems";
import { submitIntents } from "@/lib/changes/submit";
import { siteIsEmpty } from "@/lib/home/read";
import { instituteChanges } from "./institute";

/** What History says that the sample came from, and how it is known again. */
export const SAMPLE_SOURCE = "Sample data";

export async function loadSampleData(access: Access): Promise<void> {
  requireSysadmin(access, "load the sample data");
  requireConsole(access);
  if (!(await siteIsEmpty(access)))
    refuse("input.invalid", { reason: "The sample data can be loaded only into a site without groups." });
  for (const intents of instituteChanges()) {
    const { problems } = await submitIntents(access.actor, intents, { source: SAMPLE_SOURCE });
    const error = problems.find(({ severity }) => severity === "error");
    if (error) throw new Refusal(error);
  }
}
