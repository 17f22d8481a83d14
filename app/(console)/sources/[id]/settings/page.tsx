import type { ReactNode } from "react";
import { idFrom, orNotFound, type PageProps, signedIn } from "@/app/_support/session";
import { SourceHeader } from "@/app/(console)/sources/[id]/header";
import { deleteSourceAction, updateSourceAction } from "@/app/(console)/sources/actions";
import { ConnectionForm, SafeguardsForm, ScheduleForm } from "@/components/sources/forms";
import { FinalButton } from "@/components/ui/final-button";
import { Setting } from "@/components/ui/page";
import { formsOf } from "@/lib/sync/forms";
import { SOURCE_KINDS } from "@/lib/sync/sources/kinds";
import { showSource } from "@/lib/sync/sources/read";

export const metadata = { title: "Source" };

export default async function SourceSettingsPage({ params }: PageProps): Promise<ReactNode> {
  const [access, id] = await Promise.all([signedIn(), idFrom(params)]);
  const source = await orNotFound(showSource(access, id));
  const form = formsOf(SOURCE_KINDS).find(({ kind }) => kind === source.kind);
  const editing = { source, update: updateSourceAction.bind(null, id) };
  return (
    <div className="max-w-3xl">
      <SourceHeader source={source} />
      <Setting title="Schedule">
        <ScheduleForm {...editing} />
      </Setting>
      <Setting title="Connection" about="To change how its columns and words are read, preview a run.">
        {form && <ConnectionForm {...editing} form={form} />}
      </Setting>
      <Setting
        title="Safeguards"
        about="A run is held for your yes when it reads nothing, or when it removes as much as this."
      >
        <SafeguardsForm {...editing} />
      </Setting>
      <Setting title="Delete">
        <FinalButton
          action={deleteSourceAction.bind(null, id)}
          title={`Delete ${source.name}`}
          about="Its groups and members stay, as if they had been added by hand. Its settings and its list of runs go, and cannot be brought back."
          confirm="Delete the source"
          done={`${source.name} is deleted`}
          goTo="/sources"
        >
          Delete the source…
        </FinalButton>
      </Setting>
    </div>
  );
}
