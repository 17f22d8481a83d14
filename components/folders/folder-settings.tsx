"use client";

import type { ReactNode } from "react";
import { ChangeButton, ChangeForm, choose } from "@/components/changes/change-form";
import { Picker } from "@/components/shell/picker";
import { Choice, TextAreaField, TextField } from "@/components/ui/field";
import { Setting } from "@/components/ui/page";
import { ROOT_ID } from "@/lib/model/folder";
import type { FolderView } from "@/lib/read/folders/read";
import { folderChoice, folderHref, TOP_LEVEL } from "./trail";

export function FolderSettings({ folder, isEmpty }: { folder: FolderView; isEmpty: boolean }): ReactNode {
  const ref = { id: folder.id };
  return (
    <div key={`${folder.path} ${folder.displayName} ${folder.description}`}>
      <Setting title="Details">
        <ChangeForm
          submit="Save"
          done="Folder saved"
          request={({ text }) => [
            {
              type: "folder.update",
              folder: ref,
              fields: { displayName: text("displayName"), description: text("description") },
            },
          ]}
        >
          <TextField name="displayName" label="Name" defaultValue={folder.displayName} />
          <TextAreaField name="description" label="Description" defaultValue={folder.description} />
        </ChangeForm>
      </Setting>
      <Setting
        title="Rename or move"
        about="Everything inside goes with it, and gets a new path. Rights inherited from the old place are left behind."
      >
        <ChangeForm
          submit="Rename or move"
          review={`Rename or move ${folder.displayName}`}
          done={`${folder.displayName} has a new path`}
          request={({ text, has, on }) =>
            has("folder")
              ? [
                  {
                    type: "folder.update",
                    folder: ref,
                    fields: { name: text("name") },
                    parent: { id: Number(text("folder")) },
                    keepOldPaths: on("keep"),
                  },
                ]
              : choose("folder", "a folder")
          }
        >
          <TextField name="name" label="Name in paths" defaultValue={folder.name} required />
          <Picker
            name="folder"
            label="Inside"
            scope={{ folders: "create" }}
            initial={folderChoice(folder.trail.slice(0, -1))}
            extra={TOP_LEVEL}
            except={folder.id}
          />
          <Choice name="keep" label="Keep the groups’ old paths working" defaultChecked />
        </ChangeForm>
      </Setting>
      <Setting title="Delete" about="Only an empty folder can be deleted.">
        {isEmpty ? (
          <ChangeButton
            className="text-bad"
            intents={[{ type: "folder.delete", folder: ref }]}
            review={{ title: `Delete ${folder.displayName}`, confirm: "Delete folder", danger: true }}
            done={`Deleted ${folder.displayName}`}
            goTo={folderHref(folder.parentId ?? ROOT_ID)}
          >
            Delete this folder…
          </ChangeButton>
        ) : (
          <p className="text-muted">Move or delete what is in it first.</p>
        )}
      </Setting>
    </div>
  );
}
