import type { ComponentProps, ReactNode } from "react";
import { TextField } from "@/components/ui/field";

/** Not `type="number"`, which a scroll of the wheel would change. */
export function NumberField(props: ComponentProps<typeof TextField>): ReactNode {
  return <TextField inputMode="numeric" pattern=" *[0-9]{1,10} *" title="Digits alone" autoComplete="off" {...props} />;
}

export const typedNumber = (text: string): number | null => (text.trim() === "" ? null : Number(text));
