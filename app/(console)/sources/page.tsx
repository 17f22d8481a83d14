import { Plus, RefreshCw } from "lucide-react";
import type { ReactNode } from "react";
import { orNotFound, signedIn } from "@/app/_support/session";
import { SourceList } from "@/components/sources/source-list";
import { Link } from "@/components/ui/link";
import { Empty, PageHeader } from "@/components/ui/page";
import { buttonStyle } from "@/components/ui/styles";
import { listSources } from "@/lib/sync/sources/read";

export const metadata = { title: "Sources" };

export default async function SourcesPage(): Promise<ReactNode> {
  const access = await signedIn();
  const sources = await orNotFound(listSources(access));
  const add = (
    <Link href="/sources/new" className={buttonStyle({ variant: "primary" })}>
      <Plus /> New source
    </Link>
  );
  return (
    <div className="max-w-3xl">
      <PageHeader title="Sources" actions={sources.length > 0 && add} />
      {sources.length > 0 ? (
        <SourceList sources={sources} timeZone={access.settings.timeZone} />
      ) : (
        <Empty icon={RefreshCw} title="No sources yet" actions={add}>
          A source is an import that repeats by itself, from a web address, a file, a directory or a database. A run
          that would remove too many waits for you.
        </Empty>
      )}
    </div>
  );
}
