import type { ReactNode } from "react";
import { UndoButton } from "@/components/changes/change-form";
import { Badge, type Tone } from "@/components/ui/badge";
import { Link } from "@/components/ui/link";
import { showMoment } from "@/lib/base/dates";
import type { Upload, UploadStatus } from "@/lib/files/import/uploads/upload";
import { summaryWords } from "@/lib/model/summary";

const STATUS: Record<UploadStatus, [string, Tone]> = {
  planning: ["Planning", "accent"],
  planned: ["Not applied", "plain"],
  applying: ["Applying", "accent"],
  applied: ["Applied", "good"],
  interrupted: ["Cut off", "warn"],
  failed: ["Failed", "bad"],
};

export function UploadBadge({ upload }: { upload: Upload }): ReactNode {
  const [words, tone] = upload.undoneBy ? (["Undone", "plain"] as const) : STATUS[upload.status];
  return <Badge tone={tone}>{words}</Badge>;
}

export function PastImports({ uploads, timeZone }: { uploads: Upload[]; timeZone: string }): ReactNode {
  return (
    <ul className="divide-y border-y">
      {uploads.map((upload) => (
        <li key={upload.id} className="flex items-center gap-3 py-2">
          <div className="min-w-0 flex-1">
            <p className="flex items-center gap-2">
              <Link href={`/import/${upload.id}`} className="name-link truncate leading-6">
                {upload.fileName}
              </Link>
              <UploadBadge upload={upload} />
            </p>
            <p className="text-xs text-muted">
              <time dateTime={upload.createdAt}>{showMoment(upload.createdAt, timeZone)}</time>
              {upload.status === "applied" && upload.result && ` · ${summaryWords(upload.result.summary)}`}
            </p>
          </div>
          {upload.changeId && !upload.undoneBy && (
            <UndoButton
              changeId={upload.changeId}
              variant="quiet"
              small
              aria-label={`Undo the import of ${upload.fileName}`}
            >
              Undo
            </UndoButton>
          )}
        </li>
      ))}
    </ul>
  );
}
