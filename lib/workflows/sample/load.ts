import type { Access } from "@/lib/access/access";
import { requireConsole, requireSysadmin } from "@/lib/access/policy";
import { siteIsEmpty } from "@/lib/history/home";
import { Refusal, refuse } from "@/lib/model/problems";
import { submitIntents } from "@/lib/write/submit";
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
