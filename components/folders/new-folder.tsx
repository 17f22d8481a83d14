"use client";

import { FolderPlus } from "lucide-react";
import type { ReactNode } from "react";
import { ChangeDialog } from "@/components/changes/change-form";
import { TextAreaField, TextField } from "@/components/ui/field";
import { Link } from "@/components/ui/link";
import { buttonStyle } from "@/components/ui/styles";
import { useQuery } from "@/components/ui/use-query";
import { ROOT_ID } from "@/lib/model/folder";
import type { FolderView } from "@/lib/read/folders/read";
import { folderHref } from "./trail";

/** Open while the address has `new=folder`. */
export function NewFolder({ parent }: { parent: FolderView }): ReactNode {
  const query = useQuery();
  return (
    <>
      <Link href={query.href({ new: "folder" })} scroll={false} className={buttonStyle()}>
        <FolderPlus />
        <span className="max-sm:sr-only">New folder</span>
      </Link>
      {query.get("new") === "folder" && (
        <ChangeDialog
          title="New folder"
          description={parent.id === ROOT_ID ? "At the top level." : `Inside ${parent.displayName}.`}
          submit="Create folder"
          request={({ text }) => [
            {
              type: "folder.create",
              parent: { id: parent.id },
              fields: { name: text("name"), description: text("description") },
            },
          ]}
          goTo={({ subjectId }) => folderHref(subjectId ?? parent.id)}
          done={({ text }) => `Created the folder ${text("name")}`}
          onClose={() => query.set({ new: undefined })}
        >
          <TextField name="name" label="Name" required />
          <TextAreaField name="description" label="Description" />
        </ChangeDialog>
      )}
    </>
  );
}
