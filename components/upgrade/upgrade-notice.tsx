"use client";

import { type ReactNode, useEffect, useState } from "react";
import { toast } from "sonner";
import { Button } from "@/components/ui/button";
import { Copyable } from "@/components/ui/copy";
import { Dialog } from "@/components/ui/dialog";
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

  if (!note) return null;
  const close = (): void => setNote(undefined);
  return (
    <Dialog
      title={note.build === build ? "This page had to be reloaded" : "Muster has been upgraded"}
      description={
        note.hasFailed
          ? "Your last step was not carried out. The page is up to date now, so enter what was not saved and try again."
          : "The page had to be loaded afresh, so enter again what was not saved."
      }
      holdsText={note.typed.length > 0}
      onClose={close}
    >
      {note.typed.length > 0 && (
        <section aria-label="What you had typed" className="grid gap-3">
          <p>This is what you had typed. Copy what you need before you go on.</p>
          {note.typed.map(({ label, text }, index) => (
            // biome-ignore lint/suspicious/noArrayIndexKey: labels may repeat, and the list never changes.
            <div key={index} className="grid gap-1">
              <p className="text-[13px] font-medium">{label}</p>
              <div className="max-h-40 overflow-y-auto">
                <Copyable text={text} label={label} />
              </div>
            </div>
          ))}
        </section>
      )}
      <Button variant="primary" className="justify-self-end" onClick={close}>
        Continue
      </Button>
    </Dialog>
  );
}
