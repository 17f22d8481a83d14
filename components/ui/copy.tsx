"use client";

import { Copy } from "lucide-react";
import type { ReactNode } from "react";
import { toast } from "sonner";
import { Button } from "./button";

export async function copyText(text: string, done = "Copied"): Promise<void> {
  try {
    await navigator.clipboard.writeText(text);
    toast(done);
  } catch {
    // Browsers offer the clipboard only over HTTPS or on localhost.
    window.prompt("Copy this:", text);
  }
}

export function Copyable({ text, label }: { text: string; label: string }): ReactNode {
  return (
    <div className="flex items-start gap-2 rounded-md border bg-panel py-1 pr-1 pl-2.5">
      <code className="min-w-0 flex-1 py-1.5 font-mono text-xs whitespace-pre-wrap wrap-anywhere">{text}</code>
      <Button variant="quiet" small iconOnly aria-label={`Copy ${label}`} onClick={() => copyText(text)}>
        <Copy />
      </Button>
    </div>
  );
}

export function Captioned({
  caption,
  text,
  label = `the ${caption}`,
}: {
  caption: string;
  text: string;
  label?: string;
}): ReactNode {
  return (
    <div className="grid grid-cols-1 gap-1">
      <h3 className="text-[13px] font-medium">{caption}</h3>
      <Copyable {...{ text, label }} />
    </div>
  );
}
