import { Plus, Send } from "lucide-react";
import type { ReactNode } from "react";
import { orNotFound, signedIn } from "@/app/_support/session";
import { TargetList } from "@/components/targets/target-list";
import { Link } from "@/components/ui/link";
import { Empty, PageHeader } from "@/components/ui/page";
import { buttonStyle } from "@/components/ui/styles";
import { listTargets } from "@/lib/sync/targets/read";

export const metadata = { title: "Targets" };

export default async function TargetsPage(): Promise<ReactNode> {
  const access = await signedIn();
  const targets = await orNotFound(listTargets(access));
  const add = (
    <Link href="/targets/new" className={buttonStyle({ variant: "primary" })}>
      <Plus /> New target
    </Link>
  );
  return (
    <div className="max-w-3xl">
      <PageHeader title="Targets" actions={targets.length > 0 && add} />
      {targets.length > 0 ? (
        <TargetList targets={targets} timeZone={access.settings.timeZone} />
      ) : (
        <Empty icon={Send} title="No targets yet" actions={add}>
          A target is a system that Muster tells who is in its groups: a hosted service, a directory, or a script of
          your own.
        </Empty>
      )}
    </div>
  );
}
