"use client";

import clsx from "clsx";
import { FileUp } from "lucide-react";
import { useRouter } from "next/navigation";
import { type ReactNode, useRef, useState } from "react";
import { Button } from "@/components/ui/button";
import { Choice, TextAreaField } from "@/components/ui/field";
import { Form, Submit } from "@/components/ui/form";
import { Notice } from "@/components/ui/notice";
import { ProgressBar } from "@/components/ui/progress";
import { unanswered } from "@/components/ui/unanswered";
import { useHydrated } from "@/components/ui/use-hydrated";
import { tooLarge } from "@/lib/files/import/limits";
import { type ImportOptions, MODES, type Mode } from "@/lib/files/import/options";
import type { ImportActions } from "./import-actions";
import { MODE_WORDS } from "./modes";
import { uploadFile } from "./send-file";

/** `preset` is what the page that the import was started from has chosen. */
export function DropZone({ plan, preset }: { plan: ImportActions["plan"]; preset: ImportOptions }): ReactNode {
  const router = useRouter();
  const input = useRef<HTMLInputElement>(null);
  const [mode, setMode] = useState<Mode | undefined>(preset.mode);
  const [hovering, setHovering] = useState(false);
  const [state, setState] = useState<{ sending?: string; fraction?: number; fault?: string }>({});
  const hydrated = useHydrated();

  async function send(file: File | undefined): Promise<undefined> {
    if (!file || state.sending) return;
    const refusal = tooLarge(file.size);
    if (refusal) return void setState({ fault: refusal.message });
    setState({ sending: file.name, fraction: 0 });
    const stored = await uploadFile(file, (fraction) => setState({ sending: file.name, fraction }));
    if ("message" in stored) return void setState({ fault: stored.message });
    const started = await plan({ id: stored.id, options: { ...preset, mode } }).catch(unanswered);
    if (started.ok) router.push(`/import/${stored.id}`);
    else setState({ fault: started.reason.message });
  }

  return (
    <div className="grid gap-4">
      <fieldset className="grid gap-2 sm:grid-cols-3">
        <legend className="sr-only">What to do with the file’s members</legend>
        {MODES.map((each) => (
          <div
            key={each}
            className={clsx(
              "rounded-lg border px-3 py-2.5",
              each === (mode ?? "add") && "border-accent bg-accent-soft",
            )}
          >
            <Choice
              type="radio"
              name="mode"
              {...MODE_WORDS[each]}
              checked={each === (mode ?? "add")}
              onChange={() => setMode(each)}
            />
          </div>
        ))}
      </fieldset>
      {state.fault && <Notice tone="bad">{state.fault}</Notice>}
      <div className="grid grid-cols-1 gap-4 lg:grid-cols-2">
        {/* biome-ignore lint/a11y/noStaticElementInteractions: dropping is a shortcut, and the button inside does the same. */}
        <div
          onDragOver={(event) => {
            event.preventDefault();
            setHovering(true);
          }}
          onDragLeave={() => setHovering(false)}
          onDrop={(event) => {
            event.preventDefault();
            setHovering(false);
            send(event.dataTransfer.files[0]);
          }}
          className={clsx(
            "grid min-h-44 grid-cols-1 content-center rounded-lg border border-dashed p-6",
            hovering ? "border-accent bg-accent-soft" : "border-edge bg-panel",
          )}
        >
          {state.sending ? (
            <ProgressBar label={`Uploading ${state.sending}`} fraction={state.fraction} />
          ) : (
            <div className="grid justify-items-center gap-1 text-center">
              <FileUp className="size-6 text-muted" strokeWidth={1.5} />
              <p className="font-medium">Drop a file here</p>
              <p className="text-muted">CSV, Excel or JSON, as it came from wherever you keep it</p>
              <Button variant="primary" className="mt-2" onClick={() => input.current?.click()}>
                Choose a file
              </Button>
            </div>
          )}
          {hydrated && (
            <input
              ref={input}
              type="file"
              aria-label="File to import"
              hidden
              onChange={({ target }) => {
                send(target.files?.[0]);
                // So that choosing the same file again, once mended, is noticed.
                target.value = "";
              }}
            />
          )}
        </div>
        <Form className="grid gap-2" onSubmit={({ text }) => send(new File([text("text")], "Pasted text"))}>
          <TextAreaField
            name="text"
            label="Or paste cells or addresses"
            rows={5}
            required
            spellCheck={false}
            placeholder={"group, email\nimaging, ada@example.org"}
          />
          <Submit variant="plain" className="justify-self-start">
            Preview pasted text
          </Submit>
        </Form>
      </div>
    </div>
  );
}
