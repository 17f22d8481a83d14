import type { Access } from "@/lib/access/access";
import { actAs } from "@/lib/access/act-as";
import { requireConsole, requireSysadmin } from "@/lib/access/policy";
import { siteIsEmpty } from "@/lib/history/home";
import type { Intent } from "@/lib/model/intents/intent";
import { Refusal, refuse } from "@/lib/model/problems";
import { listAttributes } from "@/lib/read/people/attributes";
import { peopleCalled } from "@/lib/read/query/people";
import { submitIntents } from "@/lib/write/submit";
import { borrowingChange, instituteChanges } from "./institute";

/** What History says that the sample came from, and how it is known again. */
export const SAMPLE_SOURCE = "Sample data";

export async function loadSampleData(access: Access): Promise<void> {
  requireSysadmin(access, "load the sample data");
  requireConsole(access);
  if (!(await siteIsEmpty(access)))
    refuse("input.invalid", { reason: "The sample data can be loaded only into a site without groups." });
  const apply = async ({ actor }: Access, intents: Intent[]): Promise<void> => {
    const { problems } = await submitIntents(actor, intents, { source: SAMPLE_SOURCE });
    const error = problems.find(({ severity }) => severity === "error");
    if (error) throw new Refusal(error);
  };
  for (const intents of instituteChanges(await listAttributes(access))) await apply(access, intents);
  const { login, allowed, used } = borrowingChange();
  await apply(access, [allowed]);
  await apply(await actAs(access, (await peopleCalled(access, [login])).get(login)?.id), [used]);
}
