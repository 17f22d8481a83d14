"use client";

import { X } from "lucide-react";
import { type ReactNode, useEffect, useState } from "react";
import { toast } from "sonner";
import { Button } from "@/components/ui/button";
import { Captioned } from "@/components/ui/copy";
import { leaveNote, type Note, takeNote } from "./recovery";
import { noteTyping } from "./typed";

/** Leaves a note as the page goes, and reads out that of the page before if an upgrade came between them. */
export function UpgradeNotice({ build }: { build: string }): ReactNode {
  const [note, setNote] = useState<Note>();
  useEffect(() => {
    const found = takeNote();
    const isUpgraded = !!found && found.build !== build;
    if (found?.hasFailed || (isUpgraded && found.typed.length > 0)) setNote(found);
    else if (isUpgraded) toast("Muster has been upgraded, and this page is up to date");

    const listening = new AbortController();
    const { signal } = listening;
    document.addEventListener("input", noteTyping, { signal, capture: true });
    window.addEventListener("pagehide", () => leaveNote(build), { signal });
    return () => listening.abort();
  }, [build]);

  // No dialog, since it must stay at hand while a form is filled in again, which may itself be in one.
  return (
    <div aria-live="polite" data-over-dialogs>
      {note && (
        <Panel
          title={note.build === build ? "This page had to be reloaded" : "Muster has been upgraded"}
          note={note}
          onClose={() => setNote(undefined)}
        />
      )}
    </div>
  );
}

function Panel({ title, note, onClose }: { title: string; note: Note; onClose: () => void }): ReactNode {
  return (
    <aside
      aria-label={title}
      className="pointer-events-auto fixed inset-x-3 bottom-3 z-44 grid max-h-[45dvh] grid-cols-1 gap-3 overflow-y-auto rounded-xl border border-warn/40 bg-raised p-4 shadow-2xl sm:left-auto sm:max-h-[70dvh] sm:w-88 print:hidden"
    >
      <div className="grid gap-1 pr-8">
        <h2 className="font-semibold">{title}</h2>
        <p>
          {note.hasFailed
            ? "Your last step was not carried out. Enter what was not saved, and try again."
            : "The page had to be loaded afresh, so enter again what was not saved."}
          {note.typed.length > 0 && " This is what you had typed."}
        </p>
      </div>
      <Button variant="quiet" iconOnly small aria-label="Dismiss" className="absolute top-3 right-3" onClick={onClose}>
        <X />
      </Button>
      {note.typed.map(({ label, text }, index) => (
        // biome-ignore lint/suspicious/noArrayIndexKey: labels may repeat, and the list never changes.
        <Captioned key={index} caption={label} text={text} />
      ))}
    </aside>
  );
}
