/** Anything that a screen mentions. */
export type Named = {
  type: "person" | "group" | "folder" | "attribute" | "everyone" | "hidden";
  /** Null when there is no page to link to: it is deleted, only planned, or not the reader's to open. */
  id: number | null;
  name: string;
  /** A login or a path. */
  hint: string;
};
