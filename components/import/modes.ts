import type { Mode } from "@/lib/files/import/options";

export const MODE_WORDS: Record<Mode, { label: string; hint: string }> = {
  add: { label: "Add", hint: "Adds the file’s members. Removes nobody." },
  replace: { label: "Replace", hint: "Makes each group in the file match the file." },
  remove: { label: "Remove", hint: "Takes the file’s members out of their groups." },
};
