"use client";

import { FolderPlus } from "lucide-react";
import { type ReactNode, useState } from "react";
import { ChangeDialog } from "@/components/changes/change-form";
import { Button } from "@/components/ui/button";
import { TextAreaField, TextField } from "@/components/ui/field";
import { ROOT_ID } from "@/lib/folders/folder";
import type { FolderView } from "@/lib/folders/read";
import { folderHref } from "./trail";

export function NewFolder({ parent }: { parent: FolderView }): ReactNode {
  const [open, setOpen] = useState(false);
  return (
    <>
      <Button onClick={() => setOpen(true)}>
        <FolderPlus />
        <span className="max-sm:sr-only">New folder</span>
      </Button>
      {open && (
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
          onApplied={() => setOpen(false)}
          onClose={() => setOpen(false)}
        >
          <TextField name="name" label="Name" required />
          <TextAreaField name="description" label="Description" />
        </ChangeDialog>
      )}
    </>
  );
}
