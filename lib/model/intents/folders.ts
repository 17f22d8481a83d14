import { z } from "zod";
import { inputShape } from "@/lib/model/fields/field";
import { FOLDER_FIELDS } from "@/lib/model/fields/folder";
import { FolderRef } from "@/lib/model/refs";
import { COPY_PARTS } from "./groups";

const FolderFields = z.object(inputShape(FOLDER_FIELDS));
export type FolderFields = z.infer<typeof FolderFields>;

export const folderIntents = [
  z.object({ type: z.literal("folder.create"), parent: FolderRef, fields: FolderFields }),
  /** Creates whatever part of the path is missing, then sets the fields on its last folder. */
  z.object({
    type: z.literal("folder.ensure"),
    path: z.string(),
    fields: FolderFields.omit({ name: true }).optional(),
    /** Only the last folder may be missing, and the actor must be able to create it even if it is not. */
    inExistingFolder: z.boolean().optional(),
  }),
  z.object({
    type: z.literal("folder.update"),
    folder: FolderRef,
    fields: FolderFields,
    parent: FolderRef.optional(),
    /** False declines to keep the old paths of the groups beneath. */
    keepOldPaths: z.boolean().optional(),
  }),
  /** Copies it into `parent` with all that is beneath it. A name that is taken there gets `.2`, `.3`… */
  z.object({
    type: z.literal("folder.copy"),
    folder: FolderRef,
    parent: FolderRef,
    /** Of each group. */
    parts: z.array(z.enum(COPY_PARTS)),
    /** Also who holds rights on each folder. */
    folderGrants: z.boolean(),
  }),
  z.object({ type: z.literal("folder.delete"), folder: FolderRef }),
] as const;
