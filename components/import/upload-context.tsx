"use client";

import { useRouter } from "next/navigation";
import { createContext, type ReactNode, use, useState, useTransition } from "react";
import { toast } from "sonner";
import { unanswered } from "@/components/ui/unanswered";
import { useRefreshing } from "@/components/ui/use-refreshing";
import type { ImportOptions } from "@/lib/files/import/options";
import type { Upload } from "@/lib/files/import/uploads/upload";
import type { Result } from "@/lib/model/result";
import type { ImportActions } from "./import-actions";

type UploadControl = {
  upload: Upload;
  /** Something is being planned or applied, so what the page shows is about to change. */
  busy: boolean;
  /** How many cells have been corrected but not yet planned with. */
  corrections: number;
  /** Notes a cell as it is being typed, by "row:column". Undefined withdraws it. */
  correct(cell: string, value: string | undefined): void;
  /** Plans again with the corrections, and with these options changed. */
  replan(changes: ImportOptions): void;
  apply(choices: { skipInvalid: boolean; invite: boolean }): void;
  discard(): void;
};

const Context = createContext<UploadControl | null>(null);

/** Keeps the page in step with an upload that runs on the server. */
export function UploadProvider({
  upload,
  actions,
  children,
}: {
  upload: Upload;
  actions: ImportActions;
  children: ReactNode;
}): ReactNode {
  const router = useRouter();
  const [sending, startSending] = useTransition();
  const [corrected, setCorrected] = useState(new Map<string, string>());
  const running = upload.status === "planning" || upload.status === "applying";
  useRefreshing(running, 250);

  const send = (request: () => Promise<Result<void>>, then = router.refresh): void =>
    startSending(async () => {
      const result = await request().catch(unanswered);
      if (!result.ok) toast.error(result.reason.message);
      if (result.ok || "code" in result.reason) startSending(then);
    });
  const { id, options, result } = upload;
  const control: UploadControl = {
    upload,
    busy: running || sending,
    corrections: corrected.size,
    correct(cell, value) {
      const next = new Map(corrected);
      if (value === undefined) next.delete(cell);
      else next.set(cell, value);
      setCorrected(next);
    },
    // A confirmation is of the removals that were shown, so any other change withdraws it.
    replan(changes) {
      const fixes = { ...options.fixes, ...Object.fromEntries(corrected) };
      setCorrected(new Map());
      send(() =>
        actions.plan({
          id,
          options: { ...options, fixes: corrected.size > 0 ? fixes : options.fixes, force: undefined, ...changes },
        }),
      );
    },
    apply: (choices) => send(() => actions.apply({ id, fingerprint: result?.fingerprint ?? "", ...choices })),
    discard: () =>
      send(
        () => actions.discard(id),
        () => router.push(upload.sourceId ? `/sources/${upload.sourceId}` : "/import"),
      ),
  };
  return <Context value={control}>{children}</Context>;
}

export function useUpload(): UploadControl {
  const control = use(Context);
  if (!control) throw new Error("This component belongs on an import's page.");
  return control;
}
